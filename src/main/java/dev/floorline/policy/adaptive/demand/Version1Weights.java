package dev.floorline.policy.adaptive.demand;

import static dev.floorline.policy.adaptive.demand.WeightLayout.FIRST_FEATURE;
import static dev.floorline.policy.adaptive.demand.WeightLayout.INTERCEPT;
import static dev.floorline.policy.adaptive.demand.WeightLayout.SLOPE;

import dev.floorline.policy.adaptive.statistics.GaussianWeights;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.statistics.SparseVector;
import dev.floorline.policy.adaptive.storage.Part;
import java.nio.ByteBuffer;

/**
 * The correlated weights of version 1, and their posterior in the terms of the present version.
 *
 * <p>In version 1 they gave the score (w₀ + wᵀx − ℓ) / σ + shape(ℓ) at the log price ℓ, with a
 * linear spline as the shape. Where the shape is the line a + b · (ℓ − centre), that is the present
 * score with the slope 1 / σ − b, the intercept (w₀ − centre) / σ + a and the weights w / σ.
 *
 * <p>The constants here describe version 1, and can never change.
 */
final class Version1Weights {
  private static final int LOG_SPREAD = 0;
  private static final int FIRST_SHAPE_KNOT = 2;
  private static final double SHAPE_SPACING = 0.7;
  private static final int MOST_SHAPE_KNOTS = 16;
  private static final int MOST_CORRELATED = 112;

  private final PriceAxis axis;
  private final int shapeKnots;
  private final GaussianWeights stored = new GaussianWeights();

  Version1Weights(PriceAxis axis) {
    this.axis = axis;
    double cells = Math.ceil(axis.span() / SHAPE_SPACING);
    shapeKnots = 1 + (int) PortableMath.clamp(cells, 1, MOST_SHAPE_KNOTS - 1);
  }

  void read(ByteBuffer in, WeightLayout layout) {
    int size = in.getInt();
    int own = layout.size() + shapeKnots;
    Part.require(size == own || (size > own && size <= MOST_CORRELATED), "it has other features");
    stored.reset(Part.getDoubles(in, new double[size]), new double[size]);
    Part.getDoubles(in, new double[2 * size]); // These were two working vectors.
    for (int i = 0; i < size; i++) {
      for (int j = i < MOST_CORRELATED ? 0 : i; j <= i; j++) {
        stored.setCovariance(i, j, in.getDouble());
      }
    }
  }

  /** The present index of a feature's weight. */
  int presentIndex(int weight) {
    return weight - shapeKnots;
  }

  /** 1 / σ. */
  double slope() {
    return PortableMath.exp(-stored.mean(LOG_SPREAD));
  }

  /** w₀. */
  double location() {
    return stored.mean(INTERCEPT);
  }

  double shape(double logPrice) {
    double at = PortableMath.clamp(1 + logPrice / axis.span(), 0, 1) * (shapeKnots - 1);
    int below = Math.min((int) at, shapeKnots - 2);
    double lower = stored.mean(FIRST_SHAPE_KNOT + below);
    return lower + (at - below) * (stored.mean(FIRST_SHAPE_KNOT + below + 1) - lower);
  }

  /**
   * Replaces the present weights. Their covariance is J Σ Jᵀ, where J is the Jacobian of the change
   * of variables and Σ is conditioned on a straight shape. They are then as sure as the same
   * outcomes would have made them, and in the same directions.
   *
   * @param level a, of the line that stands for the shape
   * @param tilt b, of that line
   */
  void migrateTo(GaussianWeights present, double level, double tilt) {
    double[] means = new double[presentIndex(stored.size())];
    SparseVector[] jacobian = new SparseVector[means.length];
    for (int i = 0; i < means.length; i++) {
      int source = i < FIRST_FEATURE ? i : i + shapeKnots;
      double centre = i == INTERCEPT ? axis.centre() : 0;
      means[i] = i == SLOPE ? slope() : slope() * (stored.mean(source) - centre);
      jacobian[i] = new SparseVector(4);
      jacobian[i].add(LOG_SPREAD, -means[i]);
      if (i != SLOPE) {
        jacobian[i].add(source, slope());
      }
    }
    int lastShapeKnot = FIRST_SHAPE_KNOT + shapeKnots - 1;
    means[SLOPE] -= tilt;
    jacobian[SLOPE].add(FIRST_SHAPE_KNOT, 1 / axis.span());
    jacobian[SLOPE].add(lastShapeKnot, -1 / axis.span());
    means[INTERCEPT] += level;
    jacobian[INTERCEPT].add(FIRST_SHAPE_KNOT, 0.5);
    jacobian[INTERCEPT].add(lastShapeKnot, 0.5);

    conditionOnStraightShape();
    present.reset(means, new double[means.length]);
    for (int i = 0; i < means.length; i++) {
      double[] withRow = stored.covarianceWith(jacobian[i]);
      for (int j = i < GaussianWeights.MOST_CORRELATED ? 0 : i; j <= i; j++) {
        present.setCovariance(i, j, jacobian[j].dot(withRow));
      }
    }
  }

  /**
   * Updates the covariance as an exact measurement of each second difference of the shape would.
   */
  private void conditionOnStraightShape() {
    for (int knot = FIRST_SHAPE_KNOT + 1; knot < FIRST_SHAPE_KNOT + shapeKnots - 1; knot++) {
      SparseVector bend = new SparseVector(3);
      bend.add(knot - 1, 1);
      bend.add(knot, -2);
      bend.add(knot + 1, 1);
      double[] gain = stored.covarianceWith(bend);
      double variance = bend.dot(gain);
      if (variance > 0) {
        stored.addOuterProduct(gain, -1 / variance);
      }
    }
  }
}
