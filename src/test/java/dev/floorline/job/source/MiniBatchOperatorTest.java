package dev.floorline.job.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.job.event.JobEvent;
import dev.floorline.job.event.JobEventCodec;
import dev.floorline.pricer.Feedback;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.flink.runtime.metrics.TimerGauge;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MiniBatchOperatorTest {
  private OneInputStreamOperatorTestHarness<JobEvent, JobEvent> flink;

  @BeforeEach
  void start() throws Exception {
    flink = new OneInputStreamOperatorTestHarness<>(new MiniBatchOperator());
    flink.setup(JobEventCodec.FORMAT.serializer());
    flink.open();
  }

  @AfterEach
  void stop() throws Exception {
    flink.close();
  }

  private void send(String segment, long number, boolean fromBacklog) throws Exception {
    Feedback feedback = new Feedback("é" + number, segment, number, true, 1, 2);
    flink.processElement(new JobEvent.FeedbackEvent(feedback, number, fromBacklog), 0);
  }

  /** The events and watermarks sent on so far, with batches opened. */
  private List<Object> sent() throws IOException {
    List<Object> sent = new ArrayList<>();
    for (Object element : flink.getOutput()) {
      Object value = element instanceof StreamRecord<?> record ? record.getValue() : element;
      sent.addAll(
          value instanceof JobEvent.Batch batch ? JobEventCodec.unpack(batch) : List.of(value));
    }
    return sent;
  }

  private List<String> ids() throws IOException {
    return sent().stream().map(event -> ((JobEvent.FeedbackEvent) event).feedback().id()).toList();
  }

  @Test
  void aLiveEventPassesAtOnceAfterAllBufferedOnes() throws Exception {
    send("a", 1, true);
    send("b", 2, true);
    send("a", 3, true);
    flink.processElement(new JobEvent.Rejected(new byte[1]), 0);
    assertThat(sent()).singleElement().isInstanceOf(JobEvent.Rejected.class);
    flink.getOutput().clear();

    send("c", 4, false);
    send("a", 5, false);
    assertThat(ids()).containsExactly("é1", "é3", "é2", "é4", "é5");
  }

  /** The timer sets its next tick when it fires, so time must pass tick by tick. */
  private void pass(long millis) throws Exception {
    for (long time = 0; time < millis; time += MiniBatchOperator.TICK_MILLIS) {
      flink.setProcessingTime(flink.getProcessingTime() + MiniBatchOperator.TICK_MILLIS);
    }
  }

  @Test
  void aBacklogLeavesEvenlyAndWithinASecond() throws Exception {
    for (int segment = 0; segment < 400; segment++) {
      send("s" + segment, segment, true);
    }
    pass(MiniBatchOperator.TICK_MILLIS);
    assertThat(sent()).hasSize(10);
    pass(1000 - MiniBatchOperator.TICK_MILLIS);
    assertThat(sent()).hasSize(400);
  }

  @Test
  void nothingWaitsPastACheckpoint() throws Exception {
    send("a", 1, true);
    send("b", 2, true);
    flink.prepareSnapshotPreBarrier(1);
    assertThat(ids()).containsExactly("é1", "é2");
  }

  @Test
  void liveEventsAreBatchedOnlyForAWhileAfterBackPressure() throws Exception {
    TimerGauge backPressure =
        flink
            .getEnvironment()
            .getMetricGroup()
            .getIOMetricGroup()
            .getHardBackPressuredTimePerSecond();
    backPressure.markStart();
    Thread.sleep(BatchDelay.MAX_MILLIS);
    backPressure.markEnd();
    pass(MiniBatchOperator.TICK_MILLIS);

    for (int number = 0; number < 300; number++) {
      send("s" + number % 100, number, false);
    }
    assertThat(sent()).isEmpty();
    pass(BatchDelay.MAX_MILLIS);
    assertThat(flink.getOutput()).hasSize(100);
    assertThat(sent()).hasSize(300);

    pass(30_000);
    send("s0", 300, false);
    assertThat(sent()).hasSize(301);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 1000, 1_000_000})
  void aLongBacklogKeepsItsOrderAndItsWatermarksInBoundedMemory(int segments) throws Exception {
    int events = 300_000;
    Random random = new Random(segments);
    for (int number = 1; number <= events; number++) {
      send("s" + random.nextInt(segments), number, number > 20_000 || random.nextInt(1000) > 0);
      if (number % 777 == 0) {
        flink.processWatermark(number);
      }
    }
    // No event takes less than 40 bytes.
    assertThat(sent()).hasSizeGreaterThan(events - MiniBatchOperator.MAX_BUFFERED_BYTES / 40);
    flink.processWatermark(events);
    flink.prepareSnapshotPreBarrier(1);

    Map<String, Long> latest = new HashMap<>();
    long watermark = 0;
    int count = 0;
    for (Object each : sent()) {
      if (each instanceof JobEvent.FeedbackEvent event) {
        assertThat(event.retentionStart())
            .isGreaterThan(Math.max(watermark, latest.getOrDefault(event.segment(), 0L)));
        latest.put(event.segment(), event.retentionStart());
        count++;
      } else {
        watermark = ((Watermark) each).getTimestamp();
      }
    }
    assertThat(count).isEqualTo(events);
    assertThat(watermark).isEqualTo(events);
  }
}
