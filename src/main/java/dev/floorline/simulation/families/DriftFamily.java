package dev.floorline.simulation.families;

import static dev.floorline.simulation.families.SiteMarket.FORMAT;
import static dev.floorline.simulation.market.BuyerResponse.IGNORE_FLOOR;
import static dev.floorline.simulation.market.BuyerResponse.MEET_FLOOR;
import static dev.floorline.simulation.market.BuyerResponse.SECOND_PRICE;

import dev.floorline.features.Hashing;
import dev.floorline.simulation.PortableRandom;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A kind of random auction market that changes once, after 100,000 auctions. The next 5,000 give
 * {@link RandomMarket.Shares#ofNoFloorAfterChange}, and the 35,000 after those are scored. Of the
 * six markets in each half, the first two are even, and the others are drawn as in an {@link
 * UnevenFamily}. The first and the third are second-price, unless the answer to floors changes.
 */
public enum DriftFamily implements Family {
  /** All values fall by 40%. Fallbacks stay as they were. */
  BIDS_FALL,
  /** All values rise by 60%. */
  BIDS_RISE,
  /** Every bidder takes part half as often. */
  BIDDERS_LEAVE,
  /** Buyers who ignored floors start to answer them: in the last two markets, of one format. */
  START_ANSWERING,
  /** The same change in the other direction. */
  STOP_ANSWERING;

  private static final int MARKETS = 12;
  private static final int CHANGE_AT = 100_000;
  private static final int SCORED_FROM = CHANGE_AT + 5000;
  private static final int AUCTIONS = CHANGE_AT + 40_000;

  private static final List<UnevenFamily> FIRST_PRICE_KINDS =
      List.of(
          UnevenFamily.ANSWER_BY_FORMAT,
          UnevenFamily.ANSWER_BY_SITE,
          UnevenFamily.LEVEL_BY_SITE_AND_FORMAT,
          UnevenFamily.SPREAD_BY_FORMAT,
          UnevenFamily.ANSWER_BY_USER,
          UnevenFamily.FALLBACK_BY_SITE);

  private record Change(SiteMarket before, SiteMarket after) {
    Change reversed() {
      return new Change(after, before);
    }
  }

  @Override
  public IntStream seeds(Half half) {
    return half.seeds(MARKETS);
  }

  @Override
  public RandomMarket market(int seed) {
    PortableRandom random = new PortableRandom(Hashing.of(seed, name()));
    SiteMarket usual = draw(seed, random);
    boolean oneFormat = seed % MARKETS / 2 >= 4;
    Change change =
        switch (this) {
          case BIDS_FALL -> new Change(usual, usual.map((at, demand) -> demand.scaled(0.6)));
          case BIDS_RISE -> new Change(usual, usual.map((at, demand) -> demand.scaled(1.6)));
          case BIDDERS_LEAVE ->
              new Change(
                  usual,
                  usual.mapBuyers(
                      at -> true, buyers -> buyers.with(buyers.bidders().scaleParticipation(0.5))));
          case START_ANSWERING -> startAnswering(usual, oneFormat, random);
          case STOP_ANSWERING -> startAnswering(usual, oneFormat, random).reversed();
        };
    return change.before().changing(change.after(), CHANGE_AT, SCORED_FROM, AUCTIONS, random);
  }

  private SiteMarket draw(int seed, PortableRandom random) {
    int place = seed % MARKETS / 2;
    boolean secondPrice =
        this != START_ANSWERING && this != STOP_ANSWERING && (place == 0 || place == 2);
    if (place < 2) {
      return secondPrice
          ? SiteMarket.draw(random, 0.35, 1, SECOND_PRICE)
          : SiteMarket.drawAnswering(random, 0.5, 0.4, random.nextBoolean());
    }
    // Each family starts at another kind, so that both halves have all kinds between them.
    int kind = (seed + List.of(values()).indexOf(this)) % FIRST_PRICE_KINDS.size();
    UnevenFamily family = secondPrice ? UnevenFamily.BIDDERS_BY_SITE : FIRST_PRICE_KINDS.get(kind);
    return family.draw(random.below(6), random);
  }

  /** Where one format changes, all of its buyers answer afterwards, whatever the market's kind. */
  private static Change startAnswering(SiteMarket usual, boolean oneFormat, PortableRandom random) {
    int format = random.below(SiteMarket.size(FORMAT));
    Predicate<int[]> changes = at -> !oneFormat || at[FORMAT] == format;
    return new Change(
        usual.mapBuyers(changes, buyers -> buyers.with(IGNORE_FLOOR)),
        usual.mapBuyers(
            changes.and(at -> oneFormat),
            buyers ->
                buyers.responses().contains(IGNORE_FLOOR) ? buyers.with(MEET_FLOOR) : buyers));
  }
}
