package dev.floorline.policy.adaptive.auction;

import dev.floorline.policy.adaptive.statistics.Cusum;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.storage.Part;
import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import java.nio.ByteBuffer;

/**
 * The evidence on what each <em>relative floor</em> gains over the lowest floor. A relative floor
 * is the number of spreads by which a floor's log lies above the impression's location, so all of a
 * segment's impressions share one curve. The curve is linear between {@link #POINTS} points.
 *
 * <p>This is a weighted regression of the reward on the floor, in which both are measured from
 * their averages over the last few outcomes. Floors are thus only ever compared with others of the
 * same moment, and a change in the market's level cannot pass for a gain.
 */
final class RevenueCurve {
  static final int POINTS = 13;
  private static final double FIRST = -3;
  private static final double STEP = 0.375;

  private final AuctionHyperparameters tuning;

  /** The normal equations of {@link #learn}: the lower half of A, row by row, and b. */
  final double[] information = new double[POINTS * (POINTS + 1) / 2];

  final double[] moments = new double[POINTS];

  /** The recent averages of the regressors, x̄, and of the reward, r̄. */
  private final double[] recentFloors = new double[POINTS];

  private double recentReward;

  /** The weight of all outcomes so far, and of those since the last {@link #age}. */
  private double total;

  private double unaged;

  /** The numerator and the denominator of the noise variance σ². */
  private double squaredResiduals;

  private double leverage;
  private long cusum = Cusum.START;

  RevenueCurve(AuctionHyperparameters tuning) {
    this.tuning = tuning;
  }

  static double relativeFloor(double point) {
    return FIRST + STEP * point;
  }

  /** Where a relative floor lies among the points. One beyond them counts as being at the end. */
  static double point(double relativeFloor) {
    return PortableMath.clamp((relativeFloor - FIRST) / STEP, 0, POINTS - 1 - 1e-9);
  }

  /**
   * Learns one outcome. Its regressors x interpolate the floor between the two points around it,
   * and are all 0 for the lowest floor. With W the total weight, this is West's running covariance:
   *
   * <pre>
   * α = w / min(W, recentBids)     d = x − x̄           e = r − r̄
   * v = w · (1 − α)                x̄ ← x̄ + α · d       r̄ ← r̄ + α · e
   * ε = e − dᵀg                    A ← A + v · d dᵀ    b ← b + v · e · d
   *
   * σ² = Σ v · |d|² · w · ε² / Σ v · |d|²
   * </pre>
   *
   * <p>The least-squares gains solve A g = b. The noise variance σ² weights each residual by its
   * leverage, so that it describes the outcomes that the gains are estimated from.
   *
   * @param point the floor's {@link #point}, or NaN for the lowest floor
   * @param reward r
   * @param weight w, the number of bids that the outcome counts as
   * @param gains g, the present estimate at each point
   */
  void learn(double point, double reward, double weight, double[] gains) {
    double[] x = new double[POINTS];
    if (!Double.isNaN(point)) {
      x[(int) point + 1] = point - (int) point;
      x[(int) point] = 1 - x[(int) point + 1];
    }
    total += weight;
    unaged += weight;
    double rate = weight / Math.min(total, tuning.recentBids());
    double effectiveWeight = weight * (1 - rate);
    double centredReward = reward - recentReward;
    recentReward += rate * centredReward;
    double residual = centredReward;
    double centredHasFloor = 0;
    double squaredNorm = 0;
    for (int i = 0; i < POINTS; i++) {
      x[i] -= recentFloors[i]; // From here on, x holds d.
      // An average that decayed for ever would reach the slow, subnormal numbers.
      recentFloors[i] =
          Math.abs(x[i]) < 1e-9 ? x[i] + recentFloors[i] : recentFloors[i] + rate * x[i];
      residual -= x[i] * gains[i];
      centredHasFloor += x[i];
      squaredNorm += x[i] * x[i];
    }
    for (int i = 0, at = 0; i < POINTS; i++) {
      double factor = effectiveWeight * x[i];
      moments[i] += factor * centredReward;
      for (int j = 0; j <= i; j++) {
        information[at++] += factor * x[j];
      }
    }
    testForChange(centredHasFloor, residual, effectiveWeight / noiseVariance());
    squaredResiduals += effectiveWeight * squaredNorm * weight * residual * residual;
    leverage += effectiveWeight * squaredNorm;
  }

  /**
   * Page's CUSUM test for the gains of all floors rising or falling by {@code gainChange}. That
   * would move the residual by δ = gainChange · Σ dᵢ, so:
   *
   * <pre>
   * log-likelihood ratio = ±δ · ε · v / σ² − δ² · v / (2σ²)
   * </pre>
   *
   * <p>Both terms are limited to 2, so that one outlier cannot set the test off.
   */
  private void testForChange(double centredHasFloor, double residual, double precision) {
    double change = tuning.gainChange() * centredHasFloor;
    double evidence = PortableMath.clamp(precision * change * residual, -2, 2);
    double drift = Math.min(2, precision * change * change / 2);
    Cusum test =
        new Cusum(
            (float) PortableMath.exp(evidence - drift),
            (float) PortableMath.exp(-evidence - drift));
    cusum = test.after(cusum);
    if (Cusum.exceeds(cusum, tuning.gainThreshold())) {
      afterChange();
    }
  }

  /** Drops most of the evidence, and lowers the age so that the budget for trials grows again. */
  void afterChange() {
    cusum = Cusum.START;
    keep(1 - tuning.gainForgetting());
    total = Math.min(total, tuning.restartBids());
  }

  /** The variance of the reward of an outcome with the weight 1. */
  double noiseVariance() {
    return (squaredResiduals + tuning.priorNoiseBids() * 0.5)
        / (leverage + tuning.priorNoiseBids());
  }

  /**
   * Whether the rewards vary about as little as multiples of the mean bid should. For log-normal
   * bids with the spread σ, their mean square is exp(σ²). A young curve has too few rewards to be
   * judged.
   */
  boolean isPlausible(double spread) {
    return total < tuning.restartBids()
        || noiseVariance() <= tuning.mostRewardVariance() * PortableMath.exp(spread * spread);
  }

  /** The recent reward had every impression got the lowest floor: r̄ − x̄ᵀg. */
  double lowestReward(double[] gains) {
    double reward = recentReward;
    for (int i = 0; i < POINTS; i++) {
      reward -= recentFloors[i] * gains[i];
    }
    return reward;
  }

  /**
   * Forgets for the outcomes since the last call. A young segment forgets faster, because its
   * relative floors change their meaning as the location and the spread are learned.
   */
  void age() {
    keep(
        PortableMath.exp(
            -unaged * (1 / tuning.gainMemory() + tuning.earlyGainForgetting() / (1 + total))));
    unaged = 0;
  }

  /** Whether enough has been learned since the last {@link #age} to decide afresh. */
  boolean isDue() {
    return unaged >= Math.min(tuning.decideEvery(), 4 + total / 16);
  }

  private void keep(double share) {
    for (int i = 0; i < information.length; i++) {
      information[i] *= share;
    }
    for (int i = 0; i < POINTS; i++) {
      moments[i] *= share;
    }
    squaredResiduals *= share;
    leverage *= share;
  }

  double total() {
    return total;
  }

  void write(ByteBuffer out) {
    Part.putDoubles(out, information, information.length);
    Part.putDoubles(out, moments, POINTS);
    Part.putDoubles(out, recentFloors, POINTS);
    out.putDouble(recentReward).putDouble(total).putDouble(unaged);
    out.putDouble(squaredResiduals).putDouble(leverage).putLong(cusum);
  }

  void read(ByteBuffer in) {
    Part.getDoubles(in, information);
    Part.getDoubles(in, moments);
    Part.getDoubles(in, recentFloors);
    recentReward = in.getDouble();
    total = in.getDouble();
    unaged = in.getDouble();
    squaredResiduals = in.getDouble();
    leverage = in.getDouble();
    cusum = in.getLong();
  }
}
