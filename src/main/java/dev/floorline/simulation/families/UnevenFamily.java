package dev.floorline.simulation.families;

import static dev.floorline.simulation.families.SiteMarket.FORMAT;
import static dev.floorline.simulation.families.SiteMarket.SITE;
import static dev.floorline.simulation.families.SiteMarket.USER;
import static dev.floorline.simulation.families.SiteMarket.normals;
import static dev.floorline.simulation.families.SiteMarket.size;
import static dev.floorline.simulation.market.BuyerResponse.IGNORE_FLOOR;
import static dev.floorline.simulation.market.BuyerResponse.MEET_FLOOR;
import static dev.floorline.simulation.market.BuyerResponse.SECOND_PRICE;
import static dev.floorline.simulation.market.BuyerResponse.SHADE_TO_FLOOR;

import dev.floorline.features.Hashing;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.BidderPool;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.Fallback;
import dev.floorline.simulation.market.ListBuyer;
import dev.floorline.simulation.market.ValueLaw;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.util.FastMath;

/**
 * A kind of random auction market whose 192 contexts differ in more than their level. It has
 * 200,000 auctions, whose outcomes come 250 impressions late, and the second half is scored. The
 * auctions are first-price unless the kind says otherwise.
 */
public enum UnevenFamily implements Family {
  /** Second price. A bidder's chance of taking part depends on the site. */
  BIDDERS_BY_SITE(0.65, 1),
  /** The buyers of each format ignore floors, meet them or shade towards them. */
  ANSWER_BY_FORMAT(0.5, 0.54),
  ANSWER_BY_SITE(0.5, 0.62),
  ANSWER_BY_USER(0.5, 0.45),
  /** The log of the level has a term for each pair of a site and a format. */
  LEVEL_BY_SITE_AND_FORMAT(0.5, 0.38),
  SPREAD_BY_FORMAT(0.5, 0.35),
  /** The contexts differ only in their level, and values are log-logistic. */
  HEAVY_TAILS(0.5, 0.37),
  /**
   * What an unsold impression earns depends on the site. The impression carries it in half of these
   * markets. In the others only a no-sale's feedback gives it, with noise in two of three.
   */
  FALLBACK_BY_SITE(0.5, 0.5),
  /** One more buyer has a list price for each format. A third of these markets have a tick. */
  LIST_PRICE_SECOND_PRICE(0.35, 1),
  LIST_PRICE_FIRST_PRICE(0.4, 0.45);

  private static final int MARKETS = 12;
  private static final int AUCTIONS = 200_000;

  /** Sites share this many rates of participation, since each needs its own revenue table. */
  private static final int PARTICIPATION_RATES = 8;

  private final double participation;
  private final double shading;

  /**
   * @param participation the typical chance that a bidder takes part, on the most crowded site
   * @param shading the typical shading of buyers who meet floors
   */
  UnevenFamily(double participation, double shading) {
    this.participation = participation;
    this.shading = shading;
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
    return draw(seed / 2, random).stationary(auctions, random);
  }

  /** {@code variant} is the market's place in its half, so that both halves have every variant. */
  SiteMarket draw(int variant, PortableRandom random) {
    SiteMarket even = drawEven(variant, random);
    return switch (this) {
      case BIDDERS_BY_SITE -> varyParticipation(even, random);
      case ANSWER_BY_FORMAT -> varyAnswers(even, FORMAT, random);
      case ANSWER_BY_SITE -> varyAnswers(even, SITE, random);
      case ANSWER_BY_USER -> varyAnswers(even, USER, random);
      case LEVEL_BY_SITE_AND_FORMAT -> addInteraction(even, random);
      case SPREAD_BY_FORMAT -> varySpreads(even, random);
      case HEAVY_TAILS -> addHeavyTails(even, random);
      case FALLBACK_BY_SITE -> addFallbacks(even, variant, random);
      case LIST_PRICE_SECOND_PRICE, LIST_PRICE_FIRST_PRICE -> addListBuyer(even, variant, random);
    };
  }

  private SiteMarket drawEven(int variant, PortableRandom random) {
    return switch (this) {
      case BIDDERS_BY_SITE, LIST_PRICE_SECOND_PRICE ->
          SiteMarket.draw(random, participation, shading, SECOND_PRICE);
      case ANSWER_BY_FORMAT, ANSWER_BY_SITE, ANSWER_BY_USER, LIST_PRICE_FIRST_PRICE ->
          SiteMarket.draw(random, participation, shading, MEET_FLOOR);
      default -> SiteMarket.drawAnswering(random, participation, shading, variant % 3 == 1);
    };
  }

  private static SiteMarket varyParticipation(SiteMarket even, PortableRandom random) {
    Buyers usual = even.buyers();
    double least = random.logUniform(0.07, 0.15);
    List<Buyers> rates =
        IntStream.range(0, PARTICIPATION_RATES)
            .mapToDouble(i -> FastMath.pow(least, i / (PARTICIPATION_RATES - 1.0)))
            .mapToObj(factor -> usual.with(usual.bidders().scaleParticipation(factor)))
            .toList();
    return even.withBuyers(
        SITE, Stream.generate(() -> random.oneOf(rates)).limit(size(SITE)).toList());
  }

  /** At least one value ignores floors, and at least one answers them. */
  private static SiteMarket varyAnswers(SiteMarket even, int field, PortableRandom random) {
    List<Buyers> kinds =
        Stream.of(IGNORE_FLOOR, MEET_FLOOR, SHADE_TO_FLOOR).map(even.buyers()::with).toList();
    List<Buyers> byValue = new ArrayList<>(List.of(kinds.get(0), kinds.get(1 + random.below(2))));
    while (byValue.size() < size(field)) {
      byValue.add(random.oneOf(kinds));
    }
    return even.withBuyers(field, shuffled(byValue, random));
  }

  private static SiteMarket addInteraction(SiteMarket even, PortableRandom random) {
    double[] terms = normals(size(SITE) * size(FORMAT), random.logUniform(0.1, 0.4), random);
    return even.map(
        (at, demand) -> demand.scaled(FastMath.exp(terms[at[SITE] * size(FORMAT) + at[FORMAT]])));
  }

  /** The formats' spreads are evenly spaced on a log scale, in a random order. */
  private static SiteMarket varySpreads(SiteMarket even, PortableRandom random) {
    Buyers usual = even.buyers();
    double least = random.logUniform(0.15, 0.3);
    double most = random.logUniform(0.8, 1.2);
    List<Buyers> byFormat =
        IntStream.range(0, size(FORMAT))
            .mapToDouble(i -> least * FastMath.pow(most / least, i / (size(FORMAT) - 1.0)))
            .mapToObj(spread -> usual.with(usual.bidders().withValues(ValueLaw.LOG_NORMAL, spread)))
            .toList();
    return even.withBuyers(FORMAT, shuffled(byFormat, random));
  }

  /** These spreads give tail indices from 2 to 2.8. */
  private static SiteMarket addHeavyTails(SiteMarket even, PortableRandom random) {
    BidderPool heavy =
        even.buyers().bidders().withValues(ValueLaw.LOG_LOGISTIC, random.uniform(0.8, 1.1));
    return even.mapBuyers(at -> true, buyers -> buyers.with(heavy));
  }

  /** A site's fallback is a random multiple of what its impressions earn with no floor. */
  private static SiteMarket addFallbacks(SiteMarket even, int variant, PortableRandom random) {
    double typical = even.buyers().revenue().atSteady(0) * random.logUniform(1, 1.35);
    boolean carried = variant % 2 == 0;
    double noise = carried || variant % 6 == 1 ? 0 : random.uniform(0.2, 0.6);
    List<Fallback> bySite =
        IntStream.range(0, size(SITE))
            .mapToDouble(site -> typical * even.siteLevel(site) * random.uniform(0.1, 1.6))
            .mapToObj(mean -> new Fallback(mean, carried, noise))
            .toList();
    return even.map((at, demand) -> demand.with(bySite.get(at[SITE])));
  }

  private static SiteMarket addListBuyer(SiteMarket even, int variant, PortableRandom random) {
    double chance = random.uniform(0.4, 0.8);
    double typical = even.scale() * random.logUniform(4, 7);
    List<ListBuyer> byFormat =
        Stream.generate(() -> new ListBuyer(chance, typical * random.logUniform(0.5, 2), false))
            .limit(size(FORMAT))
            .toList();
    double tick = BigDecimal.valueOf(typical / 100).round(new MathContext(1)).doubleValue();
    return even.map((at, demand) -> demand.with(byFormat.get(at[FORMAT])))
        .withTick(variant % 3 == 2 ? tick : 0);
  }

  private static <T> List<T> shuffled(List<T> items, PortableRandom random) {
    List<T> result = new ArrayList<>(items);
    for (int i = result.size() - 1; i > 0; i--) {
      Collections.swap(result, i, random.below(i + 1));
    }
    return result;
  }
}
