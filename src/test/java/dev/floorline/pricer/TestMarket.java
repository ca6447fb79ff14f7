package dev.floorline.pricer;

import dev.floorline.policy.Outcome;
import dev.floorline.simulation.market.BidderPool;
import dev.floorline.simulation.market.BuyerResponse;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Market;
import dev.floorline.simulation.market.SimulatedAuction;

/** The markets in which faults of feedback are tried. */
public enum TestMarket {
  FIRST_PRICE(Buyers.firstPrice(BidderPool.TYPICAL, 0.35, BuyerResponse.MEET_FLOOR)),
  SECOND_PRICE(Buyers.secondPrice(BidderPool.THIN)),
  CROWDED(Buyers.secondPrice(BidderPool.CROWDED)),
  IGNORE_FLOOR(Buyers.firstPrice(BidderPool.TYPICAL, 0.8, BuyerResponse.IGNORE_FLOOR)),
  SPARSE(Buyers.secondPrice(BidderPool.SPARSE)),
  POSTED_PRICE(Buyers.postedPrice(BidderPool.TYPICAL));

  private final Buyers buyers;

  TestMarket(Buyers buyers) {
    this.buyers = buyers;
  }

  public Market open(long seed) {
    // The first call tabulates the revenue, which must not hold up auctions in real time.
    buyers.revenue();
    return new Market(Inventory.STANDARD, buyers, seed);
  }

  /** The feedback on an auction at a floor. */
  public static Feedback answer(
      String id, String segment, long time, SimulatedAuction auction, double floor) {
    Outcome outcome = auction.bidders().clear(floor);
    return new Feedback(id, segment, time, outcome.sold(), Double.NaN, Double.NaN, outcome.paid());
  }

  /** What no floor earns. A posted price has no such yardstick, and gets the price level. */
  public double baseline(SimulatedAuction auction) {
    return this == POSTED_PRICE ? auction.context().level() : auction.expectedRevenue(0);
  }
}
