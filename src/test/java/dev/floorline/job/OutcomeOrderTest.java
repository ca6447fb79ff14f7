package dev.floorline.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.config.Config;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.pricer.Status;
import dev.floorline.pricer.Status.State;
import dev.floorline.wire.ModelMessage;
import java.nio.file.Path;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The order of learning and the segment's status, in the job's operator and its checkpoints. */
class OutcomeOrderTest {
  private static final long T = 1_790_000_000_000L;
  private static final Path FIXTURE =
      Path.of("src/test/resources/formats/operator-v3-status.snapshot");

  private static Config config(double cacheMegabytes) {
    return Config.parse(
        "policy: {name: psgd}\nfeatures: {dimension: 2}\nstate: {cache_mb: %s}"
            .formatted(cacheMegabytes));
  }

  private static Harness restore(Config config, OperatorSubtaskState state) throws Exception {
    return new Harness(config, JobSubmission.of(null, false), 1, 0, state);
  }

  /** Every second impression is a no-sale, reported at once. The sales come 2 s later. */
  private static void auctionWithLateSales(Harness job, int from, int count, boolean sales)
      throws Exception {
    for (int i = from; i < from + count; i++) {
      job.sendImpression("i" + i, "s", T + 2L * from);
      if (i % 2 == 1) {
        job.sendFeedback("i" + i, "s", T + 2L * from, false);
      }
    }
    if (sales) {
      reportSales(job, from, count);
    }
  }

  private static void reportSales(Harness job, int from, int count) throws Exception {
    for (int i = from; i < from + count; i += 2) {
      job.sendFeedback("i" + i, "s", T + 2L * from + 2000, true);
    }
  }

  @Test
  void impressionsThatAreNeverAnsweredHoldNothingUp() throws Exception {
    try (Harness job = new Harness(config(10))) {
      for (int i = 0; i < 600; i++) {
        job.sendImpression("i" + i, "s", T + i);
        if (i % 3 != 0) {
          job.sendFeedback("i" + i, "s", T + i + 20, i % 2 == 0);
        }
        assertThat(job.metric("learned")).isEqualTo(i - i / 3);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {10, 0.02})
  void noSalesWaitForEarlierSalesThroughARestore(double cacheMegabytes) throws Exception {
    Config config = config(cacheMegabytes);
    OperatorSubtaskState state;
    try (Harness job = new Harness(config)) {
      auctionWithLateSales(job, 0, 20, true);
      assertThat(job.metric("learned")).isEqualTo(20);
      auctionWithLateSales(job, 1000, 1000, false);
      assertThat(job.metric("learned")).isEqualTo(20);
      state = job.snapshot();
    }

    try (Harness job = restore(config, state)) {
      reportSales(job, 1000, 600);

      assertThat(job.metric("learned")).isEqualTo(600);
      assertThat(job.metric("sales")).isEqualTo(300);
      assertThat(job.metric("sales_in_time")).isEqualTo(300);
    }
  }

  @Test
  void aTimerEndsTheWaitLongBeforeTheTimeout() throws Exception {
    try (Harness job = new Harness(config(10))) {
      auctionWithLateSales(job, 0, 20, true);
      auctionWithLateSales(job, 1000, 4, false);

      job.flink.processWatermark(T + 4000);
      assertThat(job.metric("learned")).isEqualTo(20);
      job.flink.processWatermark(T + 6000);
      assertThat(job.metric("learned")).isEqualTo(22);
      assertThat(job.metric("pending")).isEqualTo(2);
    }
  }

  @Test
  void feedbackDatedWellBeforeItsImpressionIsOfAnEarlierUseOfTheId() throws Exception {
    try (Harness job = new Harness(config(10))) {
      job.sendFeedback("a", "s", T, true);
      job.sendImpression("a", "s", T + 20_000);
      job.sendFeedback("a", "s", T + 20_100, false);

      assertThat(job.metric("learned")).isEqualTo(1);
      assertThat(job.metric("sales")).isZero();
      assertThat(job.metric("dropped_unmatched_feedback")).isEqualTo(1);
      assertThat(job.metric("sales_missed_share")).isEqualTo(1);
    }
  }

  @Test
  void feedbackWhoseOwnTimeIsInSecondsIsLearned() throws Exception {
    try (Harness job = new Harness(config(10))) {
      job.sendImpression("a", "s", T + 700);
      job.sendFeedback("a", "s", T / 1000, true);

      assertThat(job.metric("sales")).isEqualTo(1);
    }
  }

  /** Leaves segment "bad" with a fault and nothing learned, and "s" with outcomes that wait. */
  private static OperatorSubtaskState stateWithAFault() throws Exception {
    try (Harness job = new Harness(config(0.02))) {
      auctionWithLateSales(job, 0, 20, true);
      auctionWithLateSales(job, 1000, 600, false);
      for (int i = 0; i < 30; i++) {
        job.sendImpression("i" + i, "bad", T / 1000);
        job.sendFeedback("i" + i, "bad", T, i % 2 == 0);
      }
      return job.snapshot();
    }
  }

  private static Status published(Harness job, long now) throws Exception {
    job.flink.setProcessingTime(now);
    return job.take("models").stream()
        .filter(record -> record.key().equals("bad"))
        .map(record -> ModelMessage.decode(record.value()).status())
        .reduce((first, last) -> last)
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStatusIsStoredPublishedAndCountedThoughNothingWasLearned(boolean fromFixture)
      throws Exception {
    OperatorSubtaskState state =
        fromFixture ? OperatorSnapshotUtil.readStateHandle(FIXTURE.toString()) : stateWithAFault();
    try (Harness job = restore(config(0.02), state)) {
      assertThat(job.metric("segments_time_in_seconds")).isEqualTo(1);
      assertThat(published(job, 10_000)).isEqualTo(new Status(State.TIME_IN_SECONDS, false, T));
      reportSales(job, 1000, 600);
      assertThat(job.metric("learned")).isEqualTo(600);

      for (int i = 30; i < 60; i++) {
        job.sendImpression("i" + i, "bad", T + 5000);
        job.sendFeedback("i" + i, "bad", T + 5000, i % 2 == 0);
      }

      assertThat(job.metric("segments_time_in_seconds")).isZero();
      assertThat(published(job, 20_000).isOk()).isTrue();
    }
  }

  /** How the fixture was made. */
  @Test
  @EnabledIfSystemProperty(named = "floorline.writeFixtures", matches = "true")
  void writeFixture() throws Exception {
    assertThat(FIXTURE).as("a released fixture is never rewritten").doesNotExist();
    OperatorSnapshotUtil.writeStateHandle(stateWithAFault(), FIXTURE.toString());
  }
}
