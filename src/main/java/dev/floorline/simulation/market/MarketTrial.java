package dev.floorline.simulation.market;

import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
 * @param changeAt the first auction that counts in {@link Revenue#afterChange}, which ends where
 *     the scored auctions begin
 * @param scoredFrom the first auction that counts in {@link Revenue#scored}
 * @param delay how many later impressions are priced before a no-sale is reported
 * @param saleDelay the same for a sale
 */
public record MarketTrial(
    Supplier<Market> markets,
    int segments,
    long steps,
    long changeAt,
    long scoredFrom,
    int delay,
    int saleDelay) {
  public static final int MAX_DELAY = 1_000_000;

  private static final int MAX_PERIODS = 40;
  private static final int STEPS_PER_REPORT = 4096;

  /**
   * A seller's revenue.
   *
   * @param byPeriod in equal periods of the run
   * @param scoredBySlice in the scored auctions, by category and then by its value
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Revenue(
      double total,
      double afterChange,
      double scored,
      double[] byPeriod,
      double[][] scoredBySlice) {}

  private record LateOutcome(long step, Seller.Choice choice, Outcome outcome) {}

  private interface Chooser {
    Seller.Choice choose(SimulatedAuction auction, int segment);
  }

  /** All that an auction's best floor depends on. */
  private record Terms(ContextDemand demand, double level, double minimum) {}

  /** A trial that sets no auctions apart after a change. */
  public MarketTrial(
      Supplier<Market> markets,
      int segments,
      long steps,
      long scoredFrom,
      int delay,
      int saleDelay) {
    this(markets, segments, steps, scoredFrom, scoredFrom, delay, saleDelay);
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
    Map<Terms, Double> searched = new HashMap<>();
    return play(
        (auction, segment) -> new Seller.Choice(bestFloor(auction, rules, searched), outcome -> {}),
        done -> {});
  }

  private static double bestFloor(
      SimulatedAuction auction, PriceRules rules, Map<Terms, Double> searched) {
    if (!auction.demand().needsSearch()) {
      return auction.bestFloor(rules);
    }
    return searched.computeIfAbsent(
        new Terms(auction.demand(), auction.context().level(), auction.context().minimum()),
        terms -> auction.bestFloor(rules));
  }

  /** The same auctions with every outcome as late as the slower kind, and so in order. */
  public MarketTrial inOrder() {
    int slower = Math.max(delay, saleDelay);
    return new MarketTrial(markets, segments, steps, changeAt, scoredFrom, slower, slower);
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
    double[][] bySlice =
        market.inventory().categories().stream()
            .map(category -> new double[category.values().size()])
            .toArray(double[][]::new);
    double total = 0;
    double afterChange = 0;
    double scored = 0;
    for (long t = 0; t < steps; t++) {
      SimulatedAuction auction = market.next();
      Seller.Choice[] choices = new Seller.Choice[segments];
      Arrays.setAll(choices, segment -> chooser.choose(auction, segment));
      double[] floors = new double[segments];
      Arrays.setAll(floors, segment -> auction.posted(choices[segment].floor()));
      market.post(auction, floors[0]);
      Outcome[] outcomes = auction.clear(floors);
      for (int i = 0; i < segments; i++) {
        (outcomes[i].sold() ? sales : noSales).add(new LateOutcome(t, choices[i], outcomes[i]));
      }
      deliver(sales, t - saleDelay);
      deliver(noSales, t - delay);

      double earned = segments == 1 ? auction.expectedRevenue(floors[0]) : outcomes[0].revenue(0);
      total += earned;
      if (t >= scoredFrom) {
        scored += earned;
        for (int field = 0; field < bySlice.length; field++) {
          bySlice[field][auction.context().values()[field]] += earned;
        }
      } else if (t >= changeAt) {
        afterChange += earned;
      }
      byPeriod[(int) (t * byPeriod.length / steps)] += earned;
      if ((t + 1) % STEPS_PER_REPORT == 0) {
        progress.accept(STEPS_PER_REPORT);
      }
    }
    progress.accept(steps % STEPS_PER_REPORT);
    return new Revenue(total, afterChange, scored, byPeriod, bySlice);
  }
}
