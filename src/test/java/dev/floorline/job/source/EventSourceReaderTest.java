package dev.floorline.job.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.flink.KafkaSourceWrapper.AssignmentEvent;
import dev.floorline.job.event.JobEvent;
import dev.floorline.serving.TestBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventSourceReaderTest {
  private static final long LONG_AGO = 1_000_000;

  private SourceTopic topic;
  private ReaderHarness source;
  private static TestBroker broker;

  @BeforeAll
  static void startBroker(@TempDir Path folder) throws IOException {
    broker = new TestBroker(folder).start();
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @BeforeEach
  void open() throws Exception {
    topic = SourceTopic.create(broker);
    source = new ReaderHarness(topic);
  }

  @AfterEach
  void close() throws Exception {
    source.reader.close();
  }

  private void assertTimeCatchesUpWithTheWallClock() {
    long now = System.currentTimeMillis();
    source.pollUntil(() -> source.watermark >= now);
    assertThat(source.watermark).isLessThanOrEqualTo(System.currentTimeMillis() - 1000);
  }

  @Test
  void aReaderWithoutPartitionsHoldsTimeUntilItKnowsThatNoneAreComing() throws Exception {
    source.pollThroughReports(2);
    assertThat(source.watermark).isEqualTo(Long.MIN_VALUE);
    assertThat(source.sentToEnumerator).containsOnly(AssignmentEvent.ARE_ALL_PARTITIONS_ASSIGNED);

    source.reader.handleSourceEvents(AssignmentEvent.ALL_PARTITIONS_ARE_ASSIGNED);
    assertTimeCatchesUpWithTheWallClock();
  }

  @Test
  void timeIsThatOfTheSlowestPartitionUntilItsBacklogIsRead() throws Exception {
    topic.write(100, LONG_AGO);
    source.assign(0, 1);
    source.pollUntil(() -> source.events.size() >= 50);
    source.pollThroughReports(1);
    assertThat(source.watermark).isEqualTo(LONG_AGO - 1000);

    assertTimeCatchesUpWithTheWallClock();
    assertThat(source.events).hasSize(100).noneMatch(JobEvent::fromBacklog);
  }

  @Test
  void anOpenTransactionHoldsTimeAndItsCommitMarkerDoesNot() throws Exception {
    try (var producer = topic.writeInOpenTransaction(3)) {
      source.assign(0, 1);
      source.pollThroughReports(5);
      assertThat(source.events).isEmpty();
      assertThat(source.watermark).isEqualTo(Long.MIN_VALUE);
      producer.commitTransaction();
    }
    assertTimeCatchesUpWithTheWallClock();
    assertThat(source.events).hasSize(3);
  }

  /** The fresh records are dated ahead, so that they do not grow old while the test runs. */
  @ParameterizedTest
  @CsvSource({"10, false", "-10, true"})
  void eventsAreFromABacklogWhileTheyAreOldAndOver100AreUnread(int minutesAhead, boolean old) {
    int limit = 100;
    topic.writeStamped(limit + 10, System.currentTimeMillis() + 60_000L * minutesAhead);
    source.assign(0);
    source.pollUntil(() -> source.events.size() == 1);
    source.awaitReport();
    source.pollUntil(() -> source.events.size() == limit + 10);
    // The first event may have been read before any report gave the size of the backlog.
    assertThat(source.events.subList(1, 10)).allMatch(event -> event.fromBacklog() == old);
    assertThat(source.events.subList(10, limit + 10)).noneMatch(JobEvent::fromBacklog);
  }

  @Test
  void oldEventsAreFromABacklogUntilItsSizeIsKnown() throws Exception {
    topic.writeStamped(1, LONG_AGO);
    source.stopReports();
    assertThat(firstEvent().fromBacklog()).isTrue();
  }

  @Test
  void anEventWithAnOldDateIsKeptFromWhenItWasWritten() {
    long before = System.currentTimeMillis();
    topic.write(1, LONG_AGO);
    JobEvent.FeedbackEvent event = firstEvent();
    assertThat(event.feedback().time()).isEqualTo(LONG_AGO);
    assertThat(event.retentionStart()).isBetween(before, System.currentTimeMillis());
  }

  @Test
  void feedbackDatedMoreThanADayAheadTakesItsRecordsTime() {
    long before = System.currentTimeMillis();
    topic.write(1, before + Duration.ofHours(25).toMillis());
    assertThat(firstEvent().feedback().time()).isBetween(before, System.currentTimeMillis());
  }

  private JobEvent.FeedbackEvent firstEvent() {
    source.assign(0);
    source.pollUntil(() -> !source.events.isEmpty());
    return (JobEvent.FeedbackEvent) source.events.get(0);
  }
}
