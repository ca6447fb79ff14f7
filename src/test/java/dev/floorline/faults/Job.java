package dev.floorline.faults;

import static dev.floorline.faults.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.embedded.LocalJob;
import dev.floorline.embedded.StateDirectory;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.pricer.join.DropReason;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The job in this JVM, as {@code run} starts it. */
final class Job implements AutoCloseable {
  private final StateDirectory state;
  private final LocalJob job;

  Job(FaultMarket market, Path stateDir) throws Exception {
    state = StateDirectory.open(stateDir);
    try {
      job = LocalJob.start(market.config(), JobSubmission.of(null, false), state);
    } catch (Exception e) {
      state.close();
      throw e;
    }
  }

  long count(String metric) {
    return job.metrics().count(metric);
  }

  void awaitCount(String metric, long least) {
    eventually()
        .untilAsserted(() -> assertThat(count(metric)).as(metric).isGreaterThanOrEqualTo(least));
  }

  private long checkpoints() {
    return job.cluster()
        .executionGraph()
        .getCheckpointStatsSnapshot()
        .getCounts()
        .getNumberOfCompletedCheckpoints();
  }

  void awaitCheckpoints(int more) {
    long wanted = checkpoints() + more;
    eventually().until(() -> checkpoints() >= wanted);
  }

  /** Waits until this many impressions came, nothing is pending, and a checkpoint has finished. */
  Counts settled(long impressions) {
    awaitCount("impressions", impressions);
    awaitCheckpoints(1);
    eventually()
        .untilAsserted(
            () -> assertThat(List.of(count("pending"), count("early_feedback"))).containsOnly(0L));
    awaitCheckpoints(1);
    assertThat(job.lastFailure()).isEmpty();
    assertThat(count("impressions")).isEqualTo(impressions);
    Map<DropReason, Long> drops = new EnumMap<>(DropReason.class);
    for (DropReason cause : DropReason.values()) {
      drops.put(cause, count("dropped_" + cause.name().toLowerCase(Locale.ROOT)));
    }
    drops.values().removeIf(count -> count == 0);
    return new Counts(count("sales"), count("learned") - count("sales"), drops);
  }

  /** What was learned, and the causes of any drops. */
  record Counts(long sales, long noSales, Map<DropReason, Long> drops) {}

  Path stop() throws Exception {
    return job.stop();
  }

  @Override
  public void close() throws IOException {
    try (state) {
      job.close();
    }
  }
}
