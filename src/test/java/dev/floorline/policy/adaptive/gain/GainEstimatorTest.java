package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Experiments.NO_SLICES;
import static dev.floorline.policy.adaptive.gain.Experiments.PLAIN;
import static dev.floorline.policy.adaptive.gain.Experiments.SPREAD;
import static dev.floorline.policy.adaptive.gain.Experiments.hill;
import static dev.floorline.policy.adaptive.gain.Experiments.impression;
import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import dev.floorline.policy.adaptive.tuning.Constants;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GainEstimatorTest {
  /** Nothing is forgotten, and the posterior is renewed after every outcome. */
  private static final AuctionHyperparameters EXACT = lasting(0);

  private static final GainPrior PRIOR = new GainPrior(SPREAD, DEFAULTS);
  private static final NormalDistribution NORMAL = new NormalDistribution();

  private final Random random = new Random(5);

  private static AuctionHyperparameters lasting(double solveEvery) {
    return Constants.with(
            Map.of(
                "recentBids", 1e9,
                "gainMemory", 1e18,
                "earlyGainForgetting", 0.0,
                "solveEvery", solveEvery))
        .auction();
  }

  @Test
  void aSegmentAloneIsTheBatchRegressionWithALevelForEachStratum() {
    GainEstimator estimator = new GainEstimator(EXACT, SPREAD);
    BatchRegression oracle = new BatchRegression(1, 3);
    for (int i = 0; i < 1500; i++) {
      int group = random.nextInt(3);
      double fallback = random.nextDouble(0.26, 0.44); // These fall into one stratum.
      double weight = random.nextDouble(0.2, 1);
      double u = Experiments.floor(random, 0.2 + 0.3 * group);
      double paid = group + hill(u, 0.2) + random.nextGaussian(0, 0.3 / Math.sqrt(weight));
      double unsold = Double.isNaN(u) ? 0 : NORMAL.cumulativeProbability(u);
      Conditions conditions = new Conditions(SPREAD, fallback, -9, 9, group);

      double earned = paid + unsold * fallback;
      estimator.learn(estimator.admit(NO_SLICES), conditions, u, earned - fallback, weight);
      oracle.add(group, u, paid, weight);
    }

    oracle.solve(PRIOR, estimator.noise(), 1);
    Gains gains = estimator.gains(estimator.find(NO_SLICES), Conditions.of(SPREAD, 0.3));
    for (double u = -3; u < 2; u += 0.25) {
      double expected = oracle.mean(u) + 0.3 * NORMAL.cumulativeProbability(u);
      assertThat(gains.mean(u)).isCloseTo(expected, within(1e-4));
      assertThat(gains.deviation(u)).isCloseTo(oracle.deviation(u), withinPercentage(0.1));
    }
  }

  @Test
  void theNoiseAndTheRewardAtTheLowestFloorAreThoseOfTheMarket() {
    GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);
    for (int i = 0; i < 20_000; i++) {
      double weight = random.nextDouble(0.2, 1);
      double u = Experiments.floor(random, 0.7);
      double reward = 0.8 + hill(u, 0.3) + random.nextGaussian(0, 0.3 / Math.sqrt(weight));
      estimator.learn(estimator.admit(NO_SLICES), PLAIN, u, reward, weight);
    }

    assertThat(estimator.noise()).isCloseTo(0.09, withinPercentage(6));
    assertThat(estimator.gains(estimator.find(NO_SLICES), PLAIN).lowestReward)
        .isCloseTo(0.8, within(0.03));
  }

  /**
   * Backfitting sees each outcome once, and a slice has no curve at first. So the means are asked
   * to lie within half of an exact standard deviation, and within a quarter in the root mean
   * square.
   */
  @Test
  void withSlicesTheGainsAreCloseToTheExactJointPosterior() {
    GainEstimator estimator = new GainEstimator(lasting(DEFAULTS.solveEvery()), SPREAD);
    BatchRegression oracle = new BatchRegression(1 + 4 + 3, 4 * 3);
    for (int i = 0; i < 40_000; i++) {
      int site = random.nextInt(4);
      int format = random.nextInt(3);
      double u = Experiments.floor(random, 0.6);
      double reward = 1 + hill(u, 0.08 * site - 0.12 * format) + random.nextGaussian(0, 0.4);
      estimator.learn(estimator.admit(impression(site, format)), PLAIN, u, reward, 1);
      oracle.add(3 * site + format, u, reward, 1, 1 + site, 5 + format);
    }
    double[] scales = {1, 0, 0, 0, 0, 0, 0, 0};
    for (int value = 0; value < 4; value++) {
      Slice[] slices = estimator.find(impression(value, value % 3)).slices;
      scales[1 + value] = slices[1].scale;
      scales[5 + value % 3] = slices[2].scale;
    }
    assertThat(scales).doesNotContain(0);
    oracle.solve(PRIOR, estimator.noise(), scales);

    List<Double> squaredErrors = new ArrayList<>();
    for (int cell = 0; cell < 12; cell++) {
      Gains gains = Experiments.gains(estimator, impression(cell / 3, cell % 3));
      int[] departures = {1 + cell / 3, 5 + cell % 3};
      for (double u = -2.5; u < 2; u += 0.5) {
        double deviation = oracle.deviation(u, departures);
        squaredErrors.add(Math.pow((gains.mean(u) - oracle.mean(u, departures)) / deviation, 2));
        // The variances of the curves are added without their negative covariances.
        assertThat(gains.deviation(u) / deviation).isBetween(1.0, 1.25);
      }
    }
    assertThat(squaredErrors).allMatch(error -> error < 0.5 * 0.5);
    assertThat(squaredErrors.stream().mapToDouble(e -> e).average().orElseThrow())
        .isLessThan(0.25 * 0.25);
  }

  /** Floors do nothing, but the better impressions earn twice as much and get most of them. */
  private void learnConfounded(GainEstimator estimator, Conditions conditions, boolean better) {
    double u = Experiments.floor(random, better ? 0.8 : 0.2);
    double reward = (better ? 2 : 1) + random.nextGaussian(0, 0.3);
    estimator.learn(estimator.admit(NO_SLICES), conditions, u, reward, 1);
  }

  /** A comparison of all floors with all lowest floors would find a gain of 0.6. */
  private static void assertNoGain(GainEstimator estimator) {
    Gains gains = Experiments.gains(estimator, NO_SLICES);
    assertThat(gains.mean(gains.bestFloor())).isCloseTo(0, within(0.03));
  }

  @ParameterizedTest
  @CsvSource({"1, -9, 0", "0, -3, 0", "0, -9, 0.01"})
  void betterInventoryUnderOtherConditionsDoesNotPassForAGain(
      int group, double least, double fallback) {
    GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);
    Conditions ofBetter = new Conditions(SPREAD, fallback, least, 9, group);
    for (int i = 0; i < 20_000; i++) {
      boolean better = random.nextBoolean();
      learnConfounded(estimator, better ? ofBetter : PLAIN, better);
    }

    assertNoGain(estimator);
  }

  @Test
  void aRiseOfTheLevelWhileFloorsSpreadDoesNotPassForAGain() {
    GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);
    for (int i = 0; i < 20_000; i++) {
      learnConfounded(estimator, PLAIN, i >= 10_000);
    }

    assertNoGain(estimator);
  }

  /** What buyers add who respond fully to a floor. The prior leaves most room for this shape. */
  private static double response(double u) {
    double atFloor = Math.exp(SPREAD * (u - SPREAD / 2)) * NORMAL.cumulativeProbability(-u);
    return Double.isNaN(u) ? 0 : atFloor + NORMAL.cumulativeProbability(u - SPREAD);
  }

  @Test
  void aBetterSliceThatGetsMoreFloorsDoesNotOverstateItsGain() {
    GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);
    for (int i = 0; i < 30_000; i++) {
      int site = random.nextInt(2);
      Context context = estimator.admit(impression(site, 0));
      double u = Experiments.floor(random, i > 10_000 ? 0.2 + 0.6 * site : 0.5);
      double reward = 1 + site + 0.4 * site * response(u) + random.nextGaussian(0, 0.3);
      estimator.learn(context, PLAIN, u, reward, 1);
    }

    for (int site = 0; site < 2; site++) {
      Gains gains = Experiments.gains(estimator, impression(site, 0));
      assertThat(gains.mean(-0.5)).isCloseTo(0.4 * site * response(-0.5), within(0.04));
    }
  }

  @Test
  void forgettingLeavesTheRegressionOnOutcomesWithLessWeight() {
    GainEstimator estimator = new GainEstimator(EXACT, SPREAD);
    BatchRegression oracle = new BatchRegression(1, 1);
    for (int i = 0; i < 1000; i++) {
      double u = Experiments.floor(random, 0.5);
      double reward = 1 + hill(u, 0.3) + random.nextGaussian(0, 0.3);
      estimator.learn(estimator.admit(NO_SLICES), PLAIN, u, reward, 1);
      oracle.add(0, u, reward, 0.05);
    }

    estimator.forget(0.05);

    oracle.solve(PRIOR, estimator.noise(), 1);
    Gains gains = Experiments.gains(estimator, NO_SLICES);
    assertThat(gains.mean(-0.5)).isCloseTo(oracle.mean(-0.5), within(1e-4));
    assertThat(gains.deviation(-0.5)).isCloseTo(oracle.deviation(-0.5), withinPercentage(0.1));
    assertThat(estimator.age()).isEqualTo(DEFAULTS.restartBids());
  }
}
