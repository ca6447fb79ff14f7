package dev.floorline.job.event;

import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;

/** What flows from the sources to the pricing function. */
public sealed interface JobEvent {
  static long epochSecond(long epochMillis) {
    return Math.floorDiv(epochMillis, 1000);
  }

  /** The key that the event is routed by. */
  String segment();

  /**
   * Whether the event was read from a backlog, in which case it may wait longer for a {@link
   * Batch}.
   */
  default boolean fromBacklog() {
    return false;
  }

  /**
   * An impression. The join keeps it for the feedback timeout, counted from {@code retentionStart}.
   */
  record ImpressionEvent(Impression impression, long retentionStart, boolean fromBacklog)
      implements JobEvent {
    @Override
    public String segment() {
      return impression.segment();
    }

    /**
     * The epoch second in which it happened. It is capped at {@code retentionStart}, so that a
     * sender's fast clock cannot put it in the future.
     */
    public long second() {
      return epochSecond(Math.min(impression.time(), retentionStart));
    }
  }

  /**
   * Feedback. If its impression has not come yet, the join keeps it for the feedback timeout,
   * counted from {@code retentionStart}.
   */
  record FeedbackEvent(Feedback feedback, long retentionStart, boolean fromBacklog)
      implements JobEvent {
    @Override
    public String segment() {
      return feedback.segment();
    }

    /** See {@link ImpressionEvent#second}. */
    public long second() {
      return epochSecond(Math.min(feedback.time(), retentionStart));
    }
  }

  /** The notice for a record that could not be used. It touches no segment. */
  @SuppressWarnings("ArrayRecordComponent") // Passed on, never compared.
  record Rejected(byte[] notice) implements JobEvent {
    @Override
    public String segment() {
      return "";
    }
  }

  /** Tells every subtask that the feedback topic carried an event in this epoch second. */
  record FeedbackHeartbeat(long second) implements JobEvent {
    @Override
    public String segment() {
      return "";
    }
  }

  /** Tells every subtask that Kafka deleted unread feedback, dated up to this epoch millisecond. */
  record FeedbackLost(long until) implements JobEvent {
    @Override
    public String segment() {
      return "";
    }
  }

  /** Tells every subtask that the impressions topic carried an event in this epoch second. */
  record ImpressionHeartbeat(long second) implements JobEvent {
    @Override
    public String segment() {
      return "";
    }
  }

  /**
   * Several impression or feedback events of one segment, in order, as {@link JobEventCodec} packs
   * them.
   */
  @SuppressWarnings("ArrayRecordComponent") // Passed on, never compared.
  record Batch(String segment, byte[] events) implements JobEvent {}
}
