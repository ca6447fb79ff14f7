package dev.floorline.uplift.pipeline;

import dev.floorline.batch.SortKey;
import dev.floorline.batch.Sorting;
import dev.floorline.features.Hashing;
import dev.floorline.job.serde.InputBuffer;
import dev.floorline.job.serde.OutputBuffer;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.java.tuple.Tuple2;

/**
 * What uplift needs of an impression, a price or feedback.
 *
 * @param flag for a price, whether it is marked as a holdout; for feedback, whether it is a sale
 * @param floor NaN if the event names none
 * @param paid NaN if the event does not say
 */
record TopicEvent(
    Kind kind, String id, String segment, long time, boolean flag, double floor, double paid) {
  /** Events of one moment sort in this order. */
  enum Kind {
    IMPRESSION,
    PRICE,
    FEEDBACK,
    UNREADABLE
  }

  static final TopicEvent UNREADABLE = new TopicEvent(Kind.UNREADABLE, "", "", 0, false, 0, 0);

  private static final List<Kind> KINDS = List.of(Kind.values());

  TopicEvent at(long otherTime) {
    return new TopicEvent(kind, id, segment, otherTime, flag, floor, paid);
  }

  /** The encoded event, under a key that brings an impression's events together in time order. */
  Tuple2<SortKey, byte[]> keyed() throws IOException {
    OutputBuffer buffer = new OutputBuffer(64);
    DataOutput out = buffer.output();
    out.writeByte(KINDS.indexOf(kind));
    out.writeUTF(id);
    out.writeUTF(segment);
    out.writeLong(time);
    out.writeBoolean(flag);
    out.writeDouble(floor);
    out.writeDouble(paid);
    return Sorting.keyed(
        Hashing.of(Hashing.of(3, segment), id),
        time * KINDS.size() + KINDS.indexOf(kind),
        0,
        buffer.toByteArray());
  }

  static TopicEvent read(byte[] bytes) throws IOException {
    DataInput in = new InputBuffer(bytes).input();
    return new TopicEvent(
        KINDS.get(in.readByte()),
        in.readUTF(),
        in.readUTF(),
        in.readLong(),
        in.readBoolean(),
        in.readDouble(),
        in.readDouble());
  }
}
