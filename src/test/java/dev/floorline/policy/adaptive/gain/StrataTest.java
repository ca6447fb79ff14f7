package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.DenseAlgebra.column;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.distance;
import static dev.floorline.policy.adaptive.gain.Spline.SIZE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class StrataTest {
  private final Random random = new Random(4);
  private final Strata strata = new Strata();

  /** An outcome at a random floor. */
  private record Outcome(double floor, double reward) {
    /** The regressors, and then the reward. */
    double[] row() {
      double[] row = Arrays.copyOf(Spline.regressors(floor), SIZE + 1);
      row[SIZE] = reward;
      return row;
    }
  }

  private static final Outcome NOTHING = new Outcome(Double.NaN, 0);

  private Outcome outcome(double level) {
    return new Outcome(random.nextDouble(-3, 2), level + random.nextDouble());
  }

  private double centre(int stratum, Outcome outcome, double weight, double window, double[] out) {
    Spline.Basis x = Spline.Basis.of(outcome.floor());
    return strata.centre(stratum, x, outcome.reward(), weight, window, out);
  }

  /** Σ w · (z − z̄)(z − z̄)ᵀ, in two passes. */
  private static SimpleMatrix scatter(SimpleMatrix rows, double[] weights) {
    SimpleMatrix mean = column(weights).transpose().mult(rows).divide(Arrays.stream(weights).sum());
    SimpleMatrix centred = rows.minus(SimpleMatrix.ones(weights.length, 1).mult(mean));
    return centred.transpose().mult(SimpleMatrix.diag(weights)).mult(centred);
  }

  @Test
  void theDifferencesAddUpToTheBatchCovarianceWithinStrata() {
    int count = 60;
    SimpleMatrix[] rows = new SimpleMatrix[3];
    Arrays.setAll(rows, stratum -> new SimpleMatrix(count, SIZE + 1));
    double[] weights = random.doubles(count, 0.05, 1).toArray();
    SimpleMatrix running = new SimpleMatrix(SIZE + 1, SIZE + 1);
    for (int i = 0; i < count; i++) {
      for (int stratum = 0; stratum < rows.length; stratum++) {
        Outcome outcome = outcome(3 * stratum);
        rows[stratum].setRow(i, 0, outcome.row());
        double[] centred = new double[SIZE + 1];
        double weight = centre(stratum, outcome, weights[i], 1e9, centred);
        running = running.plus(weight, column(centred).mult(column(centred).transpose()));
      }
    }

    SimpleMatrix batch =
        Arrays.stream(rows)
            .map(one -> scatter(one, weights))
            .reduce(SimpleMatrix::plus)
            .orElseThrow();
    assertThat(distance(running, batch)).isLessThan(1e-3);
  }

  @Test
  void beyondTheWindowOlderOutcomesCountGeometricallyLess() {
    int window = 10;
    int count = 35;
    double[] centred = new double[SIZE + 1];
    SimpleMatrix average = new SimpleMatrix(SIZE + 1, 1);
    for (int i = 1; i <= count; i++) {
      Outcome outcome = outcome(i);
      centre(0, outcome, 1, window, centred);
      double share = Math.pow(1 - 1.0 / window, count - Math.max(i, window)) / window;
      average = average.plus(share, column(outcome.row()));
    }

    centre(0, NOTHING, 1, window, centred);

    assertThat(distance(column(centred), average.negative())).isLessThan(1e-4);
  }

  @Test
  void aFullTableDropsTheStratumThatWasUsedLongestAgo() {
    double[] centred = new double[SIZE + 1];
    for (int stratum = 0; stratum < 256; stratum++) {
      centre(stratum, outcome(0), 1, 100, centred);
    }
    centre(0, outcome(0), 1, 100, centred);
    centre(256, outcome(0), 1, 100, centred);

    assertThat(centre(0, outcome(0), 1, 100, centred)).isCloseTo(2.0 / 3, within(1e-6));
    assertThat(centre(1, outcome(0), 1, 100, centred)).as("the weight of a first outcome").isZero();
  }
}
