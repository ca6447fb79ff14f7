package dev.floorline.policy.adaptive.demand;

import java.nio.ByteBuffer;
import java.util.Random;

/** Gives a demand model interactions of any size, up to the largest. */
public final class GrowingInteractions {
  public static final int MOST_PAIRS = Interactions.MOST_PAIRS;
  public static final int MOST_OFFSETS = Interactions.MOST_OFFSETS;

  private GrowingInteractions() {}

  /** Replaces the interactions by a running test, and this many pairs of the first fields. */
  public static void set(DemandModel model, int pairs, int offsets, Random random) {
    ByteBuffer stored = ByteBuffer.allocate(1 << 16);
    stored.putChar((char) 0).putFloat(0).put((byte) 1);
    stored.put(new byte[2 * Interactions.CELLS * Float.BYTES]).put((byte) pairs);
    for (int pair = 0; pair < pairs; pair++) {
      stored.put((byte) 0).put((byte) (pair + 1)).putFloat(0.1f).putChar((char) offsets);
      for (int i = 0; i < offsets; i++) {
        stored.putLong(random.nextLong()).putFloat(0).putFloat(0.1f);
      }
    }
    model.interactions.clear();
    model.interactions.read(stored.flip());
  }

  public static void write(DemandModel model, ByteBuffer out) {
    model.interactions.write(out);
  }

  public static int heapBytes(DemandModel model) {
    return model.interactions.heapBytes();
  }
}
