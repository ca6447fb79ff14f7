package dev.floorline.features;

import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A feature vector x that the caller computed, with a norm of at most 1. */
public final class ReadyVector implements Features {
  /** Stands in where an event's features are not needed. */
  public static final ReadyVector EMPTY = new ReadyVector(new double[0], false);

  static final byte KIND = 0;

  /** Vectors that were normalised and then printed with a few digits land this far above 1. */
  private static final double ROUNDING = 1e-5;

  private final double[] x;
  private final boolean scaled;

  private ReadyVector(double[] x, boolean scaled) {
    this.x = x;
    this.scaled = scaled;
  }

  /**
   * Takes ownership of {@code x}, scaling it to norm 1 if it is longer.
   *
   * @throws BadFeatureException if a coordinate is not finite
   */
  public static ReadyVector of(double[] x) {
    double squares = 0;
    for (double coordinate : x) {
      squares += coordinate * coordinate;
    }
    if (squares <= 1) {
      return new ReadyVector(x, false);
    }
    if (!Double.isFinite(squares)) {
      divide(x, largestMagnitude(x));
      return new ReadyVector(of(x).x, true);
    }
    double norm = Math.sqrt(squares);
    divide(x, norm);
    return new ReadyVector(x, norm > 1 + ROUNDING);
  }

  private static double largestMagnitude(double[] x) {
    double largest = 0;
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(x[i])) {
        throw new BadFeatureException("x" + (i + 1) + " is " + x[i] + "; it must be finite");
      }
      largest = Math.max(largest, Math.abs(x[i]));
    }
    return largest;
  }

  private static void divide(double[] x, double divisor) {
    for (int i = 0; i < x.length; i++) {
      x[i] /= divisor;
    }
  }

  static ReadyVector unpack(byte[] bytes) {
    double[] x = new double[bytes.length / Double.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(x);
    return new ReadyVector(x, false);
  }

  /** The coordinates themselves, not a copy: callers must not write to them. */
  public double[] x() {
    return x;
  }

  /** Whether the vector arrived with a norm over 1. Not kept in the stored form. */
  public boolean scaled() {
    return scaled;
  }

  @Override
  public int heapBytes() {
    return 40 + x.length * Double.BYTES;
  }

  @Override
  public void write(DataOutput out) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(x.length * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asDoubleBuffer().put(x);
    out.writeByte(KIND);
    out.writeInt(bytes.capacity());
    out.write(bytes.array());
  }
}
