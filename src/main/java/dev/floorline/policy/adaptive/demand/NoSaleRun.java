package dev.floorline.policy.adaptive.demand;

import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import java.nio.ByteBuffer;

/**
 * The run of no-sales since a segment's last sale. Where nothing sells, the model cannot tell a
 * floor that is too high from a lack of bids, so a run far longer than usual brings floors down.
 */
final class NoSaleRun {
  private final Hyperparameters tuning;
  private int length;

  /** The longest run that counts as normal. Before the first sale it is 0. */
  private float ordinary;

  NoSaleRun(Hyperparameters tuning) {
    this.tuning = tuning;
  }

  void count(boolean sold) {
    if (sold) {
      double limit = tuning.ordinaryRun() + tuning.ordinaryRunFactor() * length;
      ordinary += (float) ((ordinary == 0 ? 1 : tuning.averagingRate()) * (limit - ordinary));
      length = 0;
    } else if (length < Integer.MAX_VALUE) {
      length++;
    }
  }

  double closedShare() {
    double excess = length - ordinary;
    return excess > 0 ? excess / (excess + tuning.halvingRun()) : 0;
  }

  void write(ByteBuffer out) {
    out.putInt(length).putFloat(ordinary);
  }

  void read(ByteBuffer in) {
    length = in.getInt();
    ordinary = in.getFloat();
  }
}
