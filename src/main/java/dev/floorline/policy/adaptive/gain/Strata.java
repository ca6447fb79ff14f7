package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Spline.SIZE;

import dev.floorline.policy.adaptive.storage.Part;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The recent averages of the regressors and the reward, for each <em>stratum</em>: the impressions
 * whose floors are drawn with the same chances. Measured from these averages, a floor is only ever
 * compared with others of the same stratum and the same time. So neither better inventory nor a
 * change in the market's level can pass for a gain.
 */
final class Strata {
  private static final int MOST = 256;

  /** The place of the reward among a stratum's numbers. The regressors come before it. */
  static final int REWARD = SIZE;

  private static final int WEIGHT = SIZE + 1;

  /** The stratum that was used longest ago comes first. */
  private final Map<Integer, float[]> averages = new LinkedHashMap<>(4, 0.75f, true);

  /**
   * Writes the differences of an outcome from its stratum's averages to {@code centred}, and adds
   * it to them. With W the stratum's total weight, this is a step of West's running covariance:
   *
   * <pre>
   * α = w / min(W, window)     d = x − x̄     e = y − ȳ     x̄ ← x̄ + α · d     ȳ ← ȳ + α · e
   * </pre>
   *
   * @return v = w · (1 − α), the weight that the differences have
   */
  double centre(
      int stratum, Spline.Basis x, double y, double weight, double window, double[] centred) {
    float[] average = averages.get(stratum);
    if (average == null) {
      if (averages.size() == MOST) {
        averages.remove(averages.keySet().iterator().next());
      }
      average = new float[WEIGHT + 1];
      averages.put(stratum, average);
    }
    double total = Math.min(average[WEIGHT] + weight, Math.max(window, weight));
    average[WEIGHT] = (float) total;
    double rate = weight / total;
    Arrays.fill(centred, 0);
    x.addTo(centred);
    centred[REWARD] = y;
    for (int i = 0; i <= REWARD; i++) {
      double value = centred[i];
      centred[i] = value - average[i];
      // An average that decayed for ever would reach the slow, subnormal numbers.
      average[i] = (float) (Math.abs(centred[i]) < 1e-9 ? value : average[i] + rate * centred[i]);
    }
    return weight * (1 - rate);
  }

  void clear() {
    averages.clear();
  }

  int heapBytes() {
    return 80 + 136 * averages.size();
  }

  void write(ByteBuffer out) {
    out.putChar((char) averages.size());
    averages.forEach((stratum, average) -> Part.putFloats(out.putInt(stratum), average));
  }

  void read(ByteBuffer in) {
    for (int left = Part.count(in.getChar(), MOST, "strata"); left > 0; left--) {
      averages.put(in.getInt(), Part.getFloats(in, new float[WEIGHT + 1]));
    }
  }
}
