package dev.floorline.policy.adaptive.gain;

/** The slices that one impression belongs to. The whole segment comes first. */
public final class Context {
  /** The key of the slice that holds the whole segment. */
  public static final long SEGMENT = 0;

  final Slice[] slices;

  Context(Slice... slices) {
    this.slices = slices;
  }

  public int size() {
    return slices.length;
  }

  /** A number that names a slice for good. */
  public long key(int slice) {
    return slices[slice].key;
  }

  public boolean contains(long key) {
    for (Slice slice : slices) {
      if (slice.key == key) {
        return true;
      }
    }
    return false;
  }

  /** The index of a slice's field, or -1 for the whole segment. */
  public int field(int slice) {
    return slices[slice].field;
  }
}
