package dev.floorline.job.source;

import dev.floorline.flink.BufferingOperator;
import dev.floorline.job.event.JobEvent;
import dev.floorline.job.event.JobEventCodec;
import dev.floorline.job.serde.OutputBuffer;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.jspecify.annotations.Nullable;

/**
 * Groups events into one batch per segment while the job is short of time. Priced one by one, each
 * event brings another model into the CPU's cache, which costs more than the pricing does. Events
 * of a backlog always wait, and live ones for as long as the {@link BatchDelay} says.
 *
 * <p>A segment's events keep their order, and a watermark waits for the events that came before it.
 * The operator has no state, because it emits everything before a checkpoint.
 */
public final class MiniBatchOperator extends BufferingOperator<JobEvent> {
  private static final long serialVersionUID = 1;

  /**
   * Above this total, the oldest batch is emitted. Buffers grow by doubling, so they can take twice
   * this much heap.
   */
  static final int MAX_BUFFERED_BYTES = 8 << 20;

  static final int FULL_BATCH_BYTES = 32 << 10;

  /** The period of the timer that emits batches. Delays are whole numbers of these ticks. */
  static final long TICK_MILLIS = 25;

  private static final long BACKLOG_DELAY_MILLIS = 1000;

  private static final int INITIAL_BUFFER_BYTES = 256;

  /** The estimated heap size of a batch with no events in it. */
  private static final int EMPTY_BATCH_BYTES = INITIAL_BUFFER_BYTES + 200;

  /** One segment's waiting events, and the watermark that follows them, if one does. */
  private static final class PendingBatch {
    final String segment;
    final long firstTick;
    OutputBuffer events = new OutputBuffer(INITIAL_BUFFER_BYTES);
    @Nullable Watermark followingWatermark;

    PendingBatch(String segment, long firstTick) {
      this.segment = segment;
      this.firstTick = firstTick;
    }
  }

  private transient Map<String, PendingBatch> bySegment = Map.of();
  private transient Deque<PendingBatch> byAge = new ArrayDeque<>();
  private transient long bufferedBytes;
  private transient long tick;
  private transient BatchDelay liveDelay = new BatchDelay();
  private transient boolean inBacklog;

  @Override
  public void open() throws Exception {
    super.open();
    bySegment = new HashMap<>();
    byAge = new ArrayDeque<>();
    liveDelay = new BatchDelay();
    repeat(TICK_MILLIS, this::onTick);
  }

  @Override
  protected boolean buffer(JobEvent event) throws IOException {
    if (event.segment().isEmpty()) {
      // A notice has no segment, and says nothing about a backlog.
      return false;
    }
    inBacklog = event.fromBacklog();
    if (delayTicks() == 0) {
      finish();
      return false;
    }
    PendingBatch batch = bySegment.get(event.segment());
    add(event, batch == null ? enqueue(event.segment()) : batch);
    return true;
  }

  private PendingBatch enqueue(String segment) {
    PendingBatch batch = new PendingBatch(segment, tick);
    bySegment.put(segment, batch);
    byAge.add(batch);
    bufferedBytes += EMPTY_BATCH_BYTES;
    return batch;
  }

  private void add(JobEvent event, PendingBatch batch) throws IOException {
    bufferedBytes -= batch.events.length();
    JobEventCodec.writeBody(event, batch.events.output());
    bufferedBytes += batch.events.length();
    if (batch.events.length() >= FULL_BATCH_BYTES) {
      emitEvents(batch);
    }
    while (bufferedBytes > MAX_BUFFERED_BYTES) {
      flushOldest();
    }
  }

  @Override
  public void processWatermark(Watermark mark) {
    if (byAge.isEmpty()) {
      output.emitWatermark(mark);
    } else {
      byAge.getLast().followingWatermark = mark;
    }
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) {
    finish();
  }

  @Override
  public void finish() {
    while (!byAge.isEmpty()) {
      flushOldest();
    }
  }

  private long delayTicks() {
    return (inBacklog ? BACKLOG_DELAY_MILLIS : liveDelay.millis()) / TICK_MILLIS;
  }

  /**
   * Each tick emits its share of the batches, and any that have waited long enough. Emitted all at
   * once, they would block the source, and the pricing thread would then idle until the next lot.
   */
  private void onTick() {
    tick++;
    liveDelay.update(TICK_MILLIS, backPressuredMillis());
    long delay = Math.max(1, delayTicks());
    long share = (byAge.size() + delay - 1) / delay;
    while (!byAge.isEmpty() && (share-- > 0 || byAge.getFirst().firstTick + delay <= tick)) {
      flushOldest();
    }
  }

  private void flushOldest() {
    PendingBatch batch = byAge.removeFirst();
    bySegment.remove(batch.segment);
    bufferedBytes -= EMPTY_BATCH_BYTES;
    emitEvents(batch);
    if (batch.followingWatermark != null) {
      output.emitWatermark(batch.followingWatermark);
    }
  }

  private void emitEvents(PendingBatch batch) {
    if (batch.events.length() > 0) {
      byte[] events = batch.events.toByteArray();
      bufferedBytes -= events.length;
      batch.events = new OutputBuffer(INITIAL_BUFFER_BYTES);
      emit(new JobEvent.Batch(batch.segment, events));
    }
  }
}
