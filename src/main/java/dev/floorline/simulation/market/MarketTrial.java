package dev.floorline.simulation.market;

import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/**
 * One sequence of auctions, which is the same for every seller that it is run with. Each floor is
 * credited with its expected revenue, so the noise in bids affects the result only through the
 * outcomes that the seller learns from.
 *
 * @param markets makes the same market on each call
 * @param scoredFrom the first auction that counts in {@link Revenue#scored}
 * @param delay how many later impressions are priced before a no-sale is reported
 * @param saleDelay the same for a sale
 */
public record MarketTrial(
    Supplier<Market> markets, long steps, long scoredFrom, int delay, int saleDelay) {
  public static final int MAX_DELAY = 1_000_000;

  private static final int MAX_PERIODS = 40;
  private static final int STEPS_PER_REPORT = 4096;

  /**
   * A seller's expected revenue: in all, in the scored auctions, and in equal periods of the run.
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Revenue(double total, double scored, double[] byPeriod) {}

  private record LateOutcome(long step, Seller.Decision decision, Outcome outcome) {}

  public static int periods(long steps) {
    return (int) Math.min(MAX_PERIODS, steps);
  }

  public Revenue run(Seller seller) {
    return run(seller, done -> {});
  }

  /** {@code progress} regularly receives the number of steps since its previous call. */
  public Revenue run(Seller seller, LongConsumer progress) {
    return play(auction -> seller.decide(auction.context()), progress);
  }

  public Revenue withNoFloor() {
    return play(auction -> new Seller.Decision(0, outcome -> {}), done -> {});
  }

  public Revenue withBestFloors(PriceRules rules) {
    return play(
        auction -> new Seller.Decision(auction.bestFloor(rules), outcome -> {}), done -> {});
  }

  /** The same auctions with every outcome as late as the slower kind, and so in order. */
  public MarketTrial inOrder() {
    int slower = Math.max(delay, saleDelay);
    return new MarketTrial(markets, steps, scoredFrom, slower, slower);
  }

  private static void deliver(Queue<LateOutcome> outcomes, long step) {
    if (!outcomes.isEmpty() && outcomes.element().step() == step) {
      LateOutcome late = outcomes.remove();
      late.decision().learn().accept(late.outcome());
    }
  }

  private Revenue play(Function<SimulatedAuction, Seller.Decision> seller, LongConsumer progress) {
    Market market = markets.get();
    Queue<LateOutcome> sales = new ArrayDeque<>();
    Queue<LateOutcome> noSales = new ArrayDeque<>();
    double[] byPeriod = new double[periods(steps)];
    double total = 0;
    double scored = 0;
    for (long t = 0; t < steps; t++) {
      SimulatedAuction auction = market.next();
      Seller.Decision decision = seller.apply(auction);
      market.post(auction, decision.floor());
      Outcome outcome = auction.bidders().clear(decision.floor());
      (outcome.sold() ? sales : noSales).add(new LateOutcome(t, decision, outcome));
      deliver(sales, t - saleDelay);
      deliver(noSales, t - delay);

      double expected = auction.expectedRevenue(decision.floor());
      total += expected;
      scored += t >= scoredFrom ? expected : 0;
      byPeriod[(int) (t * byPeriod.length / steps)] += expected;
      if ((t + 1) % STEPS_PER_REPORT == 0) {
        progress.accept(STEPS_PER_REPORT);
      }
    }
    progress.accept(steps % STEPS_PER_REPORT);
    return new Revenue(total, scored, byPeriod);
  }
}
