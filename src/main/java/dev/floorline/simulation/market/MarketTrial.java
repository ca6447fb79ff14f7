package dev.floorline.simulation.market;

import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One sequence of auctions, which is the same for every seller that it is run with. Each floor is
 * credited with its expected revenue, so the noise in bids affects the result only through the
 * outcomes that the seller learns from. Only an auction that is offered to several segments is
 * credited with what it paid, since the expected revenue is known for one common floor alone.
 *
 * @param markets makes the same market on each call
 * @param segments how many segments share the bidders of each auction
 * @param scoredFrom the first auction that counts in {@link Revenue#scored}
 * @param delay how many later impressions are priced before a no-sale is reported
 * @param saleDelay the same for a sale
 */
public record MarketTrial(
    Supplier<Market> markets, int segments, long steps, long scoredFrom, int delay, int saleDelay) {
  public static final int MAX_DELAY = 1_000_000;

  private static final int MAX_PERIODS = 40;
  private static final int STEPS_PER_REPORT = 4096;

  /** A seller's revenue: in all, in the scored auctions, and in equal periods of the run. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Revenue(double total, double scored, double[] byPeriod) {}

  private record LateOutcome(long step, Seller.Choice choice, Outcome outcome) {}

  private interface Chooser {
    Seller.Choice choose(SimulatedAuction auction, int segment);
  }

  public static int periods(long steps) {
    return (int) Math.min(MAX_PERIODS, steps);
  }

  public Revenue run(Supplier<Seller> sellers) {
    return run(sellers, done -> {});
  }

  /**
   * Runs a new seller for each segment. {@code progress} regularly receives the number of steps
   * since its previous call.
   */
  public Revenue run(Supplier<Seller> sellers, LongConsumer progress) {
    List<Seller> bySegment = Stream.generate(sellers).limit(segments).toList();
    return play((auction, segment) -> bySegment.get(segment).decide(auction.context()), progress);
  }

  /** With no floor but the publishers' minimums. */
  public Revenue withNoFloor() {
    return play((auction, segment) -> new Seller.Choice(0, outcome -> {}), done -> {});
  }

  /** With the best floors that are the same for all segments. */
  public Revenue withBestFloors(PriceRules rules) {
    return play(
        (auction, segment) -> new Seller.Choice(auction.bestFloor(rules), outcome -> {}),
        done -> {});
  }

  /** The same auctions with every outcome as late as the slower kind, and so in order. */
  public MarketTrial inOrder() {
    int slower = Math.max(delay, saleDelay);
    return new MarketTrial(markets, segments, steps, scoredFrom, slower, slower);
  }

  private static void deliver(Queue<LateOutcome> outcomes, long step) {
    while (!outcomes.isEmpty() && outcomes.element().step() == step) {
      LateOutcome late = outcomes.remove();
      late.choice().learn().accept(late.outcome());
    }
  }

  private Revenue play(Chooser chooser, LongConsumer progress) {
    Market market = markets.get();
    Queue<LateOutcome> sales = new ArrayDeque<>();
    Queue<LateOutcome> noSales = new ArrayDeque<>();
    double[] byPeriod = new double[periods(steps)];
    double total = 0;
    double scored = 0;
    for (long t = 0; t < steps; t++) {
      SimulatedAuction auction = market.next();
      Seller.Choice[] choices = new Seller.Choice[segments];
      Arrays.setAll(choices, segment -> chooser.choose(auction, segment));
      double[] floors = new double[segments];
      Arrays.setAll(floors, segment -> auction.posted(choices[segment].floor()));
      market.post(auction, floors[0]);
      Outcome[] outcomes = auction.bidders().clear(floors);
      for (int i = 0; i < segments; i++) {
        (outcomes[i].sold() ? sales : noSales).add(new LateOutcome(t, choices[i], outcomes[i]));
      }
      deliver(sales, t - saleDelay);
      deliver(noSales, t - delay);

      double earned = segments == 1 ? auction.expectedRevenue(floors[0]) : outcomes[0].revenue(0);
      total += earned;
      scored += t >= scoredFrom ? earned : 0;
      byPeriod[(int) (t * byPeriod.length / steps)] += earned;
      if ((t + 1) % STEPS_PER_REPORT == 0) {
        progress.accept(STEPS_PER_REPORT);
      }
    }
    progress.accept(steps % STEPS_PER_REPORT);
    return new Revenue(total, scored, byPeriod);
  }
}
