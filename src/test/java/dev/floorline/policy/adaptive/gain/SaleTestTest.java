package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Experiments.SPREAD;
import static dev.floorline.policy.adaptive.gain.Experiments.impression;
import static dev.floorline.policy.adaptive.gain.Experiments.separated;
import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SaleTestTest {
  private static final NormalDistribution NORMAL = new NormalDistribution();

  private final Random random = new Random(8);

  private static double withOdds(double chance, double factor) {
    return factor * chance / (1 - chance + factor * chance);
  }

  /** The outcomes up to the first alarm, when the odds are this function of the relative floor. */
  private int untilAlarm(SaleTest test, DoubleUnaryOperator odds, int most) {
    for (int count = 1; count < most; count++) {
      double u = random.nextDouble(-1.5, 1.5);
      double chance = NORMAL.cumulativeProbability(-u);
      boolean sold = random.nextDouble() < withOdds(chance, odds.applyAsDouble(u));
      if (test.hasChanged(u, chance, sold, DEFAULTS)) {
        return count;
      }
    }
    return most;
  }

  /** The outcomes that Page's test needs if it knows the true chances before and after a change. */
  private int idealDelay(double factor) {
    double sum = 0;
    double lowest = 0;
    int count = 0;
    for (; sum - lowest < Math.log(DEFAULTS.responseThreshold()); count++) {
      double before = NORMAL.cumulativeProbability(random.nextDouble(-1.5, 1.5));
      double after = withOdds(before, factor);
      sum += Math.log(random.nextDouble() < after ? after / before : (1 - after) / (1 - before));
      lowest = Math.min(lowest, sum);
    }
    return count;
  }

  @ParameterizedTest
  @ValueSource(doubles = {4, 0.25})
  void aChangeOfTheOddsIsFoundAboutAsSoonAsByAnIdealTest(double factor) {
    int[] delays = new int[61];
    int[] ideal = new int[delays.length];
    for (int run = 0; run < delays.length; run++) {
      SaleTest test = new SaleTest();
      untilAlarm(test, u -> 1, 3000);
      delays[run] = untilAlarm(test, u -> factor, 3000);
      ideal[run] = idealDelay(factor);
    }
    Arrays.sort(delays);
    Arrays.sort(ideal);

    assertThat((double) delays[30] / ideal[30]).isBetween(0.85, 1.4);
  }

  @Test
  void predictionsThatAreRightRaiseNoAlarm() {
    assertThat(untilAlarm(new SaleTest(), u -> 1, 30_000)).isEqualTo(30_000);
  }

  @Test
  void predictionsThatAreOffInALastingWayRaiseNoAlarm() {
    DoubleUnaryOperator odds = u -> u < 0 ? 2.5 : 1.5;

    assertThat(untilAlarm(new SaleTest(), odds, 30_000)).isEqualTo(30_000);
  }

  @Test
  void aChangeOnOneSiteGivesThatSiteACurveAndSparesTheSegment() {
    GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);
    for (int i = 0; i < 12_000; i++) {
      int site = random.nextInt(10);
      Context context = estimator.admit(impression(site, 0));
      boolean sold = random.nextDouble() < (site == 3 && i > 10_000 ? 0.9 : 0.5);

      assertThat(estimator.testSales(context, 0, 0.5, sold)).isFalse();
    }

    assertThat(separated(estimator)).extracting(SliceSummary::label).containsExactly("3");
  }
}
