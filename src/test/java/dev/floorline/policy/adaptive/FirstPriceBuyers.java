package dev.floorline.policy.adaptive;

import dev.floorline.auction.BuyerModel;
import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;

/** The log-normal {@link SyntheticBuyers} in a first-price auction, bidding half of their value. */
public final class FirstPriceBuyers {
  static final double SHADING = 0.5;

  /** One auction, with the bid that it would have had without a floor. */
  public record Auction(Outcome outcome, double unflooredBid) {}

  public final SyntheticBuyers market;

  /** The factor on all values, by the number of the auction. */
  public IntToDoubleFunction level = auction -> 1;

  /** What the exchange reports of an outcome. */
  public UnaryOperator<Outcome> report = outcome -> outcome;

  private final Random random = new Random(8);
  private int auctions;

  public FirstPriceBuyers(String prices) {
    market = new SyntheticBuyers("", prices);
  }

  public Model newModel() {
    return market.policy.newModel();
  }

  public List<Auction> play(Model model, BuyerModel buyers, int count) {
    return play(model, buyers, count, Double.NaN);
  }

  /** Plays at a fixed floor, or at the model's floors if that is NaN. */
  public List<Auction> play(Model model, BuyerModel buyers, int count, double fixedFloor) {
    List<Auction> played = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int slot = random.nextInt(SyntheticBuyers.SLOTS);
      double size = random.nextDouble();
      Features features = market.impression(slot, size, random.nextInt(5));
      double value = SyntheticBuyers.LOG_NORMAL.value(slot, size, random);
      double bid = SHADING * level.applyAsDouble(auctions++) * value;
      double floor = model.offer(features, random.nextLong()).price();
      floor = Double.isNaN(fixedFloor) ? floor : fixedFloor;
      double paid = buyers.bid(bid, SHADING, floor);
      Outcome outcome = new Outcome(floor, !Double.isNaN(paid), Double.NaN, paid);
      model.learn(features, report.apply(outcome));
      played.add(new Auction(outcome, bid));
    }
    return played;
  }

  public static double revenue(List<Auction> auctions, double fallback) {
    return auctions.stream().mapToDouble(auction -> auction.outcome().revenue(fallback)).sum();
  }

  public static double shareOfNoFloor(List<Auction> auctions) {
    return revenue(auctions, 0) / auctions.stream().mapToDouble(Auction::unflooredBid).sum();
  }

  public static List<Double> floors(List<Auction> auctions) {
    return auctions.stream().map(auction -> auction.outcome().price()).toList();
  }
}
