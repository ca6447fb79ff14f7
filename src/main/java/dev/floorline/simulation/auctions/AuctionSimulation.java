package dev.floorline.simulation.auctions;

import dev.floorline.config.Config;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.auctions.AuctionTrial.Revenue;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/**
 * Runs a plan of auctions on every core. Each trial has its own seed, so the results depend neither
 * on the number of threads nor on which other scenarios are run.
 */
public final class AuctionSimulation {
  private record TrialRevenues(
      Revenue policy, Revenue gradient, Revenue bandit, Revenue noFloor, Revenue best) {}

  private final AuctionPlan plan;
  private final Config config;
  private final List<AuctionScenario> scenarios;

  /** Throws {@link dev.floorline.config.BadInputException} if a setting does not fit the plan. */
  public AuctionSimulation(AuctionPlan plan) {
    this.plan = plan;
    this.config = plan.config();
    this.scenarios = plan.scenarios();
  }

  /** The number of floors that the policy sets over all trials and scenarios. */
  public long totalSteps() {
    return plan.steps() * plan.trials() * scenarios.size();
  }

  /** Runs every trial. {@code progress} gets the steps done so far, from several threads. */
  public SimulatedRevenue run(LongConsumer progress) {
    AtomicLong done = new AtomicLong();
    LongConsumer added = steps -> progress.accept(done.addAndGet(steps));
    return new SimulatedRevenue(
        plan,
        config.pricingYaml(),
        scenarios.parallelStream().map(scenario -> runScenario(scenario, added)).toList());
  }

  private ScenarioShares runScenario(AuctionScenario scenario, LongConsumer progress) {
    AuctionTrial.Curves curves = AuctionTrial.Curves.of(scenario);
    long[] seeds = new SplittableRandom(plan.seed()).longs(plan.trials()).toArray();
    List<TrialRevenues> trials =
        LongStream.of(seeds).parallel().mapToObj(seed -> runTrial(curves, seed, progress)).toList();
    return new ScenarioShares(
        curves,
        shares(trials, TrialRevenues::policy),
        shares(trials, TrialRevenues::gradient),
        shares(trials, TrialRevenues::bandit),
        shares(trials, TrialRevenues::noFloor),
        shares(trials, TrialRevenues::best));
  }

  private TrialRevenues runTrial(AuctionTrial.Curves curves, long seed, LongConsumer progress) {
    PortableRandom seeds = new PortableRandom(seed);
    AuctionTrial trial =
        new AuctionTrial(curves, plan.steps(), plan.delay(), plan.saleDelay(), seeds.nextLong());
    Seller policy = new PolicySeller(config, new PortableRandom(seeds.nextLong()));
    Seller bandit = new BanditSeller(config.prices(), new PortableRandom(seeds.nextLong()));
    return new TrialRevenues(
        trial.run(policy, progress),
        trial.inOrder().run(new GradientSeller(config.prices()), done -> {}),
        trial.inOrder().run(bandit, done -> {}),
        trial.withNoFloor(),
        trial.withBestFloors());
  }

  private static RevenueShares shares(
      List<TrialRevenues> trials, Function<TrialRevenues, Revenue> seller) {
    return new RevenueShares(
        trials.stream().map(seller).toList(),
        trials.stream().map(TrialRevenues::best).toList(),
        trials.stream().map(TrialRevenues::noFloor).toList());
  }
}
