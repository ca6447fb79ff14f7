package dev.floorline.policy.adaptive.gain;

import dev.floorline.policy.adaptive.statistics.PortableMath;

/**
 * The basis of a gain curve: a quadratic B-spline over the relative floor, which is constant beyond
 * its last knots.
 */
final class Spline {
  static final int SIZE = 10;

  /** The number of entries in the lower half of a symmetric matrix over the coefficients. */
  static final int TRIANGLE = SIZE * (SIZE + 1) / 2;

  static final double STEP = 0.55;
  private static final double FIRST = -3;

  private Spline() {}

  static double relativeFloor(double knot) {
    return FIRST + STEP * knot;
  }

  /** The three basis functions that are not 0 at a relative floor: their knots and their values. */
  record Basis(int below, int knot, int above, double atBelow, double atKnot, double atAbove) {
    /** All are 0 for the lowest floor, which is NaN. */
    static Basis of(double relativeFloor) {
      double scale = Double.isNaN(relativeFloor) ? 0 : 1;
      double position = scale == 0 ? 0 : PortableMath.clamp(position(relativeFloor), 0, SIZE - 1);
      int knot = (int) (position + 0.5);
      double t = position - knot;
      return new Basis(
          Math.max(0, knot - 1),
          knot,
          Math.min(SIZE - 1, knot + 1),
          scale * 0.5 * (0.5 - t) * (0.5 - t),
          scale * (0.75 - t * t),
          scale * 0.5 * (0.5 + t) * (0.5 + t));
    }

    double dot(double[] coefficients) {
      return atBelow * coefficients[below]
          + atKnot * coefficients[knot]
          + atAbove * coefficients[above];
    }

    void addTo(double[] sum) {
      sum[below] += atBelow;
      sum[knot] += atKnot;
      sum[above] += atAbove;
    }
  }

  /** A relative floor, counted in knots. */
  static double position(double relativeFloor) {
    return (relativeFloor - FIRST) * (1 / STEP);
  }

  /** The regressors x of a relative floor. */
  static double[] regressors(double relativeFloor) {
    double[] x = new double[SIZE];
    Basis.of(relativeFloor).addTo(x);
    return x;
  }

  /** The relative floor at which the spline with these coefficients peaks, beside a knot. */
  static double peakNear(double[] coefficients, int knot) {
    double below = coefficients[Math.max(0, knot - 1)];
    double above = coefficients[Math.min(SIZE - 1, knot + 1)];
    double bend = 2 * coefficients[knot] - below - above;
    double t = bend > 0 ? (above - below) / (2 * bend) : 0;
    return relativeFloor(PortableMath.clamp(knot + PortableMath.clamp(t, -0.5, 0.5), 0, SIZE - 1));
  }

  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < SIZE; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** Adds {@code factor} times A x to {@code sum}, given the lower half of A row by row. */
  static void addProduct(double[] sum, double factor, double[] lowerHalf, double[] x) {
    for (int i = 0, at = 0; i < SIZE; i++) {
      double row = 0;
      for (int j = 0; j < i; j++, at++) {
        row += lowerHalf[at] * x[j];
        sum[j] += factor * lowerHalf[at] * x[i];
      }
      sum[i] += factor * (row + lowerHalf[at++] * x[i]);
    }
  }

  static void addScaled(double[] sum, double factor, double[] terms) {
    for (int i = 0; i < terms.length; i++) {
      sum[i] += factor * terms[i];
    }
  }
}
