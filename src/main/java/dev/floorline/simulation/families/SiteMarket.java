package dev.floorline.simulation.families;

import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.BidderPool;
import dev.floorline.simulation.market.BuyerResponse;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.ContextDemand;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Inventory.Category;
import dev.floorline.simulation.market.Market;
import dev.floorline.simulation.market.MarketTrial;
import dev.floorline.simulation.market.ValueLaw;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/**
 * The demand in each of 192 contexts: 24 sites and 4 formats, with and without a user id. It is
 * drawn even, with contexts that differ in their level alone, and a family then makes them differ
 * in more.
 *
 * @param scale the price level of a typical context
 * @param max the highest floor
 * @param tick the step between floors, or 0
 */
record SiteMarket(
    Inventory inventory, List<ContextDemand> demands, double scale, double max, double tick) {
  static final int SITE = 0;
  static final int FORMAT = 1;
  static final int USER = 2;

  private static final int DELAY = 250;

  /** These have no effects of their own, because each context's level is in its demand. */
  private static final List<Category> CATEGORIES =
      List.of(
          Category.numbered("site", 0, 24),
          new Category("format", 0, List.of("banner", "native", "video", "interstitial")),
          new Category("user", 0, List.of("id", "none")));

  /** The typical deviation of each category's effect on the log of the level. */
  private static final double[] EFFECT_SPREADS = {0.45, 0.35, 0.2};

  /**
   * Draws an even market.
   *
   * @param participation the typical chance that each of the six bidders takes part
   * @param shading the typical share of their value that first-price buyers bid
   */
  static SiteMarket draw(
      PortableRandom random, double participation, double shading, BuyerResponse response) {
    Inventory inventory =
        new Inventory(CATEGORIES, new Inventory.Numbers(0, false, 0, 0), random.uniform(0.7, 1));
    double scale = random.logUniform(0.01, 10_000);
    double max = scale * random.logUniform(20, 300);
    double chance = participation * random.logUniform(0.7, 1.4);
    BidderPool bidders =
        new BidderPool(
            1,
            chance,
            chance,
            ValueLaw.LOG_NORMAL,
            random.logUniform(0.3, 0.9),
            random.uniform(0, 0.4));
    Buyers buyers =
        response == BuyerResponse.SECOND_PRICE
            ? Buyers.secondPrice(bidders)
            : Buyers.firstPrice(bidders, shading * random.logUniform(0.85, 1.15), response);
    double[][] effects = new double[CATEGORIES.size()][];
    for (int field = 0; field < effects.length; field++) {
      double spread = EFFECT_SPREADS[field] * random.logUniform(0.7, 1.4);
      effects[field] = normals(size(field), spread, random);
    }
    List<ContextDemand> demands =
        inventory.contexts().stream()
            .map(
                at ->
                    effects[SITE][at[SITE]] + effects[FORMAT][at[FORMAT]] + effects[USER][at[USER]])
            .map(effect -> ContextDemand.of(buyers).scaled(scale * FastMath.exp(effect)))
            .toList();
    return new SiteMarket(inventory, demands, scale, max, 0);
  }

  /**
   * Draws an even first-price market whose buyers meet floors, or shade towards them. The latter
   * bid the square root of {@code shading} times their value, at which floors gain about as much.
   */
  static SiteMarket drawAnswering(
      PortableRandom random, double participation, double shading, boolean shadeToFloor) {
    return shadeToFloor
        ? draw(random, participation, Math.sqrt(shading), BuyerResponse.SHADE_TO_FLOOR)
        : draw(random, participation, shading, BuyerResponse.MEET_FLOOR);
  }

  /** The number of values of a category. */
  static int size(int field) {
    return CATEGORIES.get(field).values().size();
  }

  static double[] normals(int count, double deviation, PortableRandom random) {
    double[] draws = new double[count];
    Arrays.setAll(draws, i -> deviation * random.normal());
    return draws;
  }

  /** The first context's buyers, who are those of all contexts while the market is even. */
  Buyers buyers() {
    return demands.get(0).buyers();
  }

  /** The geometric mean of the levels of a site's contexts. */
  double siteLevel(int site) {
    List<int[]> contexts = inventory.contexts();
    return FastMath.exp(
        IntStream.range(0, contexts.size())
            .filter(id -> contexts.get(id)[SITE] == site)
            .mapToDouble(id -> FastMath.log(demands.get(id).levelFactor()))
            .average()
            .orElseThrow());
  }

  /** Changes each context's demand, given the index of its value in each category. */
  SiteMarket map(BiFunction<int[], ContextDemand, ContextDemand> change) {
    List<int[]> contexts = inventory.contexts();
    List<ContextDemand> changed =
        IntStream.range(0, contexts.size())
            .mapToObj(id -> change.apply(contexts.get(id), demands.get(id)))
            .toList();
    return new SiteMarket(inventory, changed, scale, max, tick);
  }

  /** Gives each value of a category its own buyers. */
  SiteMarket withBuyers(int field, List<Buyers> byValue) {
    return map((at, demand) -> demand.with(byValue.get(at[field])));
  }

  /** Changes the buyers of the chosen contexts. Contexts that shared a revenue table still do. */
  SiteMarket mapBuyers(Predicate<int[]> chosen, UnaryOperator<Buyers> change) {
    Map<Buyers, Buyers> changed = new HashMap<>();
    return map(
        (at, demand) ->
            chosen.test(at)
                ? demand.with(changed.computeIfAbsent(demand.buyers(), change))
                : demand);
  }

  SiteMarket withTick(double otherTick) {
    return new SiteMarket(inventory, demands, scale, max, otherTick);
  }

  /** A run whose second half is scored. */
  RandomMarket stationary(int auctions, PortableRandom random) {
    return changing(this, auctions / 2, auctions / 2, auctions, random);
  }

  /** A run that has the demands of {@code after} from the auction {@code changeAt}. */
  RandomMarket changing(
      SiteMarket after, int changeAt, int scoredFrom, int auctions, PortableRandom random) {
    long marketSeed = random.nextLong();
    Supplier<Market> make =
        () -> {
          Market market = new Market(inventory, demands, marketSeed);
          market.at(changeAt, () -> market.replaceDemands(after.demands()));
          return market;
        };
    MarketTrial trial = new MarketTrial(make, 1, auctions, changeAt, scoredFrom, DELAY, DELAY);
    return new RandomMarket(inventory, 0, max, tick, trial, random.nextLong());
  }
}
