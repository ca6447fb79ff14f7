package dev.floorline.job.serde;

import java.io.ByteArrayInputStream;
import java.io.DataInput;
import java.io.DataInputStream;

/** A byte array that is read through {@link DataInput}. */
public final class InputBuffer extends ByteArrayInputStream {
  private final DataInput input = new DataInputStream(this);

  public InputBuffer(byte[] bytes) {
    super(bytes);
  }

  public DataInput input() {
    return input;
  }

  public boolean hasRemaining() {
    return pos < count;
  }
}
