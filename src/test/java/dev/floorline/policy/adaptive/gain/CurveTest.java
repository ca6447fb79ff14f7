package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.DenseAlgebra.basis;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.column;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.distance;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.entries;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.symmetric;
import static dev.floorline.policy.adaptive.gain.Experiments.SPREAD;
import static dev.floorline.policy.adaptive.gain.Spline.SIZE;
import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

/** The oracle conditions a Gaussian process on all outcomes, and so forms no normal equations. */
class CurveTest {
  private static final int OUTCOMES = 40;
  private static final double SCALE = 0.7;
  private static final double NOISE = 0.2;

  private final Random random = new Random(3);
  private final Curve curve = new Curve();
  private final SimpleMatrix mean;
  private final SimpleMatrix covariance;

  CurveTest() {
    GainPrior prior = new GainPrior(SPREAD, DEFAULTS);
    SimpleMatrix design = SimpleMatrix.random_DDRM(OUTCOMES, SIZE, -1, 1, random);
    SimpleMatrix responses = SimpleMatrix.random_DDRM(OUTCOMES, 1, -1, 1, random);
    SimpleMatrix otherCurve = SimpleMatrix.random_DDRM(SIZE, 1, -0.2, 0.2, random);
    double[] weights = random.doubles(OUTCOMES, 0.1, 1).toArray();
    for (int i = 0; i < OUTCOMES; i++) {
      curve.add(entries(design.getRow(i)), responses.get(i), 2 * weights[i]);
    }
    curve.keep(0.5);
    SimpleMatrix byOther = design.mult(otherCurve);
    SimpleMatrix explained = design.transpose().mult(SimpleMatrix.diag(weights)).mult(byOther);
    curve.solve(prior.mean, prior, SCALE, NOISE, entries(explained));

    SimpleMatrix before = symmetric(prior.covariance).scale(SCALE * SCALE);
    SimpleMatrix withOutcomes = before.mult(design.transpose());
    SimpleMatrix noise = SimpleMatrix.diag(weights).invert().scale(NOISE);
    SimpleMatrix gain = withOutcomes.mult(design.mult(withOutcomes).plus(noise).invert());
    SimpleMatrix surprise = responses.minus(byOther).minus(design.mult(column(prior.mean)));
    mean = column(prior.mean).plus(gain.mult(surprise));
    covariance = before.minus(gain.mult(withOutcomes.transpose()));
  }

  @Test
  void theMeanIsThatOfTheGaussianProcess() {
    assertThat(distance(column(curve.mean), mean)).isLessThan(1e-6);
  }

  @Test
  void theVarianceAtEachFloorIsThatOfTheGaussianProcess() {
    for (double u = -3; u < 2; u += 0.3) {
      assertThat(curve.variance(Spline.Basis.of(u)))
          .isCloseTo(basis(u).dot(covariance.mult(basis(u))), withinPercentage(0.01));
    }
  }

  @Test
  void drawsHaveThePosteriorsCovarianceTimesTheSquareOfTheirWidth() {
    // A draw is linear in its normal numbers, so unit vectors give its covariance exactly.
    SimpleMatrix ofDraws = new SimpleMatrix(SIZE, SIZE);
    for (int i = 0; i < SIZE; i++) {
      float[] normals = new float[3 + SIZE];
      normals[3 + i] = 1;
      double[] draw = new double[SIZE];
      curve.addDraw(draw, normals, 3, 0.5);
      ofDraws = ofDraws.plus(column(draw).mult(column(draw).transpose()));
    }

    assertThat(distance(ofDraws, covariance.scale(0.25))).isLessThan(1e-8);
  }
}
