package dev.floorline.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.embedded.LocalJob;
import dev.floorline.embedded.StateDirectory;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.pricer.join.DropReason;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.io.file.PathUtils;
import org.apache.flink.core.execution.SavepointFormatType;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Savepoints of each released state format, which every later release must open. They hold a model,
 * and settled, pending and early entries, both on the heap's pages and spilled. The model of format
 * 1 is of {@code psgd-cov}. That of the later formats is of {@code adaptive}, in an auction.
 */
@ExtendWith(FaultMarkets.class)
class SavepointFixtureIT {
  private static final Path FIXTURES = Path.of("src/test/resources/formats");
  private static final int IMPRESSIONS = 300;
  private static final int ANSWERED = 200;
  private static final double PAID = 3;
  private static final double PAID_EARLY = 7;
  private static final long TIME = System.currentTimeMillis();

  @TempDir Path folder;

  /** The topics' names are in the savepoint, and its entries must never come due. */
  private static FaultMarket named(FaultMarket market, int version, SavepointFormatType format) {
    String prefix = version == 1 ? format.toString() : format + "-v" + version;
    if (version == 1) {
      market.set("policy.name", "psgd-cov");
    } else {
      market.set("policy.name", "adaptive").set("prices.max", 50);
    }
    return market
        .set("feedback.timeout", "73000d")
        .set("state.cache_mb", 0.02)
        .set("kafka.topics.impressions", prefix + "-impressions")
        .set("kafka.topics.feedback", prefix + "-feedback")
        .createTopics(1);
  }

  private static Path fixture(int version, SavepointFormatType format) {
    return FIXTURES.resolve("savepoint-v" + version + "-" + format.name().toLowerCase(Locale.ROOT));
  }

  /** Format 1 has no place for what was paid, and its release ignored that field. */
  private static Sender sendHistory(FaultMarket market) {
    Sender sender = market.sender();
    for (int i = 0; i < IMPRESSIONS; i++) {
      sender.impression("i" + i, "s", TIME);
      if (i < ANSWERED) {
        sender.sale("i" + i, "s", TIME, PAID);
      }
    }
    sender.sale("early", "s", TIME, PAID_EARLY);
    sender.flush();
    return sender;
  }

  @ParameterizedTest
  @CsvSource({
    "1, CANONICAL",
    "1, NATIVE",
    "2, CANONICAL",
    "2, NATIVE",
    "3, CANONICAL",
    "3, NATIVE"
  })
  void aReleasedSavepointOpensWhole(int version, SavepointFormatType format, FaultMarket market)
      throws Exception {
    // The broker holds what it held then. None of it may be read again.
    Sender sender = sendHistory(named(market, version, format));
    market.flink(
        "execution.state-recovery.path", fixture(version, format).toAbsolutePath().toUri());
    try (Job job = new Job(market.flink("parallelism.default", 2), folder)) {
      assertThat(job.count("pending")).isEqualTo(IMPRESSIONS - ANSWERED);
      assertThat(job.count("early_feedback")).isEqualTo(1);

      sender.impression("early", "s", TIME);
      for (int i = 0; i < IMPRESSIONS; i++) {
        sender.sale("i" + i, "s", TIME, PAID);
      }
      sender.flush();
      assertThat(job.settled(1))
          .isEqualTo(
              new Job.Counts(
                  IMPRESSIONS - ANSWERED + 1,
                  0,
                  Map.of(DropReason.REPEATED_FEEDBACK, (long) ANSWERED)));
      assertThat(market.versionsInNewPrices(List.of("s"))).containsEntry("s", IMPRESSIONS + 1L);
      assertThat(job.count("sales_without_paid")).isEqualTo(version == 1 ? 1 : 0);
      if (version > 1) {
        assertThat(job.count("revenue"))
            .isEqualTo((long) ((IMPRESSIONS - ANSWERED) * PAID + PAID_EARLY));
      }
    }
  }

  /** Writes the fixtures of the present state format, whose number the property gives. */
  @ParameterizedTest
  @EnumSource(SavepointFormatType.class)
  @EnabledIfSystemProperty(named = "floorline.writeSavepoints", matches = "\\d+")
  void write(SavepointFormatType format, FaultMarket market) throws Exception {
    int version = Integer.getInteger("floorline.writeSavepoints");
    Path fixture = fixture(version, format);
    assertThat(fixture).as("a released fixture is never rewritten").doesNotExist();
    sendHistory(named(market, version, format));
    try (StateDirectory state = StateDirectory.open(folder);
        LocalJob job = LocalJob.start(market.config(), JobSubmission.of(null, false), state)) {
      market.awaitCheckpointed(IMPRESSIONS + ANSWERED + 1);
      String savepoint = job.cluster().stopWithSavepoint(folder.toUri().toString(), format).get();
      PathUtils.copyDirectory(Path.of(URI.create(savepoint)), fixture);
    }
  }
}
