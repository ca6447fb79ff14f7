package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.DenseAlgebra.basis;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.column;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.distance;
import static dev.floorline.policy.adaptive.gain.Spline.SIZE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;

class SplineTest {
  private final Random random = new Random(1);

  @Test
  void theRegressorsFollowTheRecursionOfCoxAndDeBoor() {
    for (double u = -4; u < 3; u += 0.013) {
      assertThat(distance(column(Spline.regressors(u)), basis(u))).as("at %s", u).isLessThan(1e-12);
    }
  }

  @Test
  void theLowestFloorHasNoRegressors() {
    assertThat(Spline.regressors(Double.NaN)).containsOnly(0);
  }

  @Test
  void thePeakBesideTheLargestCoefficientIsThatOfAFineSearch() {
    for (int knot = 0; knot < SIZE; knot++) {
      double[] coefficients = random.doubles(SIZE).toArray();
      coefficients[knot] = 1.1;
      double centre = -3 + 0.55 * knot;
      double best = centre;
      for (double u = Math.max(-3, centre - 0.275); u < Math.min(1.95, centre + 0.275); u += 1e-3) {
        best = basis(u).minus(basis(best)).dot(column(coefficients)) > 0 ? u : best;
      }

      assertThat(Spline.peakNear(coefficients, knot)).isCloseTo(best, within(2e-3));
    }
  }
}
