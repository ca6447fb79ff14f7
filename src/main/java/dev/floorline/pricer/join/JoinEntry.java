package dev.floorline.pricer.join;

import static java.util.Objects.requireNonNull;

import dev.floorline.features.Features;
import dev.floorline.policy.Outcome;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.EventCodec;
import dev.floorline.pricer.Feedback;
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

  /** The number of longs in the packed form, which leaves out the features and the feedback. */
  static final int WORDS = 5 + EventCodec.DECISION_WORDS;

  // The indexes of the two fields that a page reads without unpacking the entry.
  static final int KEY = 0;
  static final int DEADLINE = 1;

  /** The {@link #position} of an entry that is not in a page on the heap. */
  static final long NOT_ON_HEAP = -1;

  private static final Stage[] STAGES = Stage.values();
  private static final Decision NO_DECISION = Decision.posted(0);

  // The bits of the flags. Those that are not named here belong to EarlierJoinEntry.
  private static final int STAGE_FLAGS = 12;
  private static final int PASSED_FLAG = 64;
  private static final int PRESENT_LAYOUT_FLAG = 128;

  final long key;
  Stage stage;
  long deadline;

  // These describe the impression, and mean nothing while the entry is EARLY.
  long time;
  double fallback = Double.NaN;
  Decision decision = NO_DECISION;
  @Nullable Features features;

  /** Set while the entry is {@code EARLY} or {@code HELD}. Its id and segment are empty. */
  @Nullable Feedback feedback;

  /** Whether the impression has had its turn, so that later outcomes no longer wait for it. */
  boolean passed;

  /** The entry's position in {@link HeapPages}, set when it is added or found there. */
  long position = NOT_ON_HEAP;

  JoinEntry(long key, Stage stage) {
    this.key = key;
    this.stage = stage;
  }

  Feedback feedback() {
    return requireNonNull(feedback);
  }

  /** What came of the impression, by this feedback. */
  Outcome outcome(Feedback answer, double controlFloor) {
    double posted = Double.isNaN(answer.price()) ? decision.price() : answer.price();
    return new Outcome(
        posted,
        answer.sold(),
        answer.value(),
        answer.paid(),
        answer.fallback(),
        fallback,
        decision.assignedFloor(controlFloor, posted));
  }

  /** Keeps only what a repeat of the impression needs. */
  void settle() {
    stage = Stage.SETTLED;
    features = null;
    feedback = null;
  }

  boolean needsFeatures() {
    return stage == Stage.PENDING || stage == Stage.HELD;
  }

  boolean holdsFeedback() {
    return stage == Stage.EARLY || stage == Stage.HELD;
  }

  @SuppressWarnings("EnumOrdinal") // Savepoints hold the ordinal.
  private int flags() {
    return PRESENT_LAYOUT_FLAG | (passed ? PASSED_FLAG : 0) | stage.ordinal() << 2;
  }

  private static JoinEntry withFlags(long key, int flags) {
    JoinEntry entry = new JoinEntry(key, STAGES[(flags & STAGE_FLAGS) >> 2]);
    entry.passed = (flags & PASSED_FLAG) != 0;
    return entry;
  }

  /** Writes the packed form that pages hold on the heap. Checkpoints use {@link #write} instead. */
  void pack(long[] words, int at) {
    words[at + KEY] = key;
    words[at + DEADLINE] = deadline;
    words[at + 2] = flags();
    words[at + 3] = time;
    words[at + 4] = Double.doubleToRawLongBits(fallback);
    EventCodec.pack(decision, words, at + 5);
  }

  static JoinEntry unpack(long[] words, int at) {
    JoinEntry entry = withFlags(words[at + KEY], (int) words[at + 2]);
    entry.deadline = words[at + DEADLINE];
    entry.time = words[at + 3];
    entry.fallback = Double.longBitsToDouble(words[at + 4]);
    entry.decision = EventCodec.unpack(words, at + 5);
    return entry;
  }

  /** Writes only the fields that the stage still needs. */
  void write(DataOutput out) throws IOException {
    out.writeLong(key);
    out.writeByte(flags());
    out.writeLong(deadline);
    if (stage != Stage.EARLY) {
      EventCodec.write(decision, out);
    }
    if (holdsFeedback()) {
      EventCodec.write(feedback(), out);
    }
    if (needsFeatures()) {
      out.writeLong(time);
      EventCodec.writeAmounts(out, fallback);
      requireNonNull(features).write(out);
    }
  }

  static JoinEntry read(DataInput in) throws IOException {
    long key = in.readLong();
    int flags = in.readUnsignedByte();
    JoinEntry entry = withFlags(key, flags);
    entry.deadline = in.readLong();
    if ((flags & PRESENT_LAYOUT_FLAG) == 0) {
      return EarlierJoinEntry.readRest(entry, flags, in);
    }
    if (entry.stage != Stage.EARLY) {
      entry.decision = EventCodec.readDecision(in);
    }
    if (entry.holdsFeedback()) {
      entry.feedback = EventCodec.readFeedback("", in);
    }
    if (entry.needsFeatures()) {
      entry.time = in.readLong();
      entry.fallback = EventCodec.readAmounts(in, 1)[0];
      entry.features = Features.read(in);
    }
    return entry;
  }
}
