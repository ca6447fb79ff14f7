package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Spline.SIZE;

import dev.floorline.features.Hashing;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import java.util.Objects;

/**
 * The posterior over what each relative floor gains over the lowest floor, for one impression. It
 * is valid until its estimator learns the next outcome.
 */
public final class Gains {
  /** A fixed sequence of nearly normal numbers, of which each draw takes a random stretch. */
  private static final float[] NORMALS = new float[1024 + SIZE];

  static {
    for (int i = 0; i < NORMALS.length; i++) {
      // The ones among 64 random bits have the mean 32 and the standard deviation 4.
      NORMALS[i] = (Long.bitCount(Hashing.mix(i + 1L)) - 32) / 4f;
    }
  }

  final Conditions conditions;

  /** R, the expected reward at the lowest floor with no fallback. */
  public final double lowestReward;

  /** The bids learned from by the segment, or by the youngest slice with a curve of its own. */
  final double age;

  private final Slice[] slices;
  private final double[] mean;

  Gains(Slice[] slices, Conditions conditions) {
    this.slices = slices;
    this.conditions = conditions;
    double reward = slices[0].lowestReward;
    double[] shared = Objects.requireNonNull(slices[0].curve).mean;
    double[] sum = shared;
    double least = slices[0].age;
    for (int i = 1; i < slices.length; i++) {
      Curve curve = slices[i].curve;
      if (curve != null) {
        sum = sum == shared ? shared.clone() : sum;
        Spline.addScaled(sum, 1, curve.mean);
        least = Math.min(least, slices[i].age);
        // A young slice's own average is mostly noise.
        reward +=
            (slices[i].lowestReward - slices[0].lowestReward)
                * slices[i].age
                / (slices[i].age + 100);
      }
    }
    mean = sum;
    age = least;
    lowestReward = Math.max(0, reward);
  }

  /** What buyers are expected to pay for each bid, at a relative floor or, for NaN, the lowest. */
  public double expectedPaid(double relativeFloor) {
    return lowestReward + Spline.Basis.of(relativeFloor).dot(mean);
  }

  public double mean(double relativeFloor) {
    return gain(mean, relativeFloor);
  }

  double gain(double[] coefficients, double relativeFloor) {
    return Spline.Basis.of(relativeFloor).dot(coefficients)
        + conditions.fallbackGain(relativeFloor);
  }

  public double deviation(double relativeFloor) {
    Spline.Basis x = Spline.Basis.of(relativeFloor);
    double variance = 0;
    for (Slice slice : slices) {
      variance += slice.curve == null ? 0 : slice.curve.variance(x);
    }
    return Math.sqrt(variance);
  }

  /** The relative floor with the highest expected gain, which may be a loss. */
  public double bestFloor() {
    return bestFloor(mean);
  }

  /** One draw of the coefficients, with this share of the posterior's standard deviation. */
  double[] draw(long random, double width) {
    double[] coefficients = mean.clone();
    for (Slice slice : slices) {
      if (slice.curve != null) {
        int from = (int) (Hashing.mix(random + slice.key) >>> 54);
        slice.curve.addDraw(coefficients, NORMALS, from, width);
      }
    }
    return coefficients;
  }

  /** The best of the floors that may be posted, were these the coefficients. */
  double bestFloor(double[] coefficients) {
    double[] atKnots = coefficients;
    if (conditions.fallback() != 0) {
      atKnots = coefficients.clone();
      for (int knot = 0; knot < SIZE; knot++) {
        atKnots[knot] += conditions.fallbackGain(Spline.relativeFloor(knot));
      }
    }
    // The nearest knots beyond the limits count too, since the best floor may lie at a limit.
    int best = (int) PortableMath.clamp(Spline.position(conditions.least()), 0, SIZE - 1);
    double last = PortableMath.clamp(Spline.position(conditions.most()) + 1, 0, SIZE);
    for (int knot = best + 1; knot < last; knot++) {
      best = atKnots[knot] > atKnots[best] ? knot : best;
    }
    return allowed(Spline.peakNear(atKnots, best));
  }

  double allowed(double relativeFloor) {
    return PortableMath.clamp(relativeFloor, conditions.least(), conditions.most());
  }
}
