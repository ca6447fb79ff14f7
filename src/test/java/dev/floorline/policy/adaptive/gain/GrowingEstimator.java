package dev.floorline.policy.adaptive.gain;

import dev.floorline.features.Features;
import java.util.Random;

/** Takes an estimator to its largest stored form, in random steps. */
public final class GrowingEstimator {
  private GrowingEstimator() {}

  /** An impression whose slices are the whole segment and those with these keys. */
  public static Context context(long... keys) {
    Slice[] slices = new Slice[1 + keys.length];
    slices[0] = new Slice(0, Slice.SEGMENT, new byte[0]);
    for (int i = 0; i < keys.length; i++) {
      slices[1 + i] = new Slice(keys[i], 0, new byte[0]);
    }
    return new Context(slices);
  }

  /** Learns an outcome, which may add slices and a stratum. */
  public static void learn(GainEstimator estimator, Features features, Random random) {
    Conditions conditions = new Conditions(0.5, 0, -3, 3, random.nextInt(100_000));
    estimator.learn(
        estimator.admit(features), conditions, random.nextGaussian(), random.nextDouble(), 1);
  }

  /** Gives one more slice a curve, and returns whether any lacked one. */
  public static boolean addCurve(GainEstimator estimator) {
    for (Slice slice : estimator.slices.values) {
      if (slice.curve == null) {
        slice.curve = new Curve();
        slice.scale = 1;
        estimator.takeStock();
        return true;
      }
    }
    return false;
  }

  public static boolean hasAllSlices(GainEstimator estimator) {
    return estimator.slices.values.size() == Slices.MOST;
  }
}
