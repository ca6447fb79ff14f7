package dev.floorline.policy.adaptive;

import dev.floorline.config.Config;
import dev.floorline.config.FeedbackConfig.Reveal;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.policy.Model;
import dev.floorline.policy.Offer;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.PricingPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Seeded buyers for the adaptive policy's tests: eight slots, a size and a feature that is noise.
 */
public final class SyntheticBuyers {
  static final String PRICES = "min: 1, max: 500, tick: 0.01";
  static final int SLOTS = 8;

  /** What an impression is worth. {@link Random}'s draws are fixed by its specification. */
  public interface Buyers {
    double value(int slot, double size, Random random);

    default Buyers times(double factor) {
      return (slot, size, random) -> factor * value(slot, size, random);
    }
  }

  public static final Buyers LOG_NORMAL =
      (slot, size, random) ->
          20 * StrictMath.exp(0.15 * slot + 0.5 * size + 0.3 * random.nextGaussian());

  /** Nine bids in ten sit at the slot's list price, and the rest are anywhere below 100. */
  static final Buyers SPIKY =
      (slot, size, random) -> random.nextInt(10) > 0 ? listPrice(slot) : 100 * random.nextDouble();

  public record Auction(Offer offer, double value) {
    boolean sold() {
      return value >= offer.price();
    }
  }

  public final PricingPolicy policy;
  private final FieldSpec spec;
  private final Random random = new Random(7);

  public SyntheticBuyers(String policySettings, String prices) {
    Config config =
        Config.parse(
            """
            policy: {name: adaptive, %s}
            features: {fields: [{category: slot}, {number: size, range: [0, 1]}, {category: user}]}
            prices: {%s}
            """
                .formatted(policySettings, prices));
    policy = config.policy();
    spec = (FieldSpec) config.features();
  }

  SyntheticBuyers() {
    this("", PRICES);
  }

  static double listPrice(int slot) {
    return 23 + 9 * slot;
  }

  public Features impression(int slot, double size, Object user) {
    return spec.encode(Map.of("slot", "s" + slot, "size", size, "user", user), 0);
  }

  public List<Auction> play(Model model, Buyers buyers, int impressions) {
    return play(model, buyers, impressions, Reveal.NEVER);
  }

  List<Auction> play(Model model, Buyers buyers, int impressions, Reveal reveal) {
    List<Auction> auctions = new ArrayList<>();
    for (int i = 0; i < impressions; i++) {
      int slot = random.nextInt(SLOTS);
      double size = random.nextDouble();
      Features features = impression(slot, size, random.nextInt(5));
      Auction auction =
          new Auction(model.offer(features, random.nextLong()), buyers.value(slot, size, random));
      double shown = reveal.revealedValue(auction.value, auction.sold());
      model.learn(features, new Outcome(auction.offer.price(), auction.sold(), shown));
      auctions.add(auction);
    }
    return auctions;
  }

  /** A new model that has played this many impressions. */
  Model trained(Buyers buyers, int impressions) {
    Model model = policy.newModel();
    play(model, buyers, impressions);
    return model;
  }

  public static double share(List<Auction> auctions) {
    double revenue =
        auctions.stream().filter(Auction::sold).mapToDouble(a -> a.offer.price()).sum();
    return revenue / auctions.stream().mapToDouble(Auction::value).sum();
  }

  static List<Double> prices(List<Auction> auctions) {
    return auctions.stream().map(auction -> auction.offer.price()).toList();
  }

  /** The middle one of the floors that many keys give for an impression. */
  static double usualFloor(Model model, Features features) {
    return new Random(1)
        .longs(101)
        .mapToDouble(key -> model.offer(features, key).price())
        .sorted()
        .toArray()[50];
  }
}
