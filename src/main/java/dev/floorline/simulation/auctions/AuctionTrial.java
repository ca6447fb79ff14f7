package dev.floorline.simulation.auctions;

import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.ImpressionContext;
import dev.floorline.simulation.market.SimulatedMarket;
import dev.floorline.simulation.market.TabulatedRevenue;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.LongConsumer;

/**
 * One seeded sequence of auctions, which is the same for every seller that it is run with. Each
 * floor is credited with its expected revenue, so the noise in bids affects the result only through
 * the outcomes that the seller learns from.
 */
final class AuctionTrial {
  /**
   * Buyers who learn keep an exponential average of floors, with this time constant in auctions.
   */
  private static final int BUYER_MEMORY = 10_000;

  private static final int MAX_PERIODS = 40;
  private static final int STEPS_PER_REPORT = 4096;

  /** A scenario with the revenue curve of each half of a run. */
  record Curves(AuctionScenario scenario, TabulatedRevenue before, TabulatedRevenue after) {
    static Curves of(AuctionScenario scenario) {
      TabulatedRevenue before = new TabulatedRevenue(scenario.before());
      return new Curves(
          scenario,
          before,
          scenario.changesMidway() ? new TabulatedRevenue(scenario.after()) : before);
    }
  }

  /** A seller's expected revenue: in all, in the second half, and in equal periods of the run. */
  @SuppressWarnings("ArrayRecordComponent")
  record Revenue(double total, double secondHalf, double[] byPeriod) {}

  private record LateOutcome(long step, Seller.Decision decision, double paid) {}

  /** Sets a floor, knowing the revenue curve that holds for the impression. */
  private interface InformedSeller {
    Seller.Decision decide(ImpressionContext context, TabulatedRevenue curve);
  }

  private final Curves curves;
  private final long steps;
  private final int delay;
  private final int saleDelay;
  private final long seed;

  AuctionTrial(Curves curves, long steps, int delay, int saleDelay, long seed) {
    this.curves = curves;
    this.steps = steps;
    this.delay = delay;
    this.saleDelay = saleDelay;
    this.seed = seed;
  }

  static int periods(long steps) {
    return (int) Math.min(MAX_PERIODS, steps);
  }

  /** {@code progress} regularly receives the number of steps since its previous call. */
  Revenue run(Seller seller, LongConsumer progress) {
    return play((context, curve) -> seller.decide(context), progress);
  }

  Revenue withNoFloor() {
    return play((context, curve) -> new Seller.Decision(0, paid -> {}), done -> {});
  }

  Revenue withBestFloors() {
    return play(
        (context, curve) -> new Seller.Decision(context.level() * curve.bestFloor(), paid -> {}),
        done -> {});
  }

  /** The same auctions with every outcome as late as the slower kind, and so in order. */
  AuctionTrial inOrder() {
    int slower = Math.max(delay, saleDelay);
    return new AuctionTrial(curves, steps, slower, slower, seed);
  }

  private static void deliver(Queue<LateOutcome> outcomes, long step) {
    if (!outcomes.isEmpty() && outcomes.element().step() == step) {
      LateOutcome outcome = outcomes.remove();
      outcome.decision().learn().accept(outcome.paid());
    }
  }

  private Revenue play(InformedSeller seller, LongConsumer progress) {
    PortableRandom random = new PortableRandom(seed);
    List<ImpressionContext> contexts = ImpressionContext.drawAll(random);
    Queue<LateOutcome> sales = new ArrayDeque<>();
    Queue<LateOutcome> noSales = new ArrayDeque<>();
    double[] byPeriod = new double[periods(steps)];
    double total = 0;
    double secondHalf = 0;
    double usualFloor = 0;
    for (long t = 0; t < steps; t++) {
      boolean inSecondHalf = t >= steps / 2;
      SimulatedMarket market =
          inSecondHalf ? curves.scenario().after() : curves.scenario().before();
      TabulatedRevenue curve = inSecondHalf ? curves.after() : curves.before();
      ImpressionContext context = random.oneOf(contexts);
      double level = context.level();
      Seller.Decision decision = seller.decide(context, curve);
      double paid = market.draw(level, random).paid(decision.floor(), level * usualFloor);
      (Double.isNaN(paid) ? noSales : sales).add(new LateOutcome(t, decision, paid));
      deliver(sales, t - saleDelay);
      deliver(noSales, t - delay);

      double expected = level * curve.at(decision.floor() / level, usualFloor);
      total += expected;
      secondHalf += inSecondHalf ? expected : 0;
      byPeriod[(int) (t * byPeriod.length / steps)] += expected;
      usualFloor += (decision.floor() / level - usualFloor) / BUYER_MEMORY;
      if ((t + 1) % STEPS_PER_REPORT == 0) {
        progress.accept(STEPS_PER_REPORT);
      }
    }
    progress.accept(steps % STEPS_PER_REPORT);
    return new Revenue(total, secondHalf, byPeriod);
  }
}
