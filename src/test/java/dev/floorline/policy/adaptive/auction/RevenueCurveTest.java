package dev.floorline.policy.adaptive.auction;

import static dev.floorline.policy.adaptive.auction.RevenueCurve.POINTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import java.util.Random;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class RevenueCurveTest {
  private static final AuctionHyperparameters TUNING = AuctionHyperparameters.DEFAULTS;
  private static final double SPREAD = 0.5;

  private final RevenueCurve curve = new RevenueCurve(TUNING);
  private final Random random = new Random(6);

  /** The gains' covariance, from their responses to each standard normal number. */
  private static SimpleMatrix covariance(GainPosterior gains) {
    SimpleMatrix root = new SimpleMatrix(POINTS, GainPosterior.DIMENSIONS);
    for (int i = 0; i < GainPosterior.DIMENSIONS; i++) {
      double[] unit = new double[GainPosterior.DIMENSIONS];
      unit[i] = 1;
      for (int point = 0; point < POINTS; point++) {
        root.set(point, i, gains.sample(point, unit) - gains.means[point]);
      }
    }
    return root.mult(root.transpose());
  }

  @Test
  void thePosteriorIsThatOfADenseGaussianProcess() {
    GainPosterior prior = new GainPosterior(curve, SPREAD, TUNING);
    for (int i = 0; i < 500; i++) {
      double point = i % 3 == 0 ? Double.NaN : (POINTS - 1) * random.nextDouble();
      curve.learn(point, random.nextDouble(), 1, prior.means);
    }
    SimpleMatrix information = new SimpleMatrix(POINTS, POINTS);
    for (int i = 0; i < POINTS * POINTS; i++) {
      int row = Math.max(i / POINTS, i % POINTS);
      int lower = row * (row + 1) / 2 + Math.min(i / POINTS, i % POINTS);
      information.set(i, curve.information[lower] / curve.noiseVariance());
    }
    SimpleMatrix kernel = covariance(prior);
    SimpleMatrix system = SimpleMatrix.identity(POINTS).plus(kernel.mult(information));
    SimpleMatrix moments = new SimpleMatrix(curve.moments).divide(curve.noiseVariance());
    SimpleMatrix mean = system.solve(new SimpleMatrix(prior.means).plus(kernel.mult(moments)));

    GainPosterior posterior = new GainPosterior(curve, SPREAD, TUNING);

    assertThat(new SimpleMatrix(posterior.means).minus(mean).elementMaxAbs()).isLessThan(1e-9);
    assertThat(covariance(posterior).minus(system.solve(kernel)).elementMaxAbs()).isLessThan(1e-9);
  }

  @Test
  void aRiseOfTheLevelThatComesWithMoreFloorsIsNoGain() {
    double[] gains = new double[POINTS];
    gains[4] = -0.1;
    for (int i = 0; i < 40_000; i++) {
      double time = i / 40_000.0;
      boolean floored = random.nextDouble() < time;
      double reward = 1 + time + (floored ? -0.1 : 0) + 0.3 * random.nextGaussian();
      curve.learn(floored ? 4 : Double.NaN, reward, 1, gains);
    }

    // The plain difference of the two averages is +0.23.
    assertThat(new GainPosterior(curve, SPREAD, TUNING).means[4]).isCloseTo(-0.1, within(0.01));
    assertThat(curve.noiseVariance()).isCloseTo(0.09, within(0.005));
  }
}
