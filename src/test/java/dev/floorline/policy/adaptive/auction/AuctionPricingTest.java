package dev.floorline.policy.adaptive.auction;

import static dev.floorline.auction.BuyerModel.IGNORE_FLOOR;
import static dev.floorline.auction.BuyerModel.MEET_FLOOR;
import static dev.floorline.policy.adaptive.FirstPriceBuyers.floors;
import static dev.floorline.policy.adaptive.FirstPriceBuyers.revenue;
import static dev.floorline.policy.adaptive.FirstPriceBuyers.shareOfNoFloor;
import static dev.floorline.policy.adaptive.SyntheticBuyers.LOG_NORMAL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.auction.BuyerModel;
import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.policy.Offer;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.adaptive.FirstPriceBuyers;
import dev.floorline.policy.adaptive.FirstPriceBuyers.Auction;
import dev.floorline.policy.adaptive.SyntheticBuyers;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AuctionPricingTest {
  /** Where these buyers meet floors, the best floors earn 1.21 times what no floor does. */
  private static final double MOST_OF_THE_GAIN = 1.16;

  private final FirstPriceBuyers buyers = new FirstPriceBuyers("min: 0, max: 500, tick: 0.01");
  private final Model model = buyers.newModel();

  private double shareAfter(BuyerModel answer, int learning) {
    buyers.play(model, answer, learning);
    return shareOfNoFloor(buyers.play(model, answer, 10_000));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void postsTheLowestFloorWhereBuyersIgnoreFloors(double min) {
    FirstPriceBuyers limited = new FirstPriceBuyers("min: " + min + ", max: 500");

    List<Auction> auctions = limited.play(limited.newModel(), IGNORE_FLOOR, 20_000);

    assertThat(shareOfNoFloor(auctions)).isGreaterThan(0.985);
    // At this age, trials of low floors may still take a sixth of the impressions.
    assertThat(floors(auctions.subList(10_000, 20_000)).stream().filter(f -> f == min).count())
        .isGreaterThan(8300);
  }

  @Test
  void followsBuyersWhoStartAndStopMeetingFloors() {
    buyers.play(model, IGNORE_FLOOR, 50_000);

    assertThat(shareAfter(MEET_FLOOR, 20_000)).isGreaterThan(MOST_OF_THE_GAIN);
    assertThat(shareAfter(IGNORE_FLOOR, 10_000)).isGreaterThan(0.99);
  }

  @ParameterizedTest
  @CsvSource({"IGNORE_FLOOR, 0.985", "MEET_FLOOR, 1.12"})
  void aLevelThatRisesAndFallsIsNotTakenForAGain(BuyerModel answer, double least) {
    buyers.level = auction -> Math.exp(0.5 * Math.sin(auction / 4000.0));

    assertThat(shareOfNoFloor(buyers.play(model, answer, 80_000))).isGreaterThan(least);
  }

  @ParameterizedTest
  @CsvSource({
    "IGNORE_FLOOR, 0.4, 0.98",
    "IGNORE_FLOOR, 2.5, 0.98",
    "MEET_FLOOR, 0.4, 1.14",
    "MEET_FLOOR, 2.5, 1.14"
  })
  void recoversFromAShiftOfAllValues(BuyerModel answer, double factor, double least) {
    buyers.level = auction -> auction < 40_000 ? 1 : factor;

    assertThat(shareAfter(answer, 42_000)).isGreaterThan(least);
  }

  @ParameterizedTest
  @CsvSource({"IGNORE_FLOOR, 0.985", "MEET_FLOOR, 1.16"})
  void isNotMisledWhenHalfOfTheSalesLackWhatWasPaid(BuyerModel answer, double least) {
    Random random = new Random(1);
    buyers.report = full -> random.nextBoolean() ? full : Outcome.of(full.price(), full.sold());

    assertThat(shareAfter(answer, 20_000)).isGreaterThan(least);
  }

  @ParameterizedTest
  @CsvSource({"IGNORE_FLOOR, 0.985", "MEET_FLOOR, 1.14"})
  void anOldSegmentSwitchesOnceItsSalesSayWhatWasPaid(BuyerModel answer, double least) {
    buyers.report = full -> Outcome.of(full.price(), full.sold());
    buyers.play(model, answer, 50_000);
    assertThat(model.pricesAuctions()).isFalse();

    buyers.report = full -> full;

    assertThat(shareAfter(answer, 3000)).isGreaterThan(least);
    assertThat(model.pricesAuctions()).isTrue();
  }

  @Test
  void postsPricesAgainWhenSalesStopSayingWhatWasPaid() {
    buyers.play(model, IGNORE_FLOOR, 5000);

    buyers.market.play(model, LOG_NORMAL, 6000);

    assertThat(model.pricesAuctions()).isFalse();
    assertThat(SyntheticBuyers.share(buyers.market.play(model, LOG_NORMAL, 4000)))
        .isGreaterThan(0.54);
  }

  @Test
  void salesThatPayExactlyTheirFloorArePostedPrices() {
    FirstPriceBuyers twin = new FirstPriceBuyers("min: 0, max: 500, tick: 0.01");
    buyers.report =
        full -> new Outcome(full.price(), full.sold(), Double.NaN, full.sold() ? full.price() : 0);
    twin.report = full -> Outcome.of(full.price(), full.sold());

    assertThat(buyers.play(model, MEET_FLOOR, 2000))
        .isEqualTo(twin.play(twin.newModel(), MEET_FLOOR, 2000));
  }

  @Test
  void turnsAwayBidsThatAreWorthLessThanTheFallback() {
    FirstPriceBuyers withFallback = new FirstPriceBuyers("min: 0, max: 500, fallback: 22");
    Model learner = withFallback.newModel();
    withFallback.play(learner, IGNORE_FLOOR, 20_000);

    List<Auction> auctions = withFallback.play(learner, IGNORE_FLOOR, 10_000);

    double best = auctions.stream().mapToDouble(one -> Math.max(22, one.unflooredBid())).sum();
    assertThat(revenue(auctions, 22) / best).isGreaterThan(0.98);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 2, 6, 10, 18})
  void aLogOfFixedFloorsGivesAWarmStart(double loggedFloor) {
    buyers.play(model, MEET_FLOOR, 5000, loggedFloor);

    Features cheap = buyers.market.impression(0, 0.5, 0);
    Features dear = buyers.market.impression(7, 0.5, 0);
    assertThat(model.expectedPaid(dear, loggedFloor) / model.expectedPaid(cheap, loggedFloor))
        .isBetween(1.8, 4.0);
    assertThat(shareAfter(MEET_FLOOR, 2000)).isGreaterThan(1.12);
  }

  @Test
  void expectsWhatAuctionsGoOnToPay() {
    buyers.play(model, MEET_FLOOR, 30_000);
    Features features = buyers.market.impression(4, 0.5, 0);
    double median = 20 * Math.exp(0.15 * 4 + 0.25);

    assertThat(model.expectedPaid(features, 0)).isCloseTo(0.523 * median, withinPercentage(6));
    assertThat(model.expectedPaid(features, 0.76 * median))
        .isCloseTo(0.634 * median, withinPercentage(6));
    assertThat(model.expectedPaid(features, 4 * median)).isLessThan(0.01 * median);
  }

  @Test
  void aModelReloadedAgainAndAgainLearnsBitForBitLikeOneThatNeverWas() {
    FirstPriceBuyers twin = new FirstPriceBuyers("min: 0, max: 500, tick: 0.01");
    Model reloaded = twin.newModel();
    for (int round = 0; round < 60; round++) {
      BuyerModel answer = round < 30 ? MEET_FLOOR : IGNORE_FLOOR;
      reloaded = twin.market.policy.load(reloaded.save(reloaded.parts()));

      assertThat(twin.play(reloaded, answer, 101)).isEqualTo(buyers.play(model, answer, 101));
    }
    assertThat(reloaded.save(reloaded.parts()))
        .containsExactlyElementsOf(model.save(model.parts()));
  }

  @ParameterizedTest
  @CsvSource({
    "1, 500, 0.25, 0",
    "0, 1e-6, 0, 0",
    "5, 5, 0, 0",
    "1e-30, 1e30, 0, 0",
    "0, 10, 2, 50"
  })
  void anyAmountsPaidLeaveFloorsWithinTheRules(
      double min, double max, double tick, double fallback) {
    SyntheticBuyers market =
        new SyntheticBuyers(
            "", "min: %s, max: %s, tick: %s, fallback: %s".formatted(min, max, tick, fallback));
    Model learner = market.policy.newModel();
    Random random = new Random(11);
    double[] amounts = {0, Double.MIN_VALUE, min, max, max / 3, 1e300};
    for (int i = 0; i < 12_000; i++) {
      Features features = market.impression(random.nextInt(20), random.nextDouble(), i % 3);
      Offer offer = learner.offer(features, random.nextLong());
      assertThat(offer.price()).isBetween(min, max);
      assertThat(offer.saleProbability()).isBetween(0.0, 1.0);
      assertThat(learner.expectedPaid(features, max * random.nextDouble()))
          .isFinite()
          .isNotNegative();

      // Long runs of sales, of no-sales and of nonsense, first at one amount and then at any.
      boolean sold = i / 1000 % 3 == 2 ? random.nextBoolean() : i / 1000 % 3 == 0;
      double price = i % 4 == 0 ? amounts[random.nextInt(amounts.length)] : offer.price();
      double paid = amounts[i < 6000 ? 5 - i / 1000 : random.nextInt(amounts.length)];
      learner.learn(features, new Outcome(price, sold, Double.NaN, sold ? paid : 0));
    }
  }
}
