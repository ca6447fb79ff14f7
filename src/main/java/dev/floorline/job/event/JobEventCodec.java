package dev.floorline.job.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.floorline.features.Features;
import dev.floorline.job.event.JobEvent.FeedbackEvent;
import dev.floorline.job.event.JobEvent.ImpressionEvent;
import dev.floorline.job.serde.InputBuffer;
import dev.floorline.job.serde.VersionedFormat;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Encodes a {@link JobEvent} for the network and for unaligned checkpoints: first its segment, and
 * then its body, which starts with a byte for the kind of event.
 *
 * <p>Version 2 adds kinds for feedback that says what was paid, is not to be learned or was lost. A
 * checkpoint records no version for the events in flight, so the layout of an existing kind can
 * never change.
 */
public final class JobEventCodec {
  public static final VersionedFormat<JobEvent> FORMAT =
      new VersionedFormat<>("event", 2, JobEvent.class, JobEventCodec::write, JobEventCodec::read);

  private static final int IMPRESSION = 0;
  private static final int FEEDBACK = 1;
  private static final int REJECTED = 2;
  private static final int FEEDBACK_HEARTBEAT = 3;
  private static final int IMPRESSION_HEARTBEAT = 4;
  private static final int BATCH = 5;
  private static final int PAID_FEEDBACK = 6;
  private static final int NO_EVIDENCE_FEEDBACK = 7;
  private static final int FEEDBACK_LOST = 8;

  private JobEventCodec() {}

  public static void write(JobEvent event, DataOutput out) throws IOException {
    writeShortString(event.segment(), out);
    writeBody(event, out);
  }

  public static JobEvent read(DataInput in) throws IOException {
    return readBody(readShortString(in), in);
  }

  /** Writes an event without its segment. A {@link JobEvent.Batch} is a sequence of such bodies. */
  public static void writeBody(JobEvent event, DataOutput out) throws IOException {
    if (event instanceof ImpressionEvent impressionEvent) {
      Impression impression = impressionEvent.impression();
      out.writeByte(IMPRESSION);
      writeShortString(impression.id(), out);
      out.writeLong(impression.time());
      impression.features().write(out);
      out.writeDouble(impression.price());
      out.writeLong(impressionEvent.retentionStart());
      out.writeBoolean(impressionEvent.fromBacklog());
    } else if (event instanceof FeedbackEvent feedbackEvent) {
      Feedback feedback = feedbackEvent.feedback();
      int kind = kindOf(feedback);
      out.writeByte(kind);
      writeShortString(feedback.id(), out);
      out.writeLong(feedback.time());
      out.writeBoolean(feedback.sold());
      out.writeDouble(feedback.price());
      out.writeDouble(feedback.value());
      if (kind != FEEDBACK) {
        out.writeDouble(feedback.paid());
      }
      out.writeLong(feedbackEvent.retentionStart());
      out.writeBoolean(feedbackEvent.fromBacklog());
    } else if (event instanceof JobEvent.Batch batch) {
      out.writeByte(BATCH);
      VersionedFormat.writeBytes(batch.events(), out);
    } else if (event instanceof JobEvent.Rejected rejected) {
      out.writeByte(REJECTED);
      VersionedFormat.writeBytes(rejected.notice(), out);
    } else if (event instanceof JobEvent.FeedbackLost lost) {
      out.writeByte(FEEDBACK_LOST);
      out.writeLong(lost.until());
    } else if (event instanceof JobEvent.FeedbackHeartbeat heartbeat) {
      out.writeByte(FEEDBACK_HEARTBEAT);
      out.writeLong(heartbeat.second());
    } else {
      out.writeByte(IMPRESSION_HEARTBEAT);
      out.writeLong(((JobEvent.ImpressionHeartbeat) event).second());
    }
  }

  private static int kindOf(Feedback feedback) {
    if (!feedback.learn()) {
      return NO_EVIDENCE_FEEDBACK;
    }
    return Double.isNaN(feedback.paid()) ? FEEDBACK : PAID_FEEDBACK;
  }

  public static List<JobEvent> unpack(JobEvent.Batch batch) throws IOException {
    InputBuffer in = new InputBuffer(batch.events());
    List<JobEvent> events = new ArrayList<>();
    while (in.hasRemaining()) {
      events.add(readBody(batch.segment(), in.input()));
    }
    return events;
  }

  private static JobEvent readBody(String segment, DataInput in) throws IOException {
    byte kind = in.readByte();
    return switch (kind) {
      case IMPRESSION ->
          new ImpressionEvent(readImpression(segment, in), in.readLong(), in.readBoolean());
      case FEEDBACK, PAID_FEEDBACK, NO_EVIDENCE_FEEDBACK ->
          new FeedbackEvent(readFeedback(segment, kind, in), in.readLong(), in.readBoolean());
      case REJECTED -> new JobEvent.Rejected(VersionedFormat.readBytes(in));
      case FEEDBACK_HEARTBEAT -> new JobEvent.FeedbackHeartbeat(in.readLong());
      case IMPRESSION_HEARTBEAT -> new JobEvent.ImpressionHeartbeat(in.readLong());
      case FEEDBACK_LOST -> new JobEvent.FeedbackLost(in.readLong());
      case BATCH -> new JobEvent.Batch(segment, VersionedFormat.readBytes(in));
      default -> throw new IOException("unknown kind of job event: " + kind);
    };
  }

  private static Impression readImpression(String segment, DataInput in) throws IOException {
    return new Impression(
        readShortString(in), segment, in.readLong(), Features.read(in), in.readDouble());
  }

  private static Feedback readFeedback(String segment, int kind, DataInput in) throws IOException {
    return new Feedback(
        readShortString(in),
        segment,
        in.readLong(),
        in.readBoolean(),
        in.readDouble(),
        in.readDouble(),
        kind == FEEDBACK ? Double.NaN : in.readDouble(),
        kind != NO_EVIDENCE_FEEDBACK);
  }

  /** Faster than {@code writeUTF}. Ids and segments are short, and are known to be valid text. */
  private static void writeShortString(String name, DataOutput out) throws IOException {
    byte[] bytes = name.getBytes(UTF_8);
    out.writeShort(bytes.length);
    out.write(bytes);
  }

  private static String readShortString(DataInput in) throws IOException {
    byte[] bytes = new byte[in.readUnsignedShort()];
    in.readFully(bytes);
    return new String(bytes, UTF_8);
  }
}
