package dev.floorline.policy.adaptive.listprice;

import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.storage.Part;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Two signs of a list price that ordinary floors give for free: one price is paid again and again,
 * or floors keep selling that hardly any bid should reach.
 */
final class Hints {
  static final int BYTES = 200;

  /** The counters of Misra and Gries find a price that over one in this many sales pay. */
  private static final int COUNTERS = 16;

  private static final int PILE = 30;

  /** A sale that was given less than this chance is unlikely. */
  private static final double UNLIKELY = 0.12;

  /** The tail test allows for a model that is off, and looks for this further share of the bids. */
  private static final double BUYERS_SHARE = 0.2;

  private static final float TAIL = 10;

  private final float[] prices = new float[COUNTERS];
  private final byte[] counts = new byte[COUNTERS];
  private float tailEvidence;

  /** Counts a price that its floor did not set, and returns whether it is a common one. */
  boolean showsPile(double paid) {
    int free = -1;
    for (int i = 0; i < COUNTERS; i++) {
      if (counts[i] == 0) {
        free = i;
      } else if (prices[i] == (float) paid) {
        return ++counts[i] >= PILE;
      }
    }
    if (free >= 0) {
      prices[free] = (float) paid;
      counts[free] = 1;
    } else {
      for (int i = 0; i < COUNTERS; i++) {
        counts[i]--;
      }
    }
    return false;
  }

  /**
   * Counts a floor that a bid was to reach with this chance, and returns whether unlikely sales
   * abound. This is Page's CUSUM test.
   */
  boolean showsTail(double chance, double bidChance, boolean sold) {
    if (chance < UNLIKELY) {
      double usual = bidChance * (0.03 + 1.5 * chance);
      double raised = usual + bidChance * BUYERS_SHARE;
      double ratio = sold ? raised / usual : (1 - raised) / (1 - usual);
      tailEvidence = Math.max(0, tailEvidence + (float) PortableMath.log(ratio));
    }
    return tailEvidence > TAIL;
  }

  boolean suspectsTail() {
    return tailEvidence > 0;
  }

  void clear() {
    Arrays.fill(counts, (byte) 0);
    tailEvidence = 0;
  }

  void write(ByteBuffer out) {
    Part.putFloats(out.putFloat(tailEvidence).put(counts), prices);
  }

  void read(ByteBuffer in) {
    tailEvidence = in.getFloat();
    Part.getFloats(in.get(counts), prices);
  }
}
