package dev.floorline.policy.adaptive;

import static dev.floorline.policy.adaptive.SyntheticBuyers.LOG_NORMAL;
import static dev.floorline.policy.adaptive.SyntheticBuyers.SPIKY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.config.BadInputException;
import dev.floorline.config.FeedbackConfig.Reveal;
import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.policy.Offer;
import dev.floorline.policy.Outcome;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdaptiveContractTest {
  private static List<Double> floors(String settings) {
    SyntheticBuyers market = new SyntheticBuyers(settings, SyntheticBuyers.PRICES);
    return SyntheticBuyers.prices(market.play(market.policy.newModel(), LOG_NORMAL, 500));
  }

  @Test
  void theSeedAloneDecidesTheFloors() {
    assertThat(floors("seed: 4")).isEqualTo(floors("seed: 4")).isNotEqualTo(floors("seed: 5"));
  }

  @ParameterizedTest
  @CsvSource({"0.001, 1, NEVER", "7.3, 0, NEVER", "1000000, 0.05, ON_SALE", "0.37, 0, ALWAYS"})
  void anotherCurrencyUnitChangesNothingButTheUnit(
      BigDecimal unit, BigDecimal tick, Reveal reveal) {
    List<Double> plain = floorsIn(BigDecimal.ONE, tick, reveal);
    List<Double> scaled = floorsIn(unit, tick, reveal);

    for (int i = 0; i < plain.size(); i++) {
      assertThat(scaled.get(i) / unit.doubleValue())
          .isCloseTo(plain.get(i), withinPercentage(1e-9));
    }
  }

  private static List<Double> floorsIn(BigDecimal unit, BigDecimal tick, Reveal reveal) {
    SyntheticBuyers market =
        new SyntheticBuyers(
            "",
            "min: %s, max: %s, tick: %s, fallback: %s"
                .formatted(
                    unit, unit.multiply(new BigDecimal(500)), unit.multiply(tick), unit.add(unit)));
    SyntheticBuyers.Buyers buyers = LOG_NORMAL.times(unit.doubleValue());
    return SyntheticBuyers.prices(market.play(market.policy.newModel(), buyers, 5000, reveal));
  }

  @Test
  void offeringChangesNothingAndIsSafeFromManyThreads() {
    SyntheticBuyers market = new SyntheticBuyers();
    Model model = market.trained(SPIKY, 3000);
    List<byte[]> before = model.save(model.parts());

    List<Offer> alone = offers(market, model, LongStream.range(0, 5000));

    assertThat(offers(market, model, LongStream.range(0, 5000).parallel())).isEqualTo(alone);
    assertThat(model.save(model.parts())).containsExactlyElementsOf(before);
  }

  private static List<Offer> offers(SyntheticBuyers market, Model model, LongStream keys) {
    return keys.mapToObj(key -> model.offer(market.impression((int) key % 10, 0.3, key % 7), key))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 40, 5000})
  void theChanceOfASaleFallsWithPriceAndIsTheOneOffered(int learned) {
    SyntheticBuyers market = new SyntheticBuyers();
    Model model = market.trained(SPIKY, learned);

    for (int slot = 0; slot <= SyntheticBuyers.SLOTS; slot++) {
      Features features = market.impression(slot, 0.5, 1);
      double previous = model.saleProbability(features, 0);
      for (double price = 0.5; price < 1000; price *= 1.02) {
        double chance = model.saleProbability(features, price);
        assertThat(chance).isBetween(0.0, previous + 1e-12);
        previous = chance;
      }
      for (long key = 0; key < 200; key++) {
        Offer offer = model.offer(features, key);
        assertThat(offer.saleProbability())
            .isEqualTo(model.saleProbability(features, offer.price()));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1, 500, 0.25, 0",
    "0, 1e-6, 0, 0",
    "5, 5, 0, 0",
    "99, 100, 1, 0",
    "1e-30, 1e30, 0, 0",
    "1, 10, 3, 50"
  })
  void anyOutcomesLeaveFloorsWithinTheRules(double min, double max, double tick, double fallback) {
    SyntheticBuyers market =
        new SyntheticBuyers(
            "", "min: %s, max: %s, tick: %s, fallback: %s".formatted(min, max, tick, fallback));
    Model model = market.policy.newModel();
    Random random = new Random(11);
    double[] amounts = {0, Double.MIN_VALUE, min, max, max / 3, 1e300};
    for (int i = 0; i < 9000; i++) {
      Features features = market.impression(random.nextInt(20), random.nextDouble(), i % 3);
      Offer offer = model.offer(features, random.nextLong());
      assertThat(offer.price()).isBetween(min, max);
      assertThat(tick == 0 ? 0 : offer.price() % tick).isZero();
      assertThat(offer.saleProbability()).isBetween(0.0, 1.0);

      // Long runs of sales, of no-sales and of nonsense.
      boolean sold = i / 1500 % 3 == 2 ? random.nextBoolean() : i / 1500 % 3 == 0;
      double price = i % 4 == 0 ? amounts[random.nextInt(amounts.length)] : offer.price();
      double value = i > 4500 && i % 3 == 0 ? amounts[random.nextInt(amounts.length)] : Double.NaN;
      model.learn(features, new Outcome(price, sold, value));
    }
  }

  @Test
  void aFirstSaleRaisesTheFloorAndAFirstNoSaleLowersIt() {
    SyntheticBuyers market = new SyntheticBuyers();
    Features features = market.impression(0, 0.5, 0);
    Model afterSale = market.policy.newModel();
    Model afterNoSale = market.policy.newModel();
    double first = afterSale.offer(features, 1).price();

    afterSale.learn(features, Outcome.of(first, true));
    afterNoSale.learn(features, Outcome.of(first, false));

    assertThat(afterSale.offer(features, 2).price()).isGreaterThan(first);
    assertThat(afterNoSale.offer(features, 2).price()).isLessThan(first);
  }

  @Test
  void refusesAConfigWithoutAHighestFloor() {
    assertThatThrownBy(() -> new SyntheticBuyers("", "min: 1"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("needs prices.max");
  }
}
