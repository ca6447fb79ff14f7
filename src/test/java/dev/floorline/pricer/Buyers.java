package dev.floorline.pricer;

import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.BidderPool;
import dev.floorline.simulation.market.BuyerResponse;
import dev.floorline.simulation.market.SimulatedAuction;
import dev.floorline.simulation.market.SimulatedMarket;
import dev.floorline.simulation.market.TabulatedRevenue;

/** The markets in which faults of feedback are tried. */
public enum Buyers {
  FIRST_PRICE(SimulatedMarket.firstPrice(BidderPool.TYPICAL, 0.35, BuyerResponse.MEET_FLOOR)),
  SECOND_PRICE(SimulatedMarket.secondPrice(BidderPool.THIN)),
  CROWDED(SimulatedMarket.secondPrice(BidderPool.CROWDED)),
  IGNORE_FLOOR(SimulatedMarket.firstPrice(BidderPool.TYPICAL, 0.8, BuyerResponse.IGNORE_FLOOR)),
  SPARSE(SimulatedMarket.secondPrice(BidderPool.SPARSE)),
  /** A sale earns its floor, and its feedback has no {@code paid}. */
  POSTED_PRICE(SimulatedMarket.secondPrice(BidderPool.TYPICAL));

  private final SimulatedMarket market;
  private TabulatedRevenue curve;

  Buyers(SimulatedMarket market) {
    this.market = market;
  }

  /** Holds an auction, and returns its feedback. */
  public Feedback answer(
      String id, String segment, long time, double level, double floor, PortableRandom random) {
    SimulatedAuction auction = market.draw(level, random);
    double paid = auction.paid(floor);
    return new Feedback(
        id,
        segment,
        time,
        !Double.isNaN(paid),
        Double.NaN,
        Double.NaN,
        this == POSTED_PRICE ? Double.NaN : paid);
  }

  /** What a floor earns: on average in an auction, and this time for a posted price. */
  public synchronized double revenue(double level, double floor, boolean sold) {
    if (this == POSTED_PRICE) {
      return sold ? floor : 0;
    }
    if (curve == null) {
      curve = new TabulatedRevenue(market);
    }
    return level * curve.at(floor / level, 0);
  }

  /** What no floor earns. A posted price has no such yardstick, and gets the price level. */
  public double baseline(double level) {
    return this == POSTED_PRICE ? level : revenue(level, 0, true);
  }
}
