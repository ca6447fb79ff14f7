package dev.floorline.job.serde;

import java.io.ByteArrayOutputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.nio.ByteBuffer;

/** A growing byte array that is written through {@link DataOutput}. */
public final class OutputBuffer extends ByteArrayOutputStream {
  private final DataOutput output = new DataOutputStream(this);

  public OutputBuffer(int initialCapacity) {
    super(initialCapacity);
  }

  public DataOutput output() {
    return output;
  }

  public int length() {
    return count;
  }

  /** The bytes written so far, without a copy. The view is valid until the next write. */
  public ByteBuffer view() {
    return ByteBuffer.wrap(buf, 0, count);
  }
}
