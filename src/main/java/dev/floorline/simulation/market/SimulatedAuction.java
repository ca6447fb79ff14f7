package dev.floorline.simulation.market;

import dev.floorline.policy.PriceRules;

/**
 * One impression of a {@link Market}, with its bids and with what any floor earns on average.
 *
 * @param bidChance the chance that the buyers see the impression at all
 * @param usualFloor the floor that buyers who learn expect, as a multiple of the level
 * @param listShare the chance that a buyer with the value {@code listPrice} takes the others' place
 */
public record SimulatedAuction(
    ImpressionContext context,
    Bidders bidders,
    Buyers buyers,
    double bidChance,
    double usualFloor,
    double listShare,
    double listPrice) {
  /** The best floor under a list price is searched in this many steps of 2% of it. */
  private static final int STEPS_UNDER_LIST_PRICE = 40;

  /** The floor that the exchange posts when it is given this one. */
  public double posted(double floor) {
    return Math.max(floor, context.minimum());
  }

  /** The revenue on average from one floor for all buyers, once the minimum has been applied. */
  public double expectedRevenue(double given) {
    double floor = posted(given);
    double revenue = context.level() * buyers.revenue().at(floor / context.level(), usualFloor);
    if (listShare > 0) {
      double listed = bidders.withOnly(listPrice).clear(floor).revenue(0);
      revenue += listShare * (listed - revenue);
    }
    return bidChance * revenue;
  }

  /** The floor that earns most within the rules, if it is held for as long as buyers learn. */
  public double bestFloor(PriceRules rules) {
    double best = rules.snap(context.level() * buyers.revenue().bestFloor());
    if (listShare == 0) {
      return best;
    }
    double most = expectedRevenue(best);
    for (int i = 0; i < STEPS_UNDER_LIST_PRICE; i++) {
      double floor = rules.snap(listPrice * (1 - 0.02 * i));
      double revenue = expectedRevenue(floor);
      if (revenue > most) {
        best = floor;
        most = revenue;
      }
    }
    return best;
  }
}
