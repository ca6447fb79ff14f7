package dev.floorline.policy.adaptive;

import static dev.floorline.auction.BuyerModel.IGNORE_FLOOR;
import static dev.floorline.auction.BuyerModel.MEET_FLOOR;

import dev.floorline.auction.BuyerModel;
import dev.floorline.features.Features;
import dev.floorline.features.Hashing;
import dev.floorline.policy.Model;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/**
 * The markets of the {@code adaptive-v2-auctions-*} fixtures, and the figures that describe a
 * stored model in them. The release that wrote format 2 ran this class to write the fixtures and
 * their figures in {@code adaptive-v2-auctions.csv}, so a change here makes those figures wrong.
 */
enum Version2Auctions {
  GAIN(MEET_FLOOR, 0, 1, 30_000),
  NO_GAIN(IGNORE_FLOOR, 0, 1, 60_000),
  FALLBACK(MEET_FLOOR, 12, 1, 30_000),
  FALLBACK_ONLY(IGNORE_FLOOR, 12, 1, 60_000),
  SPARSE(MEET_FLOOR, 0, 0.1, 150_000),
  SPARSE_GAIN(MEET_FLOOR, 0, 0.1, 300_000);

  private static final double LOWEST_FLOOR = 0.01;

  /**
   * What a model does over some auctions.
   *
   * @param floored the share of impressions with more than the lowest floor
   * @param floor the median of those floors, for a usual impression
   * @param paid what the lowest floor is expected to be paid for that impression
   * @param revenue what the auctions earned, as a multiple of what the lowest floor would have
   */
  record Figures(double floored, double floor, double paid, double revenue) {}

  final int outcomes;
  private final BuyerModel buyers;
  private final double fallback;
  private final double bidChance;

  Version2Auctions(BuyerModel buyers, double fallback, double bidChance, int outcomes) {
    this.buyers = buyers;
    this.fallback = fallback;
    this.bidChance = bidChance;
    this.outcomes = outcomes;
  }

  String fixture() {
    return "adaptive-v2-auctions-" + name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  FirstPriceBuyers market() {
    FirstPriceBuyers market =
        new FirstPriceBuyers("min: %s, max: 300, fallback: %s".formatted(LOWEST_FLOOR, fallback));
    market.level = auction -> Hashing.toUnit(Hashing.mix(auction + 1L)) < bidChance ? 1 : 0;
    return market;
  }

  Model trained() {
    FirstPriceBuyers market = market();
    Model model = market.newModel();
    market.play(model, buyers, outcomes);
    return model;
  }

  /**
   * Opens a stored model this many times, and each time plays auctions with about this many bids.
   * The auctions are not those that it learned from.
   */
  Figures after(List<byte[]> stored, int runs, int bids) {
    FirstPriceBuyers market = market();
    market.play(market.newModel(), buyers, outcomes, LOWEST_FLOOR);
    Features usual = market.market.impression(3, 0.5, 0);
    int count = (int) (bids / bidChance);
    double floored = 0;
    double floor = 0;
    double paid = 0;
    double revenue = 0;
    double atLowest = 0;
    for (int run = 0; run < runs; run++) {
      Model model = market.market.policy.load(stored);
      List<FirstPriceBuyers.Auction> played = market.play(model, buyers, count);
      for (FirstPriceBuyers.Auction auction : played) {
        floored += auction.outcome().price() > LOWEST_FLOOR ? 1.0 / count : 0;
        // Without a bid, an impression earns the fallback at any floor.
        revenue += auction.unflooredBid() > 0 ? auction.outcome().revenue(fallback) : 0;
        atLowest += auction.unflooredBid();
      }
      floor += medianFloor(model, usual);
      paid += model.expectedPaid(usual, LOWEST_FLOOR);
    }
    return new Figures(floored / runs, floor / runs, paid / runs, revenue / atLowest);
  }

  private static double medianFloor(Model model, Features features) {
    double[] floors =
        new Random(1)
            .longs(2000)
            .mapToDouble(key -> model.offer(features, key).price())
            .filter(floor -> floor > LOWEST_FLOOR)
            .sorted()
            .toArray();
    return floors[floors.length / 2];
  }
}
