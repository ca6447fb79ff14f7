package dev.floorline.simulation.market;

import dev.floorline.policy.PriceRules;

/**
 * A buyer whose value is a list price, whatever the impression's level. They answer a floor as the
 * other buyers do.
 *
 * @param chance the chance that they take part in an auction
 * @param alone whether they then take the other bidders' place, or bid beside them
 */
public record ListBuyer(double chance, double price, boolean alone) {
  public static final ListBuyer NONE = new ListBuyer(0, 0, true);

  boolean competes() {
    return chance > 0 && !alone;
  }

  Bidders join(Bidders others) {
    return alone ? others.withOnly(price) : others.with(price);
  }

  /** The highest floor within the rules that they meet, or the lowest floor if they meet none. */
  double highestFloorMet(PriceRules rules) {
    double nearest = rules.snap(price);
    return nearest <= price ? nearest : rules.snap(nearest - rules.tick());
  }

  /**
   * The expected payment at a floor r up to the list price L, when they bid beside others. Let
   * U₁(x) and U₂(x) be the mean excess over x of the others' highest and second highest value. A
   * second price is then r + U₁(r) − U₁(L) + U₂(L). In a first-price auction with shading s, they
   * bid b = max(s·L, r), and the payment is b + s·U₁(b/s).
   */
  double expectedPayment(Buyers others, double level, double floor) {
    TabulatedRevenue table = others.revenue();
    if (others.isSecondPrice()) {
      double list = price / level;
      double premium =
          table.topExcess(floor / level) - table.topExcess(list) + table.runnerUpExcess(list);
      return floor + level * premium;
    }
    double bid = Math.max(others.shading() * price, floor);
    double unit = others.shading() * level;
    return bid + unit * table.topExcess(bid / unit);
  }
}
