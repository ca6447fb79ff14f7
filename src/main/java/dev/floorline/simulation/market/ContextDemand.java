package dev.floorline.simulation.market;

import java.util.List;

/**
 * Who bids for the impressions of one context, and what these earn if they are not sold.
 *
 * @param levelFactor multiplies the price level that the inventory's effects give
 */
public record ContextDemand(
    Buyers buyers, double levelFactor, ListBuyer listBuyer, Fallback fallback) {
  public ContextDemand {
    if (listBuyer.competes()
        && !buyers.responses().equals(List.of(BuyerResponse.SECOND_PRICE))
        && !buyers.responses().equals(List.of(BuyerResponse.MEET_FLOOR))) {
      throw new IllegalArgumentException(
          "a list buyer can bid beside SECOND_PRICE or MEET_FLOOR buyers, but these are "
              + buyers.responses());
    }
  }

  public static ContextDemand of(Buyers buyers) {
    return new ContextDemand(buyers, 1, ListBuyer.NONE, Fallback.NONE);
  }

  public ContextDemand with(Buyers others) {
    return new ContextDemand(others, levelFactor, listBuyer, fallback);
  }

  public ContextDemand with(ListBuyer other) {
    return new ContextDemand(buyers, levelFactor, other, fallback);
  }

  public ContextDemand with(Fallback other) {
    return new ContextDemand(buyers, levelFactor, listBuyer, other);
  }

  public ContextDemand scaled(double factor) {
    return new ContextDemand(buyers, factor * levelFactor, listBuyer, fallback);
  }

  /** Whether the best floor has to be searched among all floors, which takes microseconds. */
  boolean needsSearch() {
    return fallback.mean() > 0 || listBuyer.competes();
  }
}
