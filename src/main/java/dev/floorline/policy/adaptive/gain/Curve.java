package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Spline.SIZE;
import static dev.floorline.policy.adaptive.gain.Spline.TRIANGLE;

import dev.floorline.policy.adaptive.storage.Part;
import java.nio.ByteBuffer;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/**
 * One Bayesian regression on the {@link Spline}: the normal equations A g = b, and the Gaussian
 * posterior as of the last {@link #solve}. It is a segment's curve, or a slice's departure from it.
 */
final class Curve {
  /** About the heap that an instance takes, which is more than its stored form. */
  static final int BYTES = 1100;

  /** The lower half of A, row by row, and b. */
  final double[] information = new double[TRIANGLE];

  final double[] moments = new double[SIZE];

  final double[] mean = new double[SIZE];

  /** The lower triangle T, row by row, for which the posterior's covariance is Tᵀ T. */
  private final float[] root = new float[TRIANGLE];

  /** Adds an outcome with the regressors d, the response e and the weight v. */
  void add(double[] d, double e, double v) {
    for (int i = 0, at = 0; i < SIZE; i++) {
      double factor = v * d[i];
      moments[i] += factor * e;
      for (int j = 0; j <= i; j++) {
        information[at++] += factor * d[j];
      }
    }
  }

  /**
   * Renews the posterior. With the prior N(m, τ² C) and the noise variance σ², it is:
   *
   * <pre>
   * Λ = C⁻¹ / τ² + A / σ²       covariance = Λ⁻¹       mean = m + Λ⁻¹ (b − A m − h) / σ²
   * </pre>
   *
   * @param explained h, the part of b that other curves account for
   */
  void solve(double[] priorMean, GainPrior prior, double scale, double noise, double[] explained) {
    DMatrixRMaj factor = new DMatrixRMaj(SIZE, SIZE);
    double priorWeight = 1 / (scale * scale);
    double dataWeight = 1 / noise;
    for (int i = 0, at = 0; i < SIZE; i++) {
      for (int j = 0; j <= i; j++, at++) {
        double entry = priorWeight * prior.precision[at] + dataWeight * information[at];
        factor.unsafe_set(i, j, entry);
        factor.unsafe_set(j, i, entry);
      }
    }
    new CholeskyDecompositionInner_DDRM(true).decompose(factor);
    double[] step = moments.clone();
    Spline.addScaled(step, -1, explained);
    Spline.addProduct(step, -1, information, priorMean);
    TriangularSolver_DDRM.solveL(factor.data, step, SIZE);
    TriangularSolver_DDRM.solveTranL(factor.data, step, SIZE);
    TriangularSolver_DDRM.invertLower(factor.data, SIZE);
    for (int i = 0, at = 0; i < SIZE; i++) {
      mean[i] = priorMean[i] + dataWeight * step[i];
      for (int j = 0; j <= i; j++) {
        root[at++] = (float) factor.unsafe_get(i, j);
      }
    }
  }

  /** The posterior variance of the curve at one relative floor. */
  double variance(Spline.Basis x) {
    double variance = 0;
    for (int i = x.below(), at = i * (i + 1) / 2; i < SIZE; at += ++i) {
      double row = root[at + x.below()] * x.atBelow();
      row += i < x.knot() ? 0 : root[at + x.knot()] * x.atKnot();
      row += i < x.above() ? 0 : root[at + x.above()] * x.atAbove();
      variance += row * row;
    }
    return variance;
  }

  /** Adds Tᵀz to {@code sum}, where z are the numbers from {@code from} on, times {@code width}. */
  void addDraw(double[] sum, float[] normals, int from, double width) {
    for (int i = 0, at = 0; i < SIZE; i++) {
      double z = width * normals[from + i];
      for (int j = 0; j <= i; j++) {
        sum[j] += z * root[at++];
      }
    }
  }

  void keep(double share) {
    Spline.addScaled(information, share - 1, information);
    Spline.addScaled(moments, share - 1, moments);
  }

  void write(ByteBuffer out) {
    Part.putDoubles(out, information, TRIANGLE);
    Part.putDoubles(out, moments, SIZE);
    Part.putDoubles(out, mean, SIZE);
    Part.putFloats(out, root);
  }

  void read(ByteBuffer in) {
    Part.getDoubles(in, information);
    Part.getDoubles(in, moments);
    Part.getDoubles(in, mean);
    Part.getFloats(in, root);
  }
}
