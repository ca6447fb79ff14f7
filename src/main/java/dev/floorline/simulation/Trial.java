package dev.floorline.simulation;

import dev.floorline.demand.BestPrice;
import dev.floorline.demand.ParametricDemand;
import dev.floorline.features.Features;
import dev.floorline.features.ReadyVector;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Status;
import java.util.function.LongConsumer;

/**
 * One run of a new model on one market. Each floor is credited with its expected revenue, so the
 * noise in buyers' values affects the result only through the outcomes that the model learns from.
 */
final class Trial {
  private static final int STEPS_PER_REPORT = 4096;

  private final ParametricDemand demand;
  private final BestPrice clairvoyant;
  private final Quoter quoter;
  private final Model model;
  private final PortableRandom random;
  private final DriftingMarket market;

  private double regret;
  private double revenue;
  private double bestRevenue;
  private double stepSum;
  private double driftOverStepSum;

  Trial(
      SimulationPlan plan, Quoter quoter, BestPrice clairvoyant, double driftExponent, long seed) {
    this.demand = plan.scenario().demand();
    this.clairvoyant = clairvoyant;
    this.quoter = quoter;
    this.model = quoter.policy().newModel();
    this.random = new PortableRandom(seed);
    this.market = new DriftingMarket(plan, driftExponent, random);
  }

  /**
   * Runs up to the last of {@code recordedSteps}. {@code progress} regularly receives the number of
   * steps since its previous call.
   */
  Result run(long[] recordedSteps, LongConsumer progress) {
    double[] recordedRegret = new double[recordedSteps.length];
    long t = 0;
    for (int index = 0; index < recordedSteps.length; index++) {
      while (t < recordedSteps[index]) {
        step(++t);
        if (t % STEPS_PER_REPORT == 0) {
          progress.accept(STEPS_PER_REPORT);
        }
      }
      recordedRegret[index] = regret;
    }
    progress.accept(t % STEPS_PER_REPORT);
    // Theorem 1 needs η_(T+1), which depends on the next features but not on their outcome.
    model.learn(ReadyVector.of(market.features(t + 1)), Outcome.of(1, true));
    double bound = TheoremOne.PAPER.bound(t, model.stepSize(), stepSum, driftOverStepSum);
    return new Result(recordedRegret, revenue, bestRevenue, bound, market.leftBall());
  }

  private void step(long t) {
    double[] x = market.features(t);
    double mean = market.mean(x);
    Features features = ReadyVector.of(x);
    Impression impression = new Impression("", "", 0, features, Double.NaN);
    double floor = quoter.decide(model, Status.OK, random.nextLong(), impression).price();
    model.learn(features, Outcome.of(floor, demand.value(mean, random.normal()) >= floor));

    double best = expectedRevenue(mean, clairvoyant.at(mean));
    double earned = expectedRevenue(mean, floor);
    bestRevenue += best;
    revenue += earned;
    regret += Math.max(0, best - earned);
    stepSum += model.stepSize();
    driftOverStepSum += market.advance(t) / model.stepSize();
  }

  private double expectedRevenue(double mean, double floor) {
    return floor * demand.saleProbability(mean, floor);
  }

  /**
   * The result of a trial.
   *
   * @param regret the cumulative regret at each recorded step
   * @param bestRevenue the expected revenue of a seller who knows the true demand
   * @param bound the right-hand side of Theorem 1, whether or not its conditions hold
   * @param leftBall whether ‖θ_t‖ ever exceeded the radius
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Result(
      double[] regret, double revenue, double bestRevenue, double bound, boolean leftBall) {}
}
