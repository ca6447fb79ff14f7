package dev.floorline.pricer.join;

import dev.floorline.features.Features;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.join.JoinEntry.Stage;
import java.io.DataInput;
import java.io.IOException;

/** Reads an entry of version 1 or 2 of the ledger, whose floor has no quote and no reason. */
final class EarlierJoinEntry {
  private static final int SOLD_FLAG = 1;
  private static final int HOLDOUT_FLAG = 2;
  private static final int PAID_FLAG = 16;
  private static final int NO_EVIDENCE_FLAG = 32;

  private EarlierJoinEntry() {}

  /** Reads what follows the key, the flags and the deadline. */
  static JoinEntry readRest(JoinEntry entry, int flags, DataInput in) throws IOException {
    if (entry.stage != Stage.SETTLED) {
      entry.time = in.readLong();
    }
    if (entry.stage != Stage.EARLY) {
      double price = in.readDouble();
      double saleProbability = in.readDouble();
      entry.decision =
          new Decision(
              price,
              Double.NaN,
              Decision.Reason.UNSTATED,
              (flags & HOLDOUT_FLAG) != 0,
              Double.NaN,
              in.readLong(),
              saleProbability,
              Double.NaN);
    }
    if (entry.holdsFeedback()) {
      entry.feedback =
          new Feedback(
              "",
              "",
              entry.time,
              (flags & SOLD_FLAG) != 0,
              in.readDouble(),
              in.readDouble(),
              (flags & PAID_FLAG) == 0 ? Double.NaN : in.readDouble(),
              Double.NaN,
              (flags & NO_EVIDENCE_FLAG) == 0);
    }
    if (entry.needsFeatures()) {
      entry.features = Features.read(in);
    }
    return entry;
  }
}
