package dev.floorline.pricer.join;

import dev.floorline.features.Features;
import dev.floorline.pricer.Feedback;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A run of entries in arrival order: the unit in which a ledger is checkpointed and spilled.
 * Entries are packed into one array of longs, so that millions of them give the garbage collector
 * little to trace.
 */
final class LedgerPage {
  static final int CAPACITY = 256;

  private static final int OVERHEAD_BYTES = 112;
  private static final int FEEDBACK_BYTES = 64;

  final long number;
  boolean dirty;
  boolean stored;
  private long[] words;
  private @Nullable Features[] features;
  private @Nullable Feedback[] feedback;
  private int size;
  private int expired;

  /** The heap that the features and the feedback take. */
  private int objectBytes;

  /** A page with room for {@code expected} entries, which grows to its capacity if need be. */
  LedgerPage(long number, int expected) {
    this.number = number;
    words = new long[expected * JoinEntry.WORDS];
    features = new Features[expected];
    feedback = new Feedback[expected];
  }

  boolean isFull() {
    return size == CAPACITY;
  }

  boolean isEmpty() {
    return expired == size;
  }

  /** The slot of the oldest entry. */
  int firstSlot() {
    return expired;
  }

  /** The slot after that of the newest entry. */
  int endSlot() {
    return size;
  }

  /** Returns the entry's slot. */
  int add(JoinEntry entry) {
    if (size == features.length) {
      features = Arrays.copyOf(features, Math.min(CAPACITY, 2 * size));
      feedback = Arrays.copyOf(feedback, features.length);
      words = Arrays.copyOf(words, features.length * JoinEntry.WORDS);
    }
    set(size, entry);
    return size++;
  }

  /** A copy of the entry in a slot. */
  JoinEntry get(int slot) {
    JoinEntry entry = JoinEntry.unpack(words, slot * JoinEntry.WORDS);
    entry.features = features[slot];
    entry.feedback = feedback[slot];
    return entry;
  }

  void set(int slot, JoinEntry entry) {
    entry.pack(words, slot * JoinEntry.WORDS);
    setObjects(slot, entry.features, entry.feedback);
  }

  private void setObjects(int slot, @Nullable Features after, @Nullable Feedback answer) {
    objectBytes +=
        (answer == null ? 0 : FEEDBACK_BYTES) - (feedback[slot] == null ? 0 : FEEDBACK_BYTES);
    feedback[slot] = answer;
    Features before = features[slot];
    if (before != after) {
      objectBytes +=
          (after == null ? 0 : after.heapBytes()) - (before == null ? 0 : before.heapBytes());
      features[slot] = after;
    }
    dirty = true;
  }

  long key(int slot) {
    return words[slot * JoinEntry.WORDS + JoinEntry.KEY];
  }

  long firstDeadline() {
    return words[expired * JoinEntry.WORDS + JoinEntry.DEADLINE];
  }

  void removeFirst() {
    setObjects(expired++, null, null);
  }

  int heapBytes() {
    return OVERHEAD_BYTES
        + words.length * Long.BYTES
        + 2 * features.length * Integer.BYTES
        + objectBytes;
  }

  /** A copy of the unexpired entries, which later changes to this page do not affect. */
  LedgerPage copy() {
    LedgerPage copy = new LedgerPage(number, 0);
    copy.words = Arrays.copyOfRange(words, expired * JoinEntry.WORDS, size * JoinEntry.WORDS);
    copy.features = Arrays.copyOfRange(features, expired, size);
    copy.feedback = Arrays.copyOfRange(feedback, expired, size);
    copy.size = size - expired;
    copy.objectBytes = objectBytes;
    return copy;
  }

  void write(DataOutput out) throws IOException {
    out.writeShort(size - expired);
    for (int slot = expired; slot < size; slot++) {
      get(slot).write(out);
    }
  }
}
