package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Spline.SIZE;

import dev.floorline.policy.adaptive.statistics.Normal;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The Gaussian prior of a gain curve's coefficients, with the mean m and the covariance C. It
 * follows from log-normal bids. A floor loses the bids under it, unless buyers answer it, and then
 * it may raise the others by at most the floor itself. The prior expects the loss and little of an
 * answer. It also allows smooth departures from that shape, and a step between the lowest floor and
 * all others. Immutable.
 */
final class GainPrior {
  /** Each coefficient has this variance of its own, which makes C invertible. */
  private static final double NUGGET = 1e-5;

  private static final int SHAPES = 3;

  final double[] mean = new double[SIZE];

  /** The lower halves of C and of its inverse. */
  final double[] covariance = new double[Spline.TRIANGLE];

  final double[] precision = new double[Spline.TRIANGLE];

  /**
   * With the spread σ, the bids under the relative floor u are worth Φ(u − σ), and the floor times
   * its chance of a sale is exp(σu − σ²/2) · Φ(−u).
   */
  GainPrior(double spread, AuctionHyperparameters tuning) {
    DMatrixRMaj root = new DMatrixRMaj(SIZE, SHAPES + SIZE);
    for (int knot = 0; knot < SIZE; knot++) {
      double u = Spline.relativeFloor(knot);
      double lost = Normal.cdf(u - spread);
      double atFloor = PortableMath.exp(spread * (u - spread / 2)) * Normal.cdf(-u);
      mean[knot] = tuning.priorResponse() * (atFloor + lost) - lost;
      root.set(knot, 0, tuning.stepDeviation());
      root.set(knot, 1, tuning.responseDeviation() * (atFloor + lost));
      root.set(knot, 2, tuning.lossDeviation() * lost);
      for (int bump = 0; bump < SIZE; bump++) {
        double distance = (knot - bump) * Spline.STEP / tuning.bumpWidth();
        root.set(knot, SHAPES + bump, tuning.bumpDeviation() * atFloor * Normal.density(distance));
      }
    }
    DMatrixRMaj matrix = CommonOps_DDRM.multTransB(root, root, null);
    for (int knot = 0; knot < SIZE; knot++) {
      matrix.add(knot, knot, NUGGET);
    }
    copyLowerHalf(matrix, covariance);
    CommonOps_DDRM.invertSPD(matrix, matrix);
    copyLowerHalf(matrix, precision);
  }

  private static void copyLowerHalf(DMatrixRMaj matrix, double[] lowerHalf) {
    for (int i = 0, at = 0; i < SIZE; i++) {
      for (int j = 0; j <= i; j++) {
        lowerHalf[at++] = matrix.unsafe_get(i, j);
      }
    }
  }

  /** sᵀ C s. */
  double norm(double[] score) {
    double sum = 0;
    for (int i = 0, at = 0; i < SIZE; i++) {
      double row = 0;
      for (int j = 0; j < i; j++) {
        row += covariance[at++] * score[j];
      }
      sum += score[i] * (2 * row + covariance[at++] * score[i]);
    }
    return sum;
  }

  /** The trace of C A, given the lower half of A. */
  double trace(double[] information) {
    double sum = 0;
    for (int i = 0, at = 0; i < SIZE; i++) {
      for (int j = 0; j <= i; j++, at++) {
        sum += (i == j ? 1 : 2) * covariance[at] * information[at];
      }
    }
    return sum;
  }
}
