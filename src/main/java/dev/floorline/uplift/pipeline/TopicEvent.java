package dev.floorline.uplift.pipeline;

import static java.util.Objects.requireNonNull;

import dev.floorline.batch.SortKey;
import dev.floorline.batch.Sorting;
import dev.floorline.features.Hashing;
import dev.floorline.features.ReadyVector;
import dev.floorline.job.serde.InputBuffer;
import dev.floorline.job.serde.OutputBuffer;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.EventCodec;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * A record of the impressions, prices or feedback topic. It has either an impression, which for a
 * price holds only the decision, or feedback.
 */
record TopicEvent(Kind kind, @Nullable Impression impression, @Nullable Feedback feedback) {
  /** Events of one moment sort in this order. */
  enum Kind {
    IMPRESSION,
    PRICE,
    FEEDBACK,
    UNREADABLE
  }

  static final TopicEvent UNREADABLE =
      new TopicEvent(Kind.UNREADABLE, new Impression("", "", 0, ReadyVector.EMPTY, 0), null);

  private static final List<Kind> KINDS = List.of(Kind.values());

  /** An impression or a price at this time. Its features are left out, to keep the sort small. */
  static TopicEvent of(Kind kind, Impression given, long time) {
    Impression impression =
        new Impression(
            given.id(),
            given.segment(),
            time,
            ReadyVector.EMPTY,
            given.minimum(),
            given.fallback(),
            given.decision());
    return new TopicEvent(kind, impression, null);
  }

  String id() {
    return feedback == null ? requireNonNull(impression).id() : feedback.id();
  }

  String segment() {
    return feedback == null ? requireNonNull(impression).segment() : feedback.segment();
  }

  long time() {
    return feedback == null ? requireNonNull(impression).time() : feedback.time();
  }

  @Nullable Decision decision() {
    return impression == null ? null : impression.decision();
  }

  /** The encoded event, under a key that brings an impression's events together in time order. */
  Tuple2<SortKey, byte[]> keyed() throws IOException {
    OutputBuffer buffer = new OutputBuffer(128);
    DataOutput out = buffer.output();
    out.writeByte(KINDS.indexOf(kind));
    EventCodec.writeName(segment(), out);
    if (feedback == null) {
      EventCodec.write(requireNonNull(impression), out);
    } else {
      EventCodec.write(feedback, out);
    }
    return Sorting.keyed(
        Hashing.of(Hashing.of(3, segment()), id()),
        time() * KINDS.size() + KINDS.indexOf(kind),
        0,
        buffer.toByteArray());
  }

  static TopicEvent read(byte[] bytes) throws IOException {
    DataInput in = new InputBuffer(bytes).input();
    Kind kind = KINDS.get(in.readByte());
    String segment = EventCodec.readName(in);
    return kind == Kind.FEEDBACK
        ? new TopicEvent(kind, null, EventCodec.readFeedback(segment, in))
        : new TopicEvent(kind, EventCodec.readImpression(segment, in), null);
  }
}
