package dev.floorline.job.source;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.floorline.control.CommandSource;
import dev.floorline.flink.KafkaRecordReader;
import dev.floorline.flink.KafkaSourceWrapper.AssignmentEvent;
import dev.floorline.flink.PartitionPosition;
import dev.floorline.job.event.JobEvent;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.metrics.Counter;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a reader of Kafka records. It decodes the records, marks those that are part of a backlog,
 * keeps feedback in step with impressions, and emits a watermark that follows its slowest partition
 * whenever the {@link EndOffsetProbe} reports.
 *
 * @param <S> the Kafka connector's type of split
 */
@SuppressWarnings("try") // SourceReader.close throws Exception.
final class EventSourceReader<S extends SourceSplit> implements SourceReader<JobEvent, S> {
  /** The watermark lags by this much, to give an event time to get from its producer to Kafka. */
  private static final long GRACE_MILLIS = 1000;

  /** Records are a backlog if more than this many are unread, and they are over a second old. */
  private static final long BACKLOG_RECORDS = 100;

  private static final long BACKLOG_MILLIS = 1000;

  /** Feedback waits for a reader of impressions that has more than this many records unread. */
  private static final long ALIGNED_BACKLOG_RECORDS = 25_000;

  /** The reader takes part in the {@link ReaderAlignment} once in this many records. */
  private static final int ALIGNMENT_RECORDS = 1000;

  /** A reader that is held back looks again after this long. */
  private static final long HELD_MILLIS = 20;

  private final KafkaRecordReader<S> kafka;
  private final SourceReaderContext context;
  private final EventDecoder decoder;
  private final CommandSource.Subscription commands;
  private final EndOffsetProbe probe;
  private final ReaderAlignment alignment;
  private final Counter lostRecords;
  private final long createdAt = System.currentTimeMillis();

  /** The partitions for which the Kafka reader has not given a position yet. */
  private final Set<TopicPartition> starting = new HashSet<>();

  private final Map<TopicPartition, PartitionWatermark> partitions = new HashMap<>();

  /** The id of the topic that each partition is read from. A deleted partition has no entry. */
  private final Map<TopicPartition, Uuid> topicIds = new HashMap<>();

  /** The feedback partitions that have lost records, and have had none since. */
  private final Set<TopicPartition> afterLoss = new HashSet<>();

  private final DecodingOutput decoding = new DecodingOutput();
  private @Nullable ReaderOutput<JobEvent> output;
  private long lastReportTime = Long.MIN_VALUE;
  private volatile long watermark = Long.MIN_VALUE;

  /** Whether a poll since the last report found no record available. */
  private boolean polledNothing;

  /** The records that were in Kafka at the last report, less those read since. */
  private long unread;

  /** Whether {@link #unread} covers all partitions, which it does not just after a start. */
  private boolean unreadIsKnown;

  private int readSinceAlignment;
  private boolean held;
  private volatile boolean assigned;

  EventSourceReader(
      KafkaRecordReader<S> kafka,
      SourceReaderContext context,
      EventDecoder decoder,
      CommandSource.Subscription commands,
      EndOffsetProbe probe,
      ReaderAlignment alignment,
      Counter lostRecords) {
    this.kafka = kafka;
    this.context = context;
    this.decoder = decoder;
    this.commands = commands;
    this.probe = probe;
    this.alignment = alignment;
    this.lostRecords = lostRecords;
  }

  @Override
  public InputStatus pollNext(ReaderOutput<JobEvent> out) throws Exception {
    output = out;
    EndOffsetProbe.Report report = probe.latest();
    if (report.requestedAt() != lastReportTime) {
      lastReportTime = report.requestedAt();
      advanceWatermark(report, out);
      // Even a held reader must poll now and then, or it would not follow a change of its topic.
      held = false;
    }
    if (held || readSinceAlignment >= ALIGNMENT_RECORDS) {
      align();
    }
    if (held) {
      return InputStatus.NOTHING_AVAILABLE;
    }
    InputStatus status = kafka.pollNext(decoding);
    polledNothing |= status == InputStatus.NOTHING_AVAILABLE;
    return status;
  }

  private void align() {
    readSinceAlignment = 0;
    long now = System.currentTimeMillis();
    if (decoder.readsFeedback()) {
      held = alignment.holdsFeedback(readUpTo(), now);
    } else {
      boolean farBehind = !unreadIsKnown || unread > ALIGNED_BACKLOG_RECORDS;
      alignment.impressionsReadUpTo(farBehind ? readUpTo() : Long.MAX_VALUE, now);
    }
  }

  private long readUpTo() {
    long slowest = starting.isEmpty() ? Long.MAX_VALUE : Long.MIN_VALUE;
    for (PartitionWatermark partition : partitions.values()) {
      slowest = Math.min(slowest, partition.readUpTo());
    }
    return slowest;
  }

  /** Whether partitions may still be on their way to a reader that has none. */
  boolean isUnassigned() {
    return !assigned;
  }

  /** How far the watermark is behind the wall clock, or how long the reader has had none. */
  long eventTimeLagMillis() {
    long time = watermark;
    return System.currentTimeMillis() - (time == Long.MIN_VALUE ? createdAt : time);
  }

  private void updatePosition(PartitionPosition position) {
    TopicPartition partition = position.partition();
    starting.remove(partition);
    partitions
        .computeIfAbsent(partition, first -> new PartitionWatermark(position.offset()))
        .moveTo(position.offset());
    topicIds.compute(partition, (same, previous) -> position.topicId());
    lostRecords.inc(position.lost());
    if (position.lost() > 0 && decoder.readsFeedback()) {
      afterLoss.add(partition);
    }
  }

  /** The lost records were no later than the next one, or than the present if there is none. */
  private void reportLoss(TopicPartition partition, long nextTime) {
    if (afterLoss.remove(partition)) {
      requireNonNull(output).collect(new JobEvent.FeedbackLost(nextTime));
    }
  }

  private void advanceWatermark(EndOffsetProbe.Report report, ReaderOutput<JobEvent> out) {
    if (isUnassigned()) {
      context.sendSourceEventToCoordinator(AssignmentEvent.ARE_ALL_PARTITIONS_ASSIGNED);
      return;
    }
    // A reader with no partitions follows the wall clock, so it never holds the others back.
    long slowest = starting.isEmpty() ? report.requestedAt() : Long.MIN_VALUE;
    unread = 0;
    unreadIsKnown = starting.isEmpty() && report.partitions().containsAll(partitions.keySet());
    for (Map.Entry<TopicPartition, PartitionWatermark> entry : partitions.entrySet()) {
      slowest = Math.min(slowest, updatePartition(entry.getKey(), entry.getValue(), report));
    }
    polledNothing = false;
    if (slowest > watermark + GRACE_MILLIS) {
      watermark = slowest - GRACE_MILLIS;
      out.emitWatermark(new Watermark(watermark));
    }
  }

  /** Applies a report to one partition, counts its unread records, and returns its watermark. */
  private long updatePartition(
      TopicPartition partition, PartitionWatermark progress, EndOffsetProbe.Report report) {
    if (!report.partitions().contains(partition)) {
      return Long.MIN_VALUE;
    }
    if (!Objects.equals(report.topicIds().get(partition), topicIds.get(partition))) {
      // The topic was deleted or recreated. Time waits until the Kafka reader has followed.
      kafka.requestTopicCheck();
      return Long.MIN_VALUE;
    }
    Long end = report.endOffsets().get(partition);
    if (end == null) {
      // The broker and the reader agree that the partition is deleted, so nothing is left to read.
      return report.requestedAt();
    }
    if (progress.position() >= end) {
      reportLoss(partition, report.requestedAt());
    }
    long time = progress.update(end, report.requestedAt());
    if (!(polledNothing && progress.isStuck())) {
      // The records after an open transaction cannot be read yet, so they are no backlog.
      unread += end - progress.position();
    }
    return time;
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    if (held) {
      return CompletableFuture.runAsync(
          () -> {}, CompletableFuture.delayedExecutor(HELD_MILLIS, MILLISECONDS, Runnable::run));
    }
    CompletableFuture<Void> records = kafka.isAvailable();
    return records.isDone()
        ? records
        : CompletableFuture.anyOf(records, probe.next()).thenAccept(either -> {});
  }

  @Override
  public void addSplits(List<S> splits) {
    for (S split : splits) {
      starting.add(kafka.partitionOf(split));
      probe.watch(kafka.partitionOf(split));
    }
    kafka.addSplits(splits);
    if (!splits.isEmpty()) {
      assigned = true;
    }
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    if (event == AssignmentEvent.ALL_PARTITIONS_ARE_ASSIGNED) {
      assigned = true;
    }
  }

  @Override
  public void start() {
    kafka.setPositionListener(this::updatePosition);
    kafka.start();
    probe.start();
  }

  @Override
  public List<S> snapshotState(long checkpoint) {
    return kafka.snapshotState(checkpoint);
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) throws Exception {
    kafka.notifyCheckpointComplete(checkpoint);
  }

  @Override
  public void notifyNoMoreSplits() {
    kafka.notifyNoMoreSplits();
  }

  @Override
  public void close() throws Exception {
    try (probe;
        commands) {
      kafka.close();
    }
  }

  private boolean isInBacklog(ConsumerRecord<?, ?> record, long now) {
    boolean old = record.timestamp() >= 0 && now - record.timestamp() > BACKLOG_MILLIS;
    return old && (!unreadIsKnown || unread > BACKLOG_RECORDS);
  }

  /** Decodes the Kafka reader's records, and ignores its watermarks and idleness. */
  private final class DecodingOutput implements ReaderOutput<ConsumerRecord<byte[], byte[]>> {
    private String topic = "";
    private int partition = -1;
    private @Nullable PartitionWatermark progress;

    @Override
    public void collect(ConsumerRecord<byte[], byte[]> record) {
      if (progress == null || record.partition() != partition || !record.topic().equals(topic)) {
        topic = record.topic();
        partition = record.partition();
        progress = requireNonNull(partitions.get(new TopicPartition(topic, partition)));
      }
      long now = System.currentTimeMillis();
      JobEvent event = decoder.decode(record, now, isInBacklog(record, now));
      unread--;
      readSinceAlignment++;
      progress.recordRead(record.offset());
      // An event cannot have happened after it was written, whatever its producer's clock says.
      long written = record.timestamp() < 0 ? Long.MAX_VALUE : record.timestamp();
      if (event instanceof JobEvent.ImpressionEvent impression) {
        progress.addEventTime(Math.min(written, impression.impression().time()));
      } else if (event instanceof JobEvent.FeedbackEvent feedback) {
        progress.addEventTime(Math.min(written, feedback.feedback().time()));
        if (!afterLoss.isEmpty()) {
          reportLoss(new TopicPartition(topic, partition), feedback.retentionStart());
        }
      }
      requireNonNull(output).collect(event);
    }

    @Override
    public void collect(ConsumerRecord<byte[], byte[]> record, long timestamp) {
      collect(record);
    }

    @Override
    public SourceOutput<ConsumerRecord<byte[], byte[]>> createOutputForSplit(String split) {
      return this;
    }

    @Override
    public void releaseOutputForSplit(String split) {}

    @Override
    public void emitWatermark(Watermark ignored) {}

    @Override
    public void markIdle() {}

    @Override
    public void markActive() {}
  }
}
