package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.DenseAlgebra.symmetric;
import static dev.floorline.policy.adaptive.gain.Experiments.PLAIN;
import static dev.floorline.policy.adaptive.gain.Experiments.SPREAD;
import static dev.floorline.policy.adaptive.gain.Experiments.hill;
import static dev.floorline.policy.adaptive.gain.Experiments.impression;
import static dev.floorline.policy.adaptive.gain.Experiments.separated;
import static dev.floorline.policy.adaptive.gain.Spline.SIZE;
import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import org.hipparchus.distribution.multivariate.MultivariateNormalDistribution;
import org.hipparchus.random.Well19937c;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PoolingTest {
  private static final int SITES = 30;

  private final Random random = new Random(6);
  private final GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);

  /** Learns outcomes whose gains depart from a common curve by a function of site and floor. */
  private void learn(int count, DoubleBinaryOperator departure) {
    for (int i = 0; i < count; i++) {
      int site = random.nextInt(SITES);
      double u = Experiments.floor(random, 0.6);
      double reward =
          1 + hill(u, 0.1) + departure.applyAsDouble(site, u) + random.nextGaussian(0, 0.3);
      estimator.learn(estimator.admit(impression(site, random.nextInt(3))), PLAIN, u, reward, 1);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.8})
  void theScaleOfDeparturesThatAreDrawnFromThePriorIsRecovered(double scale) {
    MultivariateNormalDistribution law =
        new MultivariateNormalDistribution(
            new Well19937c(6),
            new double[SIZE],
            symmetric(new GainPrior(SPREAD, DEFAULTS).covariance).scale(scale * scale).toArray2());
    double[][] departures = law.sample(SITES);

    learn(40_000, (site, u) -> Spline.dot(departures[(int) site], Spline.regressors(u)));

    double[] scales = new double[SITES];
    Arrays.setAll(scales, site -> estimator.find(impression(site, 0)).slices[1].scale);
    Arrays.sort(scales);
    // Thirty draws give a scale with a standard error of about 15%. With these floors, tr(CACA) is
    // 0.87 · tr(CA)² and not the half that is assumed, which makes the estimate 1.3 times as large.
    assertThat(scales[SITES / 2] / scale).isBetween(0.8, 1.7);
    assertThat(separated(estimator)).extracting(SliceSummary::field).containsOnly(0);
  }

  @Test
  void anEvenMarketStaysPooled() {
    for (int review = 0; review < 30; review++) {
      learn(1500, (site, u) -> 0);

      assertThat(separated(estimator)).isEmpty();
    }
    assertThat(estimator.summaries()).hasSizeGreaterThan(SITES);
  }

  @Test
  void oneSiteThatStandsOutGetsALargerScaleThanItsField() {
    learn(40_000, (site, u) -> site == 7 ? hill(u, 0.2) : 0);

    float usual = estimator.find(impression(8, 0)).slices[1].scale;
    assertThat(estimator.find(impression(7, 0)).slices[1].scale).isGreaterThan(2 * usual);
    assertThat(Experiments.gains(estimator, impression(7, 0)).mean(-0.5)).isBetween(0.2, 0.33);
    assertThat(Experiments.gains(estimator, impression(8, 0)).mean(-0.5))
        .isCloseTo(0.1, within(0.04));
  }

  @Test
  void oneHugeRewardSeparatesNoSlice() {
    learn(10_000, (site, u) -> 0);
    estimator.learn(estimator.admit(impression(7, 0)), PLAIN, 1.5, 100, 1);

    for (int review = 0; review < 5; review++) {
      learn(1500, (site, u) -> 0);

      assertThat(separated(estimator)).isEmpty();
    }
  }

  @Test
  void slicesArePooledAgainOnceTheirDifferencesAreForgotten() {
    learn(15_000, (site, u) -> hill(u, site % 2 == 0 ? 0.15 : -0.15));
    assertThat(separated(estimator)).hasSizeGreaterThanOrEqualTo(SITES);

    estimator.forget(0.01);
    learn(30_000, (site, u) -> 0);

    assertThat(separated(estimator)).isEmpty();
  }
}
