package dev.floorline.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.config.Config;
import dev.floorline.features.ReadyVector;
import dev.floorline.job.event.JobEvent;
import dev.floorline.job.event.JobEventCodec;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.job.serde.InputBuffer;
import dev.floorline.job.serde.OutputBuffer;
import dev.floorline.job.state.SegmentStore;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Feedback that waits in a checkpoint, in each version of the ledger's and the events' formats.
 * Every sale had a floor of 2 and paid 3.5. Version 1 has no place for what was paid, so its sales
 * count at their floors.
 */
class WaitingFeedbackFixtureTest {
  private static final Path FIXTURES = Path.of("src/test/resources/formats");
  private static final Config CONFIG =
      Config.parse(
          "{policy: {name: psgd}, features: {dimension: 2}, feedback: {missing: no-sale}, state: {cache_mb: 0.02}}");
  private static final long T = 1_700_000_000_000L;
  private static final int HELD = 300;

  /** The events that follow the sales in the fixtures from version 3 on. */
  private static final List<JobEvent> DECIDED_AND_LOST =
      List.of(
          new JobEvent.ImpressionEvent(
              new Impression(
                  "lost",
                  "s",
                  T,
                  ReadyVector.of(new double[] {1, 0}),
                  2,
                  0.5,
                  new Decision(2, 1.25, Decision.Reason.MINIMUM, true, 0.1, 1042, 0.6, 1.75)),
              T + 1,
              true),
          new JobEvent.FeedbackEvent(
              new Feedback("lost", "s", T, false, 2, 1, Double.NaN, 3, true), T + 1, true));

  private static Path ledgerFixture(int version) {
    return FIXTURES.resolve("ledger-v" + version + ".snapshot");
  }

  private static Path eventsFixture(int version) {
    return FIXTURES.resolve("events-v" + version + ".bin");
  }

  private static Impression impression(String id) {
    return new Impression(id, "s", T, ReadyVector.of(new double[] {1, 0}), 2);
  }

  private static Feedback sale(String id, double paid) {
    return new Feedback(id, "s", T, true, 2, 4, paid);
  }

  private static JobEvent saleEvent(String id, double paid) {
    return new JobEvent.FeedbackEvent(sale(id, paid), T + 1, true);
  }

  private static Harness restore(OperatorSubtaskState state) throws Exception {
    return new Harness(CONFIG, JobSubmission.of(null, false), 1, 0, state);
  }

  /** One more sale, which paid 0.25, joins the fixture's before the second restore. */
  @ParameterizedTest
  @CsvSource({"1, 2", "2, 3.5", "3, 3.5"})
  void earlyAndHeldSalesKeepWhatTheyEarnedAcrossRestores(int version, double earned)
      throws Exception {
    OperatorSubtaskState next;
    try (Harness job =
        restore(OperatorSnapshotUtil.readStateHandle(ledgerFixture(version).toString()))) {
      assertThat(job.metric("pending")).isEqualTo(HELD);
      assertThat(job.metric("early_feedback")).isEqualTo(2);
      job.send(impression("first"));
      job.send(sale("new", 0.25));
      next = job.snapshot();
    }

    try (Harness job = restore(next)) {
      job.send(impression("last"));
      job.send(impression("new"));
      job.flink.processWatermark(T + 31_000);

      assertThat(job.metric("sales")).isEqualTo(HELD + 3);
      assertThat(job.metric("revenue")).isEqualTo((HELD + 2) * earned + 0.25);
    }
  }

  /** An earlier release must refuse this state, because it may now hold entries of version 3. */
  @Test
  void restoredStateIsMarkedWithTheNewVersion(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("next");
    try (Harness job = restore(OperatorSnapshotUtil.readStateHandle(ledgerFixture(1).toString()))) {
      OperatorSnapshotUtil.writeStateHandle(job.snapshot(), file.toString());
    }

    assertThat(Files.readString(file, ISO_8859_1))
        .contains("ledger\0\0\0\3")
        .doesNotContain("ledger\0\0\0\1");
  }

  /** An unaligned checkpoint holds the events between tasks as they were sent. */
  @ParameterizedTest
  @CsvSource({"1, NaN", "2, 3.5", "3, 3.5"})
  void eventsInFlightAreReadAloneAndInABatch(int version, double paid) throws IOException {
    InputBuffer in = new InputBuffer(Files.readAllBytes(eventsFixture(version)));

    assertThat(JobEventCodec.read(in.input())).isEqualTo(saleEvent("alone", paid));
    assertThat(JobEventCodec.unpack((JobEvent.Batch) JobEventCodec.read(in.input())))
        .containsExactly(saleEvent("a", paid), saleEvent("b", Double.NaN));
    for (JobEvent event : version < 3 ? List.<JobEvent>of() : DECIDED_AND_LOST) {
      assertThat(JobEventCodec.read(in.input()))
          .usingRecursiveComparison()
          .withEqualsForType(Double::equals, Double.class)
          .isEqualTo(event);
    }
    assertThat(in.hasRemaining()).isFalse();
  }

  /** The fixture of version 1 would be the same as that of 2. */
  @Test
  void impressionsInFlightAreRead() throws IOException {
    InputBuffer in =
        new InputBuffer(Files.readAllBytes(FIXTURES.resolve("events-v2-impressions.bin")));

    for (double price : new double[] {2, Double.NaN}) {
      Impression sent = new Impression("i", "s", T, impression("i").features(), price);
      assertThat(JobEventCodec.read(in.input()))
          .usingRecursiveComparison()
          .withEqualsForType(Double::equals, Double.class)
          .isEqualTo(new JobEvent.ImpressionEvent(sent, T + 1, true));
    }
    assertThat(in.hasRemaining()).isFalse();
  }

  /** How the ledger's fixtures were made. The small cache spills the older entries. */
  @Test
  @EnabledIfSystemProperty(named = "floorline.writeFixtures", matches = "true")
  void writeLedger() throws Exception {
    Path file = ledgerFixture(SegmentStore.LEDGER_FORMAT.version());
    assertThat(file).as("a released fixture is never rewritten").doesNotExist();
    try (Harness job = new Harness(CONFIG)) {
      job.send(sale("first", 3.5));
      for (int i = 0; i < HELD; i++) {
        job.send(impression("i" + i));
        job.send(sale("i" + i, 3.5));
      }
      job.send(sale("last", 3.5));
      assertThat(job.segmentsWith("ledger-entries")).isPositive();
      OperatorSnapshotUtil.writeStateHandle(job.snapshot(), file.toString());
    }
  }

  /** How the events' fixtures were made. */
  @Test
  @EnabledIfSystemProperty(named = "floorline.writeFixtures", matches = "true")
  void writeEvents() throws IOException {
    Path file = eventsFixture(JobEventCodec.FORMAT.version());
    assertThat(file).as("a released fixture is never rewritten").doesNotExist();
    OutputBuffer batch = new OutputBuffer(128);
    for (JobEvent event : List.of(saleEvent("a", 3.5), saleEvent("b", Double.NaN))) {
      JobEventCodec.writeBody(event, batch.output());
    }
    OutputBuffer out = new OutputBuffer(256);
    JobEventCodec.write(saleEvent("alone", 3.5), out.output());
    JobEventCodec.write(new JobEvent.Batch("s", batch.toByteArray()), out.output());
    for (JobEvent event : DECIDED_AND_LOST) {
      JobEventCodec.write(event, out.output());
    }
    Files.write(file, out.toByteArray());
  }
}
