package dev.floorline.policy.adaptive;

import static dev.floorline.policy.adaptive.SyntheticBuyers.LOG_NORMAL;
import static dev.floorline.policy.adaptive.SyntheticBuyers.SPIKY;
import static dev.floorline.policy.adaptive.SyntheticBuyers.share;
import static dev.floorline.policy.adaptive.SyntheticBuyers.usualFloor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.config.FeedbackConfig.Reveal;
import dev.floorline.features.Features;
import dev.floorline.policy.Influence;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.adaptive.SyntheticBuyers.Auction;
import dev.floorline.policy.adaptive.SyntheticBuyers.Buyers;
import dev.floorline.policy.adaptive.demand.DemandModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdaptiveLearningTest {
  /** The share that a seller who knows the law earns from log-normal values with σ = 0.3. */
  private static final double CLAIRVOYANT = 0.589;

  private final SyntheticBuyers market = new SyntheticBuyers();

  @ParameterizedTest
  @ValueSource(
      strings = {
        SyntheticBuyers.PRICES,
        "min: 0, max: 500",
        "min: 0.001, max: 1000000",
        "min: 10, max: 100, tick: 1"
      })
  void nearsTheClairvoyantWithinAShortLogWhateverTheLimits(String prices) {
    SyntheticBuyers limited = new SyntheticBuyers("", prices);

    double share = share(limited.play(limited.policy.newModel(), LOG_NORMAL, 4000));

    assertThat(share).isGreaterThan(0.92 * CLAIRVOYANT);
  }

  @ParameterizedTest
  @EnumSource
  void findsMostSpikesToTheTickAndStaysUnderTheRest(Reveal reveal) {
    List<Double> ofSpike = new ArrayList<>();
    for (int seed = 0; seed < 4; seed++) {
      SyntheticBuyers ticks = new SyntheticBuyers("seed: " + seed, "min: 1, max: 500, tick: 1");
      Model model = ticks.policy.newModel();
      ticks.play(model, SPIKY, 20_000, reveal);
      for (int slot = 0; slot < SyntheticBuyers.SLOTS; slot++) {
        double floor = usualFloor(model, ticks.impression(slot, 0.5, 0));
        ofSpike.add(floor / SyntheticBuyers.listPrice(slot));
      }
    }

    assertThat(ofSpike)
        .allMatch(share -> share > 0.8 && share <= 1)
        .filteredOn(share -> share == 1)
        .hasSizeGreaterThan(ofSpike.size() / 2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void regainsItsShareWithinTenThousandOutcomesOfValuesDoublingOrHalving(boolean spiky) {
    Buyers buyers = spiky ? SPIKY : LOG_NORMAL;
    Model steady = market.trained(buyers, 180_000);
    double before = share(market.play(steady, buyers, 20_000));

    for (double factor : new double[] {2, 0.5}) {
      Model model = market.policy.load(steady.save(steady.parts()));
      market.play(model, buyers.times(factor), 5000);

      assertThat(share(market.play(model, buyers.times(factor), 5000)))
          .as("values times %s", factor)
          .isGreaterThan(0.95 * before);
    }
  }

  @Test
  void followsOneSlotWhoseSpikeMoves() {
    Model model = market.trained(SPIKY, 40_000);
    Buyers moved = (slot, size, random) -> (slot == 3 ? 0.6 : 1) * SPIKY.value(slot, size, random);

    market.play(model, moved, 15_000);

    double spike = 0.6 * SyntheticBuyers.listPrice(3);
    assertThat(usualFloor(model, market.impression(3, 0.5, 0))).isBetween(0.85 * spike, spike);
    assertThat(usualFloor(model, market.impression(6, 0.5, 0)))
        .isBetween(0.95 * SyntheticBuyers.listPrice(6), SyntheticBuyers.listPrice(6));
  }

  @Test
  void comesBackAfterBuyersWereAwayForAWhile() {
    Model model = market.trained(LOG_NORMAL, 20_000);
    market.play(model, LOG_NORMAL.times(0), 3000);

    market.play(model, LOG_NORMAL, 6000);

    assertThat(share(market.play(model, LOG_NORMAL, 4000))).isGreaterThan(0.9 * CLAIRVOYANT);
  }

  @ParameterizedTest
  @CsvSource({"0, 1, 50", "0, 5, 50", "0, 50, 50", "1, 1, 150", "500, 5, 700"})
  void floorsStayLowWhileNothingSells(int usualOutcomes, int outcomesAtOnce, int lowFrom) {
    Model model = market.trained(LOG_NORMAL.times(4), usualOutcomes);
    Features features = market.impression(0, 0.5, 0);
    double starting = usualFloor(market.policy.newModel(), features);
    Random keys = new Random(9);
    while (model.learned() < 2000) {
      List<Double> floors =
          keys.longs(outcomesAtOnce).mapToObj(key -> model.offer(features, key).price()).toList();
      if (model.learned() >= lowFrom) {
        assertThat(floors).allMatch(floor -> floor < starting / 2);
      }
      floors.forEach(floor -> model.learn(features, Outcome.of(floor, false)));
    }
    market.play(model, LOG_NORMAL, 6000);
    assertThat(share(market.play(model, LOG_NORMAL, 4000))).isGreaterThan(0.9 * CLAIRVOYANT);
  }

  @Test
  void aColdSegmentStartsNearTheMiddleOfItsLimits() {
    SyntheticBuyers cold = new SyntheticBuyers("", "min: 0.05, max: 20, tick: 0.01");
    Model model = cold.policy.newModel();
    Features features = cold.impression(0, 0.5, 0);

    assertThat(usualFloor(model, features)).isBetween(0.7, 1.4);
    assertThat(new Random(1).longs(1000).mapToObj(key -> model.offer(features, key).price()))
        .allMatch(floor -> floor < 2.5);
  }

  @Test
  void findsTheBestFloorOfUniformValues() {
    SyntheticBuyers wide = new SyntheticBuyers("", "min: 0.03, max: 80");
    Model model = wide.trained((slot, size, random) -> 10 * random.nextDouble(), 15_000);

    assertThat(
            IntStream.range(0, SyntheticBuyers.SLOTS)
                .mapToDouble(slot -> usualFloor(model, wide.impression(slot, 0.5, slot % 5)))
                .average()
                .orElseThrow())
        .isCloseTo(5, within(0.6));
  }

  @Test
  void learnsWhichSlotsGetBids() {
    Buyers buyers =
        (slot, size, random) ->
            random.nextDouble() < (slot < 4 ? 0.1 : 0.6) ? LOG_NORMAL.value(slot, size, random) : 0;
    Model model = market.trained(buyers, 40_000);

    double[] chances = new double[SyntheticBuyers.SLOTS];
    Arrays.setAll(chances, slot -> model.saleProbability(market.impression(slot, 0.5, 0), 1));
    assertThat(Arrays.stream(chances, 0, 4).sum() / 4).isCloseTo(0.1, within(0.05));
    assertThat(Arrays.stream(chances, 4, 8).sum() / 4).isCloseTo(0.6, within(0.1));
  }

  @Test
  void switchesCurvesOnOnlyForTheFieldThatHasSpikes() {
    DemandModel spiky = ((AdaptiveModel) market.trained(SPIKY, 20_000)).demand;
    DemandModel plain = ((AdaptiveModel) market.trained(LOG_NORMAL, 20_000)).demand;

    assertThat(spiky.hasCurves(0)).as("slot").isTrue();
    assertThat(spiky.hasCurves(2)).as("user").isFalse();
    assertThat(plain.predict(market.impression(0, 0.5, 0)).isRough()).isFalse();
  }

  @Test
  void earnsWhereMostImpressionsGetNoBid() {
    Buyers few =
        (slot, size, random) -> random.nextInt(5) > 0 ? 0 : LOG_NORMAL.value(slot, size, random);
    Model model = market.trained(few, 10_000);

    assertThat(share(market.play(model, few, 10_000))).isGreaterThan(0.75 * CLAIRVOYANT);
  }

  @ParameterizedTest
  @EnumSource
  void predictsItsOwnSaleRate(Reveal reveal) {
    List<Auction> auctions = market.play(market.policy.newModel(), LOG_NORMAL, 10_000, reveal);

    double predicted = auctions.stream().mapToDouble(a -> a.offer().saleProbability()).sum();
    double sold = auctions.stream().filter(Auction::sold).count();
    assertThat(predicted / auctions.size()).isCloseTo(sold / auctions.size(), within(0.03));
  }

  @ParameterizedTest
  @EnumSource(names = {"ON_SALE", "ALWAYS"})
  void revealedBidsGiveTheTrueCurveAboveAndBelowAFixedFloor(Reveal reveal) {
    Model model = market.policy.newModel();
    Features features = market.impression(0, 0.5, 0);
    Random random = new Random(3);
    for (int i = 0; i < 4000; i++) {
      double value = 50 * Math.exp(0.4 * random.nextGaussian());
      model.learn(features, new Outcome(50, value >= 50, reveal.revealedValue(value, value >= 50)));
    }

    // Were only the revealed bids counted, these would be 1 and 0.32 under on-sale.
    assertThat(model.saleProbability(features, 50)).isCloseTo(0.5, within(0.04));
    assertThat(model.saleProbability(features, 50 * Math.exp(0.4))).isCloseTo(0.159, within(0.04));
    if (reveal == Reveal.ALWAYS) {
      assertThat(model.saleProbability(features, 50 / Math.exp(0.4)))
          .isCloseTo(0.841, within(0.04));
    }
  }

  @Test
  void learnsFromFloorsThatSomeoneElseSet() {
    Model model = market.policy.newModel();
    Random random = new Random(5);
    for (int i = 0; i < 10_000; i++) {
      int slot = random.nextInt(SyntheticBuyers.SLOTS);
      double size = random.nextDouble();
      double floor = i % 10 == 0 ? 0 : i % 10 == 1 ? 1e6 : 120 * random.nextDouble();
      boolean sold = LOG_NORMAL.value(slot, size, random) >= floor;
      model.learn(market.impression(slot, size, i % 5), Outcome.of(floor, sold));
    }

    assertThat(share(market.play(model, LOG_NORMAL, 2000))).isGreaterThan(0.93 * CLAIRVOYANT);
  }

  @Test
  void aFallbackRaisesTheFloorToTheBestOneGivenIt() {
    Buyers uniform = (slot, size, random) -> 100 * random.nextDouble();
    SyntheticBuyers withFallback =
        new SyntheticBuyers("", SyntheticBuyers.PRICES + ", fallback: 60");

    List<Double> floors =
        SyntheticBuyers.prices(withFallback.play(withFallback.policy.newModel(), uniform, 20_000));

    // (p − 60)(1 − p/100) peaks at 4, for a floor of 80. Ignoring the fallback would gain nothing.
    assertThat(floors).allMatch(floor -> floor >= 60);
    assertThat(
            floors.stream()
                .skip(10_000)
                .mapToDouble(floor -> (floor - 60) * Math.max(0, 1 - floor / 100))
                .average()
                .orElseThrow())
        .isGreaterThan(0.85 * 4);
  }

  @Test
  void namesTheFeaturesThatMoveThePrice() {
    Buyers buyers =
        (slot, size, random) ->
            40 * Math.exp((slot == 2 ? 1 : 0) - size + 0.2 * random.nextGaussian());

    List<Influence> strongest = market.trained(buyers, 3000).strongest(2);

    assertThat(strongest).extracting(Influence::feature).containsExactly("slot=s2", "size");
    assertThat(strongest.get(0).weight()).isPositive();
    assertThat(strongest.get(1).weight()).isNegative();
  }
}
