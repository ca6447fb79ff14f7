package dev.floorline.policy.adaptive.gain;

import dev.floorline.policy.adaptive.statistics.Cusum;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.storage.Part;
import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import java.nio.ByteBuffer;

/**
 * Page's CUSUM test for a change in how often a slice's floors sell. The caller's predictions may
 * be off in a lasting way, which is no change. So they are first corrected by their recent error,
 * in each of a few bins of the relative floor.
 */
final class SaleTest {
  static final int BYTES = 120;

  private static final int BINS = 8;
  private static final double BIN_WIDTH = 0.6;

  /** A bin remembers outcomes with about this much variance in all. */
  private static final float MEMORY = 150;

  /** Each bin's sum of sold − chance, followed by the sum of that difference's variance. */
  private final float[] errors = new float[2 * BINS];

  private long cusum = Cusum.START;

  /** Takes in an outcome, and returns whether the odds of a sale have changed. */
  boolean hasChanged(
      double relativeFloor, double chance, boolean sold, AuctionHyperparameters tuning) {
    int bin = 2 * (int) PortableMath.clamp(relativeFloor / BIN_WIDTH + BINS / 2.0, 0, BINS - 1);
    double predictedVariance = chance * (1 - chance);
    double usual = chance + predictedVariance * errors[bin] / (errors[bin + 1] + 2);
    usual = PortableMath.clamp(usual, tuning.salesLapse() * chance, 1 - tuning.salesLapse());
    cusum = Cusum.of(usual, sold, tuning.responseChange()).after(cusum);

    // Where the prediction is too sure of itself, the squared error is the better variance.
    float error = (float) ((sold ? 1 : 0) - chance);
    float variance = (float) (predictedVariance + error * error) / 2;
    float kept = errors[bin + 1] > MEMORY ? 1 - variance / MEMORY : 1;
    errors[bin] = kept * errors[bin] + error;
    errors[bin + 1] = kept * errors[bin + 1] + variance;
    return Cusum.exceeds(cusum, tuning.responseThreshold());
  }

  void restart() {
    cusum = Cusum.START;
  }

  void write(ByteBuffer out) {
    Part.putFloats(out.putLong(cusum), errors);
  }

  void read(ByteBuffer in) {
    cusum = in.getLong();
    Part.getFloats(in, errors);
  }
}
