package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Spline.SIZE;

import dev.floorline.policy.adaptive.statistics.Normal;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import java.util.Arrays;
import java.util.Objects;

/**
 * The evidence on gains as format 2 stored it: one curve for the whole segment, which was linear
 * between {@link #POINTS} relative floors. Its rewards were net of the fallback.
 */
public final class Version2Curve {
  public static final int POINTS = 13;

  private static final double FIRST = -3;
  private static final double STEP = 0.375;

  /** Hardly any bid lies under this relative floor, so it is never the best on its own merits. */
  private static final double IDLE_FLOOR = -2.5;

  /** A gain that was shown is made to stay so, should its evidence fall to this share. */
  private static final double MARGIN = 2.0 / 3;

  /** To that end the evidence grows by this factor, at most this many times. */
  private static final double GROWTH = 1.25;

  private static final int MOST_GROWTHS = 8;

  /** The normal equations A g = b. */
  public final double[][] information = new double[POINTS][POINTS];

  public final double[] moments = new double[POINTS];

  /** The share of impressions that each point got. The rest got the lowest floor. */
  public final double[] shares = new double[POINTS];

  /** The reward at the lowest floor, and the variance of a reward with the weight 1. */
  public double lowestReward;

  public double noise;

  /** The bids that have been learned from since the last change. */
  public double age;

  /**
   * Gives this evidence to the segment's curve of a new estimator.
   *
   * @param usual the conditions of the segment's usual impression
   * @param bidChance the usual chance of a bid
   */
  public void copyTo(GainEstimator estimator, Conditions usual, double bidChance) {
    // Until a gain was shown, well under half of the impressions got a floor.
    boolean shown = Arrays.stream(shares).sum() > 0.5;
    boolean postedFallback = shown && postedFallback(usual);
    Slice segment = estimator.slices.segment;
    project(segment, usual, postedFallback);
    segment.age = age;
    segment.usualFallback = (float) usual.fallback();
    if (shown && !postedFallback) {
      keepShown(estimator, usual, bidChance);
    }
    solve(estimator, usual);
  }

  private static double relativeFloor(int point) {
    return FIRST + STEP * point;
  }

  /**
   * Whether most floors were raised to the fallback. The relative floor of such an impression
   * followed from its level of bids, and so did its reward net of the fallback. The curve then
   * shows large gains at the first points that no floor caused.
   */
  private boolean postedFallback(Conditions usual) {
    int best = 0;
    for (int point = 1; point < POINTS; point++) {
      best = shares[point] > shares[best] ? point : best;
    }
    if (usual.fallback() == 0) {
      return false;
    }
    double atFallback = PortableMath.log(usual.fallback()) / usual.spread() + usual.spread() / 2;
    return relativeFloor(best) < Math.max(atFallback, IDLE_FLOOR);
  }

  /**
   * A spline with the coefficients c has the gains g = P c + h at the old points, where the rows of
   * P are the points' regressors and h is their {@link Conditions#fallbackGain}. So the normal
   * equations for c are:
   *
   * <pre>
   * Pᵀ A P c = Pᵀ (b − A h)
   * </pre>
   *
   * <p>If the segment posted its fallback, b − A h is replaced by A times the curve of buyers who
   * ignore floors, −Φ(u − σ). The best floor on that curve is the fallback.
   */
  private void project(Slice segment, Conditions usual, boolean postedFallback) {
    Curve curve = Objects.requireNonNull(segment.curve);
    for (int row = 0; row < POINTS; row++) {
      double[] product = new double[SIZE];
      double moment = postedFallback ? 0 : moments[row];
      for (int column = 0; column < POINTS; column++) {
        double u = relativeFloor(column);
        double entry = information[row][column];
        Spline.addScaled(product, entry, Spline.regressors(u));
        moment -= entry * (postedFallback ? Normal.cdf(u - usual.spread()) : usual.fallbackGain(u));
      }
      double[] x = Spline.regressors(relativeFloor(row));
      Spline.addScaled(curve.moments, moment, x);
      for (int i = 0, at = 0; i < SIZE; i++) {
        for (int j = 0; j <= i; j++) {
          curve.information[at++] += x[i] * product[j];
        }
        // The leverage is the trace of the information. Pooling compares the slices' with it.
        segment.leverage += x[i] * product[i];
      }
    }
  }

  /**
   * The prior has changed since format 2, and a segment with scarce bids now needs more proof. On
   * its evidence alone, such a segment could go back from floors to trials. So the evidence is
   * weighted up by as little as keeps the gain shown.
   */
  private void keepShown(GainEstimator estimator, Conditions usual, double bidChance) {
    FloorGuard guard = new FloorGuard(estimator.tuning);
    Slice segment = estimator.slices.segment;
    segment.keep(MARGIN);
    for (int i = 0; i < MOST_GROWTHS && !guard.isShown(solve(estimator, usual), bidChance); i++) {
      segment.keep(GROWTH);
    }
    segment.keep(1 / MARGIN);
  }

  private Gains solve(GainEstimator estimator, Conditions usual) {
    Slice segment = estimator.slices.segment;
    // The noise must come out as it was, since it also decides whether the model is plausible.
    double bids = segment.leverage + estimator.tuning.priorNoiseBids();
    segment.squaredResiduals =
        Math.max(0, segment.squaredResiduals + (noise - estimator.noise()) * bids);
    estimator.resume(lowestReward + usual.fallback());
    return estimator.gains(new Context(segment), usual);
  }
}
