package dev.floorline.simulation.families;

import dev.floorline.features.Hashing;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.BidderPool;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Market;
import dev.floorline.simulation.market.MarketTrial;
import dev.floorline.simulation.market.ValueLaw;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A kind of random market with posted prices. Every kind varies the spread and scale of values, how
 * loose the limits are, and how many features are useful, useless or repeated. The second half of
 * the run is scored, unless the kind says otherwise.
 */
public enum PostedPriceFamily implements Family {
  /** Log-normal values. */
  PLAIN(128, 16_000),
  /** Uniform, exponential, heavy-tailed or two-humped values. */
  OTHER_LAWS(80, 16_000),
  /** A field with thousands of values, most of which are seen a few times only. */
  RARE_VALUES(48, 16_000),
  /** A share of the bids sits exactly at each slot's list price. */
  SPIKES(64, 16_000),
  /** Outcomes arrive up to 1,000 impressions late. */
  LATE_OUTCOMES(48, 16_000),
  /** Between 20% and 70% of impressions get a bid, depending on their features. */
  SOME_BIDS(48, 32_000),
  /** One impression in 25 gets a bid. In half of these markets that depends on the features. */
  FEW_BIDS(32, 200_000),
  /** The effects of all features follow a random walk. */
  DRIFT(48, 32_000),
  /** All values move by one factor. The 4,000 impressions after the move are scored. */
  SHIFT(48, 28_000),
  /** One field's effects are drawn again. The 4,000 impressions after the change are scored. */
  NEW_TASTES(32, 28_000);

  private static final int AFTER_CHANGE = 4000;
  private static final int DRIFT_EVERY = 100;
  private static final List<ValueLaw> UNUSUAL_LAWS =
      List.of(ValueLaw.UNIFORM, ValueLaw.EXPONENTIAL, ValueLaw.LOG_LOGISTIC, ValueLaw.TWO_HUMPED);

  private final int markets;
  private final int impressions;

  PostedPriceFamily(int markets, int impressions) {
    this.markets = markets;
    this.impressions = impressions;
  }

  @Override
  public IntStream seeds(Half half) {
    return half.seeds(markets);
  }

  @Override
  public RandomMarket market(int seed) {
    PortableRandom random = new PortableRandom(Hashing.of(seed, name()));
    Inventory inventory = RandomInventory.draw(random, this == RARE_VALUES);
    ValueLaw law = this == OTHER_LAWS ? UNUSUAL_LAWS.get(seed / 2 % 4) : ValueLaw.LOG_NORMAL;
    double spread = random.logUniform(this == FEW_BIDS ? 0.3 : 0.2, 1.2);
    Buyers buyers = Buyers.postedPrice(BidderPool.single(law, spread));
    int delay = this == LATE_OUTCOMES ? (int) random.logUniform(50, 1000) : 0;
    double scale = random.logUniform(0.01, 10_000);
    double min = random.below(6) == 0 ? 0 : scale / random.logUniform(5, 300);
    double max = scale * random.logUniform(6, 300);
    long marketSeed = random.nextLong();
    long detailSeed = random.nextLong();
    Supplier<Market> make =
        () -> {
          Market market = new Market(inventory, buyers, marketSeed);
          market.scale(scale);
          addWhatSetsItApart(market, seed % 4 >= 2, new PortableRandom(detailSeed));
          return market;
        };
    MarketTrial trial = new MarketTrial(make, 1, impressions, scoredFrom(), delay, delay);
    return new RandomMarket(inventory, min, max, trial, random.nextLong());
  }

  private int scoredFrom() {
    return this == SHIFT || this == NEW_TASTES ? impressions - AFTER_CHANGE : impressions / 2;
  }

  /** {@code harder} holds in every second market of a half. */
  private void addWhatSetsItApart(Market market, boolean harder, PortableRandom random) {
    if (this == SPIKES || (this == SHIFT && harder)) {
      market.addListPrices(random.logUniform(0.15, 0.7));
    }
    switch (this) {
      case SOME_BIDS -> market.limitBids(random.logUniform(0.2, 0.7), true);
      case FEW_BIDS -> market.limitBids(0.04, harder);
      case DRIFT -> {
        double step = random.logUniform(0.005, 0.03);
        market.beforeEachAuction(
            auction -> {
              if (auction % DRIFT_EVERY == 0) {
                market.drift(step);
              }
            });
      }
      case SHIFT -> {
        double rise = random.logUniform(1.3, 2.5);
        double factor = random.nextBoolean() ? rise : 1 / rise;
        market.at(scoredFrom(), () -> market.scale(factor));
      }
      case NEW_TASTES -> market.at(scoredFrom(), market::changeTastes);
      default -> {}
    }
  }
}
