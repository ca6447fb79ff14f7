package dev.floorline.batch;

import java.io.IOException;
import java.util.Arrays;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.core.memory.MemorySegment;
import org.apache.flink.types.CopyableValue;
import org.apache.flink.types.NormalizableKey;
import org.jspecify.annotations.Nullable;

/**
 * A sort key of three signed numbers, which are compared in turn. A {@code Tuple3} cannot take its
 * place, because Flink's {@code sortPartition} compares only one field of a tuple. The class is
 * mutable because Flink creates and reuses keys.
 *
 * <p>The public {@code NormalizableKey} writes to a {@code MemorySegment}, which is internal to
 * Flink.
 */
public final class SortKey implements CopyableValue<SortKey>, NormalizableKey<SortKey> {
  private static final long serialVersionUID = 1;
  private static final int BYTES = 3 * Long.BYTES;

  private final long[] parts = new long[3];

  public static SortKey of(long group, long major, long minor) {
    SortKey key = new SortKey();
    key.parts[0] = group;
    key.parts[1] = major;
    key.parts[2] = minor;
    return key;
  }

  /** The first of the three numbers. */
  public long group() {
    return parts[0];
  }

  @Override
  public int compareTo(SortKey other) {
    return Arrays.compare(parts, other.parts);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SortKey key && compareTo(key) == 0;
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(parts);
  }

  @Override
  public int getMaxNormalizedKeyLen() {
    return BYTES;
  }

  @Override
  public void copyNormalizedKey(MemorySegment memory, int offset, int length) {
    // The sorter compares unsigned bytes, so each number goes big-endian with its sign bit flipped.
    for (int i = 0; i < length; i++) {
      long unsigned = i < BYTES ? parts[i / Long.BYTES] ^ Long.MIN_VALUE : 0;
      memory.put(offset + i, (byte) (unsigned >>> (Byte.SIZE * (7 - i % Long.BYTES))));
    }
  }

  @Override
  public int getBinaryLength() {
    return BYTES;
  }

  @Override
  public void copyTo(SortKey target) {
    System.arraycopy(parts, 0, target.parts, 0, parts.length);
  }

  @Override
  public SortKey copy() {
    SortKey copy = new SortKey();
    copyTo(copy);
    return copy;
  }

  @Override
  public void copy(DataInputView source, DataOutputView target) throws IOException {
    target.write(source, BYTES);
  }

  @Override
  public void write(DataOutputView out) throws IOException {
    for (long part : parts) {
      out.writeLong(part);
    }
  }

  @Override
  public void read(DataInputView in) throws IOException {
    for (int i = 0; i < parts.length; i++) {
      parts[i] = in.readLong();
    }
  }
}
