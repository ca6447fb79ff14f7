package dev.floorline.pricer.join;

import static java.util.Objects.requireNonNull;

import dev.floorline.features.Features;
import dev.floorline.policy.Outcome;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What a segment remembers about one impression id until its deadline. */
final class JoinEntry {
  /** How far the join has got. Savepoints hold the ordinal, so add new stages only at the end. */
  enum Stage {
    /** Feedback came; the impression has not. */
    EARLY,
    /** The impression came; feedback has not. */
    PENDING,
    /** Both came, and the outcome waits for its turn. */
    HELD,
    /** Learned or dropped, and kept only to recognise repeats. */
    SETTLED
  }

  private static final Stage[] STAGES = Stage.values();

  /** The bits of the flags that hold the stage. */
  private static final int STAGE_FLAGS = 12;

  /** Marks {@link #noEvidence}. Version 1 of the ledger never sets it. */
  private static final int NO_EVIDENCE_FLAG = 32;

  /** Marks {@link #passed}. Versions 1 and 2 of the ledger never set it. */
  private static final int PASSED_FLAG = 64;

  private static final int FLAG_BITS = 7;

  /** Marks a stored entry that has {@link #paid}. Version 1 of the ledger never sets it. */
  private static final int PAID_FLAG = 16;

  /** The number of longs in the packed form, which leaves out the features. */
  static final int WORDS = 9;

  // The indexes of the two fields that a page reads without unpacking the entry.
  static final int KEY = 0;
  static final int DEADLINE = 1;

  /** The {@link #position} of an entry that is not in a page on the heap. */
  static final long NOT_ON_HEAP = -1;

  final long key;
  Stage stage;
  long deadline;

  /** The impression's time; the feedback's while {@code EARLY}. */
  long time;

  double quotedPrice;
  double saleProbability;
  long modelVersion;
  boolean holdout;
  @Nullable Features features;

  boolean sold;
  double usedPrice;
  double value;
  double paid = Double.NaN;

  /** Whether the feedback said that it is not to be learned. */
  boolean noEvidence;

  /** Whether the impression has had its turn, so that later outcomes no longer wait for it. */
  boolean passed;

  /** The entry's position in {@link HeapPages}, set when it is added or found there. */
  long position = NOT_ON_HEAP;

  JoinEntry(long key, Stage stage) {
    this.key = key;
    this.stage = stage;
  }

  /** Takes the fields of the feedback that {@code other} holds. */
  void copyFeedback(JoinEntry other) {
    sold = other.sold;
    usedPrice = other.usedPrice;
    value = other.value;
    paid = other.paid;
    noEvidence = other.noEvidence;
  }

  /** What the feedback reported. */
  Outcome outcome() {
    return new Outcome(Double.isNaN(usedPrice) ? quotedPrice : usedPrice, sold, value, paid);
  }

  boolean needsFeatures() {
    return stage == Stage.PENDING || stage == Stage.HELD;
  }

  private boolean holdsFeedback() {
    return stage == Stage.EARLY || stage == Stage.HELD;
  }

  @SuppressWarnings("EnumOrdinal") // Savepoints hold the ordinal.
  private int flags() {
    return (noEvidence ? NO_EVIDENCE_FLAG : 0)
        | (passed ? PASSED_FLAG : 0)
        | stage.ordinal() << 2
        | (holdout ? 2 : 0)
        | (sold ? 1 : 0);
  }

  private static JoinEntry withFlags(long key, int flags) {
    JoinEntry entry = new JoinEntry(key, STAGES[(flags & STAGE_FLAGS) >> 2]);
    entry.holdout = (flags & 2) != 0;
    entry.sold = (flags & 1) != 0;
    entry.noEvidence = (flags & NO_EVIDENCE_FLAG) != 0;
    entry.passed = (flags & PASSED_FLAG) != 0;
    return entry;
  }

  /** Writes the packed form that pages hold on the heap. Checkpoints use {@link #write} instead. */
  void pack(long[] words, int at) {
    words[at + KEY] = key;
    words[at + DEADLINE] = deadline;
    words[at + 2] = modelVersion << FLAG_BITS | flags();
    words[at + 3] = time;
    words[at + 4] = Double.doubleToRawLongBits(quotedPrice);
    words[at + 5] = Double.doubleToRawLongBits(saleProbability);
    words[at + 6] = Double.doubleToRawLongBits(usedPrice);
    words[at + 7] = Double.doubleToRawLongBits(value);
    words[at + 8] = Double.doubleToRawLongBits(paid);
  }

  static JoinEntry unpack(long[] words, int at) {
    JoinEntry entry = withFlags(words[at + KEY], (int) words[at + 2]);
    entry.deadline = words[at + DEADLINE];
    entry.modelVersion = words[at + 2] >>> FLAG_BITS;
    entry.time = words[at + 3];
    entry.quotedPrice = Double.longBitsToDouble(words[at + 4]);
    entry.saleProbability = Double.longBitsToDouble(words[at + 5]);
    entry.usedPrice = Double.longBitsToDouble(words[at + 6]);
    entry.value = Double.longBitsToDouble(words[at + 7]);
    entry.paid = Double.longBitsToDouble(words[at + 8]);
    return entry;
  }

  /** Writes only the fields that the stage still needs. */
  void write(DataOutput out) throws IOException {
    boolean storesPaid = holdsFeedback() && !Double.isNaN(paid);
    out.writeLong(key);
    out.writeByte(flags() | (storesPaid ? PAID_FLAG : 0));
    out.writeLong(deadline);
    if (stage != Stage.SETTLED) {
      out.writeLong(time);
    }
    if (stage != Stage.EARLY) {
      out.writeDouble(quotedPrice);
      out.writeDouble(saleProbability);
      out.writeLong(modelVersion);
    }
    if (holdsFeedback()) {
      out.writeDouble(usedPrice);
      out.writeDouble(value);
    }
    if (storesPaid) {
      out.writeDouble(paid);
    }
    if (needsFeatures()) {
      requireNonNull(features).write(out);
    }
  }

  static JoinEntry read(DataInput in) throws IOException {
    long key = in.readLong();
    int flags = in.readByte();
    JoinEntry entry = withFlags(key, flags);
    Stage stage = entry.stage;
    entry.deadline = in.readLong();
    if (stage != Stage.SETTLED) {
      entry.time = in.readLong();
    }
    if (stage != Stage.EARLY) {
      entry.quotedPrice = in.readDouble();
      entry.saleProbability = in.readDouble();
      entry.modelVersion = in.readLong();
    }
    if (entry.holdsFeedback()) {
      entry.usedPrice = in.readDouble();
      entry.value = in.readDouble();
    }
    if ((flags & PAID_FLAG) != 0) {
      entry.paid = in.readDouble();
    }
    if (entry.needsFeatures()) {
      entry.features = Features.read(in);
    }
    return entry;
  }
}
