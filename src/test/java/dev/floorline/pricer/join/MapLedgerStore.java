package dev.floorline.pricer.join;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A store that keeps a ledger's bytes in a map. */
final class MapLedgerStore implements LedgerStore {
  final Map<List<Object>, byte[]> values = new HashMap<>();
  int writes;

  @Override
  public DataInput get(Section section, long key) {
    byte[] bytes = values.get(List.of(section, key));
    return bytes == null ? null : input(bytes);
  }

  @Override
  public void put(Section section, long key, int heapBytes, Content content) {
    values.put(List.of(section, key), bytes(content));
    writes++;
  }

  @Override
  public void remove(Section section, long key) {
    values.remove(List.of(section, key));
  }

  static byte[] bytes(Content content) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      content.write(new DataOutputStream(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Gives {@code after} what {@code before} knows, through the stored form. */
  static SegmentPricer restore(SegmentPricer before, SegmentPricer after) {
    try {
      after.read(input(bytes(before::write)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return after;
  }

  private static DataInput input(byte[] bytes) {
    return new DataInputStream(new ByteArrayInputStream(bytes));
  }
}
