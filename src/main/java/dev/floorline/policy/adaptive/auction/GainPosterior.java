package dev.floorline.policy.adaptive.auction;

import static dev.floorline.policy.adaptive.auction.RevenueCurve.POINTS;

import dev.floorline.policy.adaptive.statistics.Normal;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/**
 * A Gaussian posterior over what each point of a {@link RevenueCurve} gains over the lowest floor.
 *
 * <p>The prior follows from log-normal bids. A floor loses the bids under it, and it may raise the
 * others, by at most the floor itself. The prior expects the loss and little of the rise. It also
 * allows smooth departures from that shape, and a step between the lowest floor and all others.
 */
final class GainPosterior {
  /** A smooth departure is centred on every this many points. */
  private static final int BUMP_SPACING = 2;

  private static final int FIRST_BUMP = 3;
  static final int DIMENSIONS = FIRST_BUMP + 1 + (POINTS - 1) / BUMP_SPACING;

  final double[] means = new double[POINTS];

  /** The gains are the means plus this times a standard normal vector. */
  private final DMatrixRMaj root = new DMatrixRMaj(POINTS, DIMENSIONS);

  GainPosterior(RevenueCurve curve, double spread, AuctionHyperparameters tuning) {
    setPrior(spread, tuning);
    double precision = 1 / curve.noiseVariance();
    DMatrixRMaj information = new DMatrixRMaj(POINTS, POINTS);
    for (int i = 0, at = 0; i < POINTS; i++) {
      for (int j = 0; j <= i; j++) {
        information.set(i, j, precision * curve.information[at++]);
        information.set(j, i, information.get(i, j));
      }
    }
    DMatrixRMaj mean = DMatrixRMaj.wrap(POINTS, 1, means);
    DMatrixRMaj gradient = new DMatrixRMaj(curve.moments);
    CommonOps_DDRM.scale(precision, gradient);
    CommonOps_DDRM.multAdd(-1, information, mean, gradient);

    // With the prior's root R and L Lᵀ = I + Rᵀ · information · R, the posterior's root is R L⁻ᵀ.
    DMatrixRMaj factor = CommonOps_DDRM.identity(DIMENSIONS);
    CommonOps_DDRM.multAddTransA(root, CommonOps_DDRM.mult(information, root, null), factor);
    new CholeskyDecompositionInner_DDRM(true).decompose(factor);
    TriangularSolver_DDRM.invertLower(factor.data, DIMENSIONS);
    root.setTo(CommonOps_DDRM.multTransB(root, factor, null));
    CommonOps_DDRM.multAdd(root, CommonOps_DDRM.multTransA(root, gradient, null), mean);
  }

  /**
   * Amounts are multiples of the mean bid. With the spread σ, the bids under the relative floor u
   * are worth Φ(u − σ), and the floor times its chance of a sale is exp(σu − σ²/2) · Φ(−u).
   */
  private void setPrior(double spread, AuctionHyperparameters tuning) {
    for (int point = 0; point < POINTS; point++) {
      double u = RevenueCurve.relativeFloor(point);
      double lost = Normal.cdf(u - spread);
      double atFloor = PortableMath.exp(spread * (u - spread / 2)) * Normal.cdf(-u);
      means[point] = tuning.priorResponse() * (atFloor + lost) - lost;
      root.set(point, 0, tuning.stepDeviation());
      root.set(point, 1, tuning.responseDeviation() * (atFloor + lost));
      root.set(point, 2, tuning.lossDeviation() * lost);
      for (int bump = 0; bump < DIMENSIONS - FIRST_BUMP; bump++) {
        double distance = (double) point / BUMP_SPACING - bump;
        root.set(
            point,
            FIRST_BUMP + bump,
            tuning.bumpDeviation() * atFloor * Normal.density(distance / tuning.bumpWidth()));
      }
    }
  }

  double deviation(int point) {
    double variance = 0;
    for (int i = 0; i < DIMENSIONS; i++) {
      variance += root.unsafe_get(point, i) * root.unsafe_get(point, i);
    }
    return Math.sqrt(variance);
  }

  /** The gain at a point, for one draw of {@link #DIMENSIONS} standard normal numbers. */
  double sample(int point, double[] normals) {
    double gain = means[point];
    for (int i = 0; i < DIMENSIONS; i++) {
      gain += root.unsafe_get(point, i) * normals[i];
    }
    return gain;
  }
}
