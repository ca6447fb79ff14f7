package dev.floorline.simulation.families;

import static dev.floorline.simulation.market.BuyerResponse.BID_LESS;
import static dev.floorline.simulation.market.BuyerResponse.IGNORE_FLOOR;
import static dev.floorline.simulation.market.BuyerResponse.MEET_FLOOR;
import static dev.floorline.simulation.market.BuyerResponse.NOT_ENFORCED;
import static dev.floorline.simulation.market.BuyerResponse.SECOND_PRICE;
import static dev.floorline.simulation.market.BuyerResponse.SHADE_TO_FLOOR;
import static dev.floorline.simulation.market.BuyerResponse.TOP_FLOOR;

import dev.floorline.features.Hashing;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.BidderPool;
import dev.floorline.simulation.market.BuyerResponse;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Market;
import dev.floorline.simulation.market.MarketTrial;
import dev.floorline.simulation.market.ValueLaw;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A kind of random auction market, with 60,000 auctions whose outcomes come 250 impressions late.
 * Every kind varies the features, the spreads, the scale and the limits. The second half is scored.
 */
public enum AuctionFamily implements Family {
  CROWDED_SECOND_PRICE(0.7, 1, SECOND_PRICE),
  THIN_SECOND_PRICE(0.15, 1, SECOND_PRICE),
  IGNORED_FLOORS(0.5, 0.8, IGNORE_FLOOR),
  MET_FLOORS(0.5, 0.5, MEET_FLOOR),
  TOPPED_FLOORS(0.5, 0.85, TOP_FLOOR),
  SHADED_TO_FLOORS(0.5, 0.65, SHADE_TO_FLOOR),
  LOWER_BIDS(0.5, 0.8, BID_LESS),
  MIXED_BUYERS(0.5, 0.6, IGNORE_FLOOR, MEET_FLOOR, SHADE_TO_FLOOR),
  UNENFORCED_FLOORS(0.5, 0.8, NOT_ENFORCED),
  /** One impression in ten gets a bid. In half of these markets that depends on the features. */
  SPARSE_SECOND_PRICE(0.03, 1, SECOND_PRICE),
  SPARSE_FIRST_PRICE(0.1, 0.75, MEET_FLOOR),
  /** After a third of the run, buyers who met floors start to ignore them, or the reverse. */
  CHANGING_BUYERS(0.5, 0.5, MEET_FLOOR);

  private static final int MARKETS = 24;
  private static final int AUCTIONS = 60_000;
  private static final int DELAY = 250;
  private static final double SPARSE_SHARE = 0.1;

  private final double participation;
  private final double shading;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<BuyerResponse> responses;

  /**
   * @param participation the typical chance that a bidder takes part, beside one who always does
   */
  AuctionFamily(double participation, double shading, BuyerResponse... responses) {
    this.participation = participation;
    this.shading = shading;
    this.responses = List.of(responses);
  }

  @Override
  public IntStream seeds(Half half) {
    return half.seeds(MARKETS);
  }

  @Override
  public RandomMarket market(int seed) {
    return market(seed, AUCTIONS);
  }

  /** The same market with another number of auctions. */
  public RandomMarket market(int seed, int auctions) {
    PortableRandom random = new PortableRandom(Hashing.of(seed, name()));
    Inventory inventory = RandomInventory.draw(random, seed % 8 >= 6);
    double scale = random.logUniform(0.01, 10_000);
    double max = scale * random.logUniform(20, 300);
    BidderPool bidders =
        new BidderPool(
            1,
            1,
            participation * random.logUniform(0.7, 1.4),
            ValueLaw.LOG_NORMAL,
            random.logUniform(0.3, 0.9),
            random.uniform(0, 0.4));
    Buyers usual =
        new Buyers(bidders, responses, Math.min(1, shading * random.logUniform(0.85, 1.15)));
    Buyers other =
        this == CHANGING_BUYERS ? Buyers.firstPrice(bidders, usual.shading(), IGNORE_FLOOR) : usual;
    boolean variant = seed % 4 >= 2;
    long marketSeed = random.nextLong();
    Supplier<Market> make =
        () -> {
          Market market = new Market(inventory, variant ? other : usual, marketSeed);
          market.scale(scale);
          market.at(auctions / 3, () -> market.replaceBuyers(variant ? usual : other));
          if (this == SPARSE_SECOND_PRICE || this == SPARSE_FIRST_PRICE) {
            market.limitBids(SPARSE_SHARE, variant);
          }
          return market;
        };
    MarketTrial trial = new MarketTrial(make, 1, auctions, auctions / 2, DELAY, DELAY);
    return new RandomMarket(inventory, 0, max, trial, random.nextLong());
  }
}
