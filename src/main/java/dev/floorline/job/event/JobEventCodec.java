package dev.floorline.job.event;

import dev.floorline.features.Features;
import dev.floorline.job.event.JobEvent.FeedbackEvent;
import dev.floorline.job.event.JobEvent.ImpressionEvent;
import dev.floorline.job.serde.InputBuffer;
import dev.floorline.job.serde.VersionedFormat;
import dev.floorline.pricer.EventCodec;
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
 * <p>A checkpoint records no version for the events in flight, so the layout of an existing kind
 * can never change. The kinds of impression and feedback that versions 1 and 2 wrote are only read.
 */
public final class JobEventCodec {
  public static final VersionedFormat<JobEvent> FORMAT =
      new VersionedFormat<>("event", 3, JobEvent.class, JobEventCodec::write, JobEventCodec::read);

  private static final int V1_IMPRESSION = 0;
  private static final int V1_FEEDBACK = 1;
  private static final int REJECTED = 2;
  private static final int FEEDBACK_HEARTBEAT = 3;
  private static final int IMPRESSION_HEARTBEAT = 4;
  private static final int BATCH = 5;
  private static final int V2_PAID_FEEDBACK = 6;
  private static final int V2_NO_EVIDENCE_FEEDBACK = 7;
  private static final int FEEDBACK_LOST = 8;
  private static final int IMPRESSION = 9;
  private static final int FEEDBACK = 10;

  private JobEventCodec() {}

  public static void write(JobEvent event, DataOutput out) throws IOException {
    EventCodec.writeName(event.segment(), out);
    writeBody(event, out);
  }

  public static JobEvent read(DataInput in) throws IOException {
    return readBody(EventCodec.readName(in), in);
  }

  /** Writes an event without its segment. A {@link JobEvent.Batch} is a sequence of such bodies. */
  public static void writeBody(JobEvent event, DataOutput out) throws IOException {
    if (event instanceof ImpressionEvent impressionEvent) {
      out.writeByte(IMPRESSION);
      EventCodec.write(impressionEvent.impression(), out);
      out.writeLong(impressionEvent.retentionStart());
      out.writeBoolean(impressionEvent.fromBacklog());
    } else if (event instanceof FeedbackEvent feedbackEvent) {
      out.writeByte(FEEDBACK);
      EventCodec.write(feedbackEvent.feedback(), out);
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
          new ImpressionEvent(
              EventCodec.readImpression(segment, in), in.readLong(), in.readBoolean());
      case FEEDBACK ->
          new FeedbackEvent(EventCodec.readFeedback(segment, in), in.readLong(), in.readBoolean());
      case V1_IMPRESSION ->
          new ImpressionEvent(readEarlierImpression(segment, in), in.readLong(), in.readBoolean());
      case V1_FEEDBACK, V2_PAID_FEEDBACK, V2_NO_EVIDENCE_FEEDBACK ->
          new FeedbackEvent(
              readEarlierFeedback(segment, kind, in), in.readLong(), in.readBoolean());
      case REJECTED -> new JobEvent.Rejected(VersionedFormat.readBytes(in));
      case FEEDBACK_HEARTBEAT -> new JobEvent.FeedbackHeartbeat(in.readLong());
      case IMPRESSION_HEARTBEAT -> new JobEvent.ImpressionHeartbeat(in.readLong());
      case FEEDBACK_LOST -> new JobEvent.FeedbackLost(in.readLong());
      case BATCH -> new JobEvent.Batch(segment, VersionedFormat.readBytes(in));
      default -> throw new IOException("unknown kind of job event: " + kind);
    };
  }

  private static Impression readEarlierImpression(String segment, DataInput in) throws IOException {
    return new Impression(
        EventCodec.readName(in), segment, in.readLong(), Features.read(in), in.readDouble());
  }

  private static Feedback readEarlierFeedback(String segment, int kind, DataInput in)
      throws IOException {
    return new Feedback(
        EventCodec.readName(in),
        segment,
        in.readLong(),
        in.readBoolean(),
        in.readDouble(),
        in.readDouble(),
        kind == V1_FEEDBACK ? Double.NaN : in.readDouble(),
        Double.NaN,
        kind != V2_NO_EVIDENCE_FEEDBACK);
  }
}
