package dev.floorline.exchange;

import static java.util.Objects.requireNonNull;

import dev.floorline.policy.PriceRules;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * The demo's running comparison of Floorline with no floor, a clairvoyant seller and a fixed floor.
 * Each auction is cleared once for each of them, with the same bidders.
 */
public final class Scoreboard {
  /** The fixed floors that are tried lie this factor apart. */
  private static final double FIXED_FLOOR_RATIO = 1.05;

  /**
   * What three sellers earned from the same auctions.
   *
   * @param clairvoyant a seller who knows every impression's revenue curve, though not its bids
   */
  public record Sellers(RevenueTotals floorline, RevenueTotals noFloor, RevenueTotals clairvoyant) {
    private Sellers() {
      this(new RevenueTotals(), new RevenueTotals(), new RevenueTotals());
    }

    /** A revenue's gain over no floor's, such as 0.06 for 6% more. */
    public double gainOverNoFloor(double revenue) {
      return revenue / noFloor.revenue() - 1;
    }

    private double add(PriceRules prices, DemoMarket.Auction auction, double floor) {
      double value = auction.bidders().topValue();
      noFloor.add(prices, auction.bidders().clear(0), value);
      clairvoyant.add(prices, auction.bidders().clear(auction.bestFloor()), value);
      return floorline.add(prices, auction.bidders().clear(floor), value);
    }
  }

  /** One floor for all auctions so far, and what it would have earned. */
  public record FixedFloor(double floor, double revenue) {}

  private final PriceRules prices;
  private final Sellers total = new Sellers();
  private final Map<String, Sellers> bySegment = new LinkedHashMap<>();
  private final Map<String, Sellers> recent = new LinkedHashMap<>();
  private final double[] fixedFloors;
  private final double[] fixedRevenues;

  Scoreboard(PriceRules prices, List<String> segments) {
    this.prices = prices;
    segments.forEach(segment -> bySegment.put(segment, new Sellers()));
    DoubleStream positive =
        DoubleStream.iterate(
            prices.tick(), floor -> floor <= prices.max(), floor -> floor * FIXED_FLOOR_RATIO);
    fixedFloors =
        DoubleStream.concat(DoubleStream.of(0), positive).map(prices::snap).distinct().toArray();
    fixedRevenues = new double[fixedFloors.length];
    startPeriod();
  }

  /** Adds an auction and returns what it earned at Floorline's floor. */
  double add(DemoMarket.Auction auction, double floor) {
    for (int i = 0; i < fixedFloors.length; i++) {
      fixedRevenues[i] += auction.bidders().clear(fixedFloors[i]).revenue(prices.fallback());
    }
    requireNonNull(recent.get(auction.segment())).add(prices, auction, floor);
    requireNonNull(bySegment.get(auction.segment())).add(prices, auction, floor);
    return total.add(prices, auction, floor);
  }

  void startPeriod() {
    bySegment.keySet().forEach(segment -> recent.put(segment, new Sellers()));
  }

  public Sellers total() {
    return total;
  }

  /** Each segment's auctions so far. */
  public Map<String, Sellers> bySegment() {
    return bySegment;
  }

  /** Each segment's auctions since the last status. */
  public Map<String, Sellers> recent() {
    return recent;
  }

  /** The best single floor, in hindsight. */
  public FixedFloor bestFixed() {
    int best = 0;
    for (int i = 1; i < fixedFloors.length; i++) {
      best = fixedRevenues[i] > fixedRevenues[best] ? i : best;
    }
    return new FixedFloor(fixedFloors[best], fixedRevenues[best]);
  }
}
