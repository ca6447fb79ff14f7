package dev.floorline.pricer.join;

import static dev.floorline.simulation.market.BidderPool.CROWDED;
import static dev.floorline.simulation.market.BidderPool.TYPICAL;
import static dev.floorline.simulation.market.BuyerResponse.IGNORE_FLOOR;
import static dev.floorline.simulation.market.BuyerResponse.MEET_FLOOR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.config.Config;
import dev.floorline.features.FieldSpec;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Status;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Market;
import dev.floorline.simulation.market.MarketTrial;
import dev.floorline.simulation.market.PolicySeller;
import dev.floorline.simulation.market.SimulatedAuction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a segment learns where the floor that was posted is not the one that it drew. */
class AssignedFloorTest implements JoinListener {
  private static final Config CONFIG =
      Config.parse(
          """
          policy: {name: adaptive}
          features: %s
          prices: {min: 0, max: 50, tick: 0.01}
          auction: {type: first-price}
          """
              .formatted(Inventory.STANDARD.featuresYaml()));

  private static final FieldSpec FIELDS = (FieldSpec) CONFIG.features();
  private static final Buyers IGNORING = Buyers.firstPrice(TYPICAL, 0.8, IGNORE_FLOOR);

  private final Model model = CONFIG.policy().newModel();
  private final SegmentPricer pricer =
      SegmentPricer.inMemory(CONFIG.quoter(), CONFIG.feedback().join(), model, this);
  private final List<Status> statuses = new ArrayList<>();
  private final Random random = new Random(1);
  private long now;

  private interface Auction {
    /** Holds the auction for an impression that is still to be priced, and returns its revenue. */
    double hold(Impression impression, SimulatedAuction auction);
  }

  @Override
  public void statusChanged(Status before, Status after) {
    statuses.add(after);
  }

  private static Market withMinimums(Buyers buyers) {
    Market market = new Market(Inventory.STANDARD, buyers, 3);
    market.addMinimums(1 / 3.0, 0.7);
    return market;
  }

  /** The revenue of the second half of 60,000 auctions, as a share of that of no floor. */
  private double play(Market market, Auction each) {
    double revenue = 0;
    double baseline = 0;
    for (int i = 0; i < 60_000; i++) {
      pricer.expire(now += 10, Integer.MAX_VALUE, FeedbackHealth.ALWAYS_FLOWING);
      SimulatedAuction auction = market.next();
      Impression impression =
          new Impression(
              "i" + i, "s", now, FIELDS.encode(auction.context().features(), 0), Double.NaN);
      double earned = each.hold(impression, auction);
      revenue += i < 30_000 ? 0 : earned;
      baseline += i < 30_000 ? 0 : auction.expectedRevenue(0);
    }
    return revenue / baseline;
  }

  private void report(Impression impression, Outcome outcome) {
    pricer.feedback(Feedback.of(impression.id(), "s", now, outcome), now);
  }

  /** Only a sample of the outcomes is reported, so only those show that a floor was raised. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 0.5})
  void minimumsThatTheExchangeAppliesPassNeitherForAGainNorForAFault(double reported) {
    double share =
        play(
            withMinimums(IGNORING),
            (impression, auction) -> {
              double floor = auction.posted(pricer.impression(impression, now).price());
              if (random.nextDouble() < reported) {
                report(impression, auction.bidders().clear(floor));
              }
              return auction.expectedRevenue(floor);
            });

    assertThat(share).isGreaterThan(0.99);
    assertThat(statuses).isEmpty();
  }

  /** This is the loss that the quote prevents. */
  @Test
  void aClientThatSendsNoQuoteIsStillLearnedAtThePostedFloor() {
    double share =
        play(
            withMinimums(IGNORING),
            (impression, auction) -> {
              double quote = pricer.decide(Quoter.key(impression.id()), impression).price();
              double floor = auction.posted(quote);
              pricer.impression(impression.with(Decision.posted(floor)), now);
              report(impression, auction.bidders().clear(floor));
              return auction.expectedRevenue(floor);
            });

    assertThat(share).isLessThan(0.95);
  }

  @Test
  void safeFloorsAreNoEvidenceOfAGainEvenWhereBuyersMeetThem() {
    play(
        withMinimums(Buyers.firstPrice(TYPICAL, 0.35, MEET_FLOOR)),
        (bare, auction) -> {
          Impression impression = withTerms(bare, auction.context().minimum(), Double.NaN);
          Decision safe = CONFIG.quoter().decideSafely(model, random.nextLong(), impression);
          pricer.impression(impression.with(safe), now);
          report(impression, auction.bidders().clear(safe.price()));
          return 0;
        });

    assertThat(model.learned()).isEqualTo(60_000);
    assertThat(model.hasProvenGain()).isFalse();
  }

  private static Impression withTerms(Impression bare, double minimum, double fallback) {
    return new Impression(bare.id(), "s", bare.time(), bare.features(), minimum, fallback, null);
  }

  /** An unsold impression earns its level, which is therefore the best floor. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bidsUnderTheFallbackAreTurnedAwayWhicheverEventGivesIt(boolean inFeedback) {
    double best =
        play(
            new Market(Inventory.STANDARD, IGNORING, 3),
            (impression, auction) -> {
              double fallback = auction.context().level();
              return auction.bidders().clear(fallback).revenue(fallback);
            });

    assertThat(best).isGreaterThan(1.08);
    assertThat(shareWithFallbacks(inFeedback, 1) - 1).isGreaterThan(0.75 * (best - 1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFallbackInCentsLosesNothing(boolean inFeedback) {
    assertThat(shareWithFallbacks(inFeedback, 100)).isGreaterThan(0.99);
  }

  private double shareWithFallbacks(boolean inFeedback, double unit) {
    return play(
        new Market(Inventory.STANDARD, IGNORING, 3),
        (bare, auction) -> {
          double fallback = auction.context().level();
          Impression impression = withTerms(bare, 0, inFeedback ? Double.NaN : unit * fallback);
          Outcome outcome = auction.bidders().clear(pricer.impression(impression, now).price());
          report(impression, inFeedback ? outcome.withElsewhere(unit * fallback) : outcome);
          return outcome.revenue(fallback);
        });
  }

  @Test
  void aRepeatGetsTheSameDecisionUnlessItsMinimumIsHigher() {
    Impression impression =
        new Impression("a", "s", 0, FIELDS.encode(Map.of(), 0), 1, Double.NaN, null);
    Decision first = pricer.impression(impression, 0);

    assertThat(pricer.impression(impression, 0)).isEqualTo(first);
    assertThat(pricer.impression(withTerms(impression, 2, Double.NaN), 0).price()).isEqualTo(2);
  }

  @Test
  void fourBuyersInACrowdedAuctionLoseNothing() {
    Buyers buyers = Buyers.secondPrice(CROWDED);
    assertThat(LongStream.range(0, 4).parallel().boxed())
        .allSatisfy(
            seed -> {
              MarketTrial trial =
                  new MarketTrial(
                      () -> new Market(Inventory.STANDARD, buyers, seed), 4, 30_000, 0, 250, 250);
              MarketTrial.Revenue earned =
                  trial.run(() -> new PolicySeller(CONFIG.quoter(), FIELDS, 1, seed));
              assertThat(earned.total() / trial.withNoFloor().total()).isGreaterThan(0.99);
            });
  }
}
