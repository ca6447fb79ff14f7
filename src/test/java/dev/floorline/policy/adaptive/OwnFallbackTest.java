package dev.floorline.policy.adaptive;

import static dev.floorline.policy.adaptive.SyntheticBuyers.LOG_NORMAL;
import static dev.floorline.policy.adaptive.SyntheticBuyers.PRICES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.policy.Offer;
import dev.floorline.policy.Outcome;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Posted prices for impressions that say what they earn if unsold. */
class OwnFallbackTest {
  /**
   * Bids are uniform up to 100 and fallbacks f up to 70. A floor p gains (p − f)(1 − p/100) from a
   * bid, which peaks at (100 − f)²/400.
   */
  @ParameterizedTest
  @CsvSource({"0, 1, 0.93", "80, 1, 0.93", "0, 0.2, 0.88"})
  void eachFloorNearsTheBestOneForItsFallback(double configured, double bidChance, double least) {
    SyntheticBuyers market = new SyntheticBuyers("", PRICES + ", fallback: " + configured);
    Model model = market.policy.newModel();
    Random random = new Random(3);
    double gained = 0;
    double best = 0;
    for (int i = 0; i < 40_000; i++) {
      Features features = market.impression(random.nextInt(8), random.nextDouble(), 0);
      double fallback = 70 * random.nextDouble();
      double floor = model.offer(features, fallback, random.nextLong()).price();
      boolean sold = random.nextDouble() < bidChance && 100 * random.nextDouble() >= floor;
      model.learn(features, Outcome.of(floor, sold).withFallback(fallback));
      if (i >= 20_000) {
        gained += (floor - fallback) * Math.max(0, 1 - floor / 100);
        best += (100 - fallback) * (100 - fallback) / 400;
      }
    }

    assertThat(gained / best).isGreaterThan(least);
  }

  @Test
  void theConfiguredAmountGivesTheSameOffersAsNone() {
    SyntheticBuyers market = new SyntheticBuyers("", PRICES + ", fallback: 25");
    Model model = market.trained(LOG_NORMAL, 500);
    Features features = market.impression(3, 0.5, 0);

    for (long key = 0; key < 2000; key++) {
      assertThat(model.offer(features, 25, key)).isEqualTo(model.offer(features, key));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, Double.MIN_VALUE, 0.5, 40, 499.999, 500, 1e12})
  void onlyProbesLieUnderAFallbackThatTheLimitsAllow(double fallback) {
    SyntheticBuyers market = new SyntheticBuyers();
    Model model = market.trained(LOG_NORMAL, 500);
    Features features = market.impression(3, 0.5, 0);

    for (long key = 0; key < 2000; key++) {
      Offer offer = model.offer(features, fallback, key);
      if (offer.price() != 1) {
        assertThat(offer.price()).isBetween(Math.min(500, Math.max(1, fallback)), 500.0);
      }
      assertThat(offer.saleProbability()).isBetween(0.0, 1.0);
      assertThat(offer.expectedRevenue()).isGreaterThan(0.99 * fallback);
    }
  }
}
