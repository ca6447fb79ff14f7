package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Spline.SIZE;

import org.ejml.simple.SimpleMatrix;

/** The parts of docs/auction-model.md as whole matrices, for the oracles of this package. */
final class DenseAlgebra {
  private DenseAlgebra() {}

  /**
   * The regressors of a relative floor as a column, by the recursion of Cox and de Boor. The basis
   * functions beyond either end share the coefficient of that end.
   */
  static SimpleMatrix basis(double relativeFloor) {
    SimpleMatrix x = new SimpleMatrix(SIZE, 1);
    if (!Double.isNaN(relativeFloor)) {
      double u = Math.max(-3, Math.min(1.95, relativeFloor));
      for (int i = -1; i <= SIZE; i++) {
        int coefficient = Math.max(0, Math.min(SIZE - 1, i));
        x.set(coefficient, x.get(coefficient) + coxDeBoor(i, 2, u));
      }
    }
    return x;
  }

  private static double coxDeBoor(int i, int degree, double u) {
    if (degree == 0) {
      return knot(i) <= u && u < knot(i + 1) ? 1 : 0;
    }
    double rising = (u - knot(i)) / (knot(i + degree) - knot(i));
    double falling = (knot(i + degree + 1) - u) / (knot(i + degree + 1) - knot(i + 1));
    return rising * coxDeBoor(i, degree - 1, u) + falling * coxDeBoor(i + 1, degree - 1, u);
  }

  private static double knot(int i) {
    return -3 + 0.55 * (i - 1.5);
  }

  /** The symmetric matrix with this lower half, which is given row by row. */
  static SimpleMatrix symmetric(double[] lowerHalf) {
    SimpleMatrix matrix = new SimpleMatrix(SIZE, SIZE);
    for (int i = 0; i < SIZE; i++) {
      for (int j = 0; j < SIZE; j++) {
        int row = Math.max(i, j);
        matrix.set(i, j, lowerHalf[row * (row + 1) / 2 + Math.min(i, j)]);
      }
    }
    return matrix;
  }

  static SimpleMatrix column(double... entries) {
    return new SimpleMatrix(entries);
  }

  static double[] entries(SimpleMatrix matrix) {
    return matrix.getDDRM().getData().clone();
  }

  /** The largest difference between two entries in the same place. */
  static double distance(SimpleMatrix one, SimpleMatrix other) {
    return one.minus(other).elementMaxAbs();
  }
}
