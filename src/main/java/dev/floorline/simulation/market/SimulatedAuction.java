package dev.floorline.simulation.market;

import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One impression of a {@link Market}, with its bids and with what any floor earns on average.
 *
 * @param bidChance the chance that the buyers see the impression at all
 * @param usualFloor the floor that buyers who learn expect, as a multiple of the level
 * @param elsewhere what the feedback reports as earned if it is not sold, or NaN
 */
public record SimulatedAuction(
    ImpressionContext context,
    Bidders bidders,
    ContextDemand demand,
    double bidChance,
    double usualFloor,
    double elsewhere) {
  /** The best floor under a lone buyer's list price is searched in this many steps of 2% of it. */
  private static final int STEPS_UNDER_LIST_PRICE = 40;

  /** The floor that the exchange posts when it is given this one. */
  public double posted(double floor) {
    return Math.max(floor, context.minimum());
  }

  /** What each segment is told of the auction at these posted floors, with the fallback. */
  public Outcome[] clear(double... floors) {
    Outcome[] outcomes = bidders.clear(floors);
    if (demand.fallback().mean() > 0) {
      for (int i = 0; i < outcomes.length; i++) {
        Outcome outcome = outcomes[i].withFallback(context.fallback());
        boolean unsold = !outcome.sold() && Double.isNaN(outcome.elsewhere());
        outcomes[i] = unsold ? outcome.withElsewhere(elsewhere) : outcome;
      }
    }
    return outcomes;
  }

  /**
   * The revenue on average from one floor for all buyers, once the minimum has been applied. It
   * includes the fallback.
   */
  public double expectedRevenue(double given) {
    double floor = posted(given);
    double fallback = demand.fallback().mean();
    TabulatedRevenue table = demand.buyers().revenue();
    double multiple = floor / context.level();
    double revenue = context.level() * table.at(multiple, usualFloor);
    if (fallback > 0) {
      revenue += fallback * (1 - table.saleChance(multiple));
    }
    ListBuyer list = demand.listBuyer();
    if (list.competes() && floor <= list.price()) {
      double listed = list.expectedPayment(demand.buyers(), context.level(), floor);
      revenue += list.chance() * (listed - revenue);
    } else if (list.alone() && list.chance() > 0) {
      double listed = list.join(bidders).clear(floor).revenue(fallback);
      revenue += list.chance() * (listed - revenue);
    }
    return bidChance * revenue + (1 - bidChance) * fallback;
  }

  /** The floor that earns most within the rules, if it is held for as long as buyers learn. */
  public double bestFloor(PriceRules rules) {
    ListBuyer list = demand.listBuyer();
    double best = rules.snap(context.level() * demand.buyers().revenue().bestFloor());
    if (demand.needsSearch()) {
      DoubleStream grid = TabulatedRevenue.floors().map(m -> rules.snap(m * context.level()));
      return bestOf(best, DoubleStream.concat(DoubleStream.of(list.highestFloorMet(rules)), grid));
    }
    if (list.chance() == 0) {
      return best;
    }
    return bestOf(
        best,
        IntStream.range(0, STEPS_UNDER_LIST_PRICE)
            .mapToDouble(i -> rules.snap(list.price() * (1 - 0.02 * i))));
  }

  private double bestOf(double first, DoubleStream others) {
    double best = first;
    double most = expectedRevenue(first);
    for (double floor : others.toArray()) {
      double revenue = expectedRevenue(floor);
      if (revenue > most) {
        best = floor;
        most = revenue;
      }
    }
    return best;
  }
}
