package dev.floorline.job.source;

import static dev.floorline.serving.TestBroker.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.floorline.job.event.JobEvent;
import dev.floorline.serving.TestBroker;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.WriterAppender;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A source reader whose offsets or partitions no longer exist. */
@Tag("slow")
class OffsetRecoveryTest {
  private static final long OLD = 1_000_000;
  private static final long NEW = 2_000_000;

  private static TestBroker broker;
  private SourceTopic topic;
  private TopicChanges changes;
  private ReaderHarness source;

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
    changes = new TopicChanges(Admin.create(topic.consumerProperties()), topic.name());
    source = new ReaderHarness(topic);
  }

  @AfterEach
  void close() throws Exception {
    changes.admin().close();
    source.reader.close();
  }

  private void restart() throws Exception {
    List<KafkaPartitionSplit> checkpoint = source.reader.snapshotState(1);
    source.reader.close();
    source = new ReaderHarness(topic);
    source.reader.addSplits(checkpoint);
  }

  private Stream<String> idsAt(long time) {
    return source.events.stream()
        .map(event -> ((JobEvent.FeedbackEvent) event).feedback())
        .filter(feedback -> feedback.time() == time)
        .map(feedback -> feedback.id());
  }

  @Test
  void aLossIsLoggedCountedAndCheckpointedEvenIfNoRecordFollowsIt() throws Exception {
    topic.write(20, OLD);
    changes.deleteRecordsBefore(20);
    StringWriter log = new StringWriter();
    WriterAppender appender = WriterAppender.newBuilder().setName("test").setTarget(log).build();
    appender.start();
    Logger logger = (Logger) LogManager.getLogger("dev.floorline.flink.RecoveringSplitReader");
    logger.addAppender(appender);
    logger.setAdditive(false);
    logger.setLevel(Level.WARN);
    try {
      source.restoreAt(5);
      source.catchUp();
    } finally {
      logger.removeAppender(appender);
    }
    assertThat(log.toString())
        .containsOnlyOnce("Partition 0 of topic " + topic.name() + " lost offsets 5 to 19,");
    assertThat(source.lost.getCount()).isEqualTo(15);
    assertThat(source.checkpointedOffset(0)).isEqualTo(20);
  }

  @Test
  void aReaderThatLagsBehindRetentionReadsOrCountsEveryRecord() throws Exception {
    topic.write(40_000, OLD);
    source.assign(0);
    source.pollUntil(() -> !source.events.isEmpty());
    changes.deleteRecordsBefore(39_000);
    source.catchUp();
    assertThat(source.events).filteredOn(JobEvent.FeedbackLost.class::isInstance).hasSize(1);
    source.events.removeIf(JobEvent.FeedbackLost.class::isInstance);
    assertThat(source.lost.getCount()).isPositive().isEqualTo(40_000 - source.events.size());
    assertThat(idsAt(OLD)).contains("id39000", "id39999");
  }

  @Test
  void transactionMarkersAndAbortedRecordsAreNoLossEvenOnceTheyAreDeleted() throws Exception {
    try (var producer = topic.writeInOpenTransaction(2)) {
      producer.commitTransaction();
    }
    try (var producer = topic.writeInOpenTransaction(3)) {
      producer.abortTransaction();
    }
    source.assign(0);
    source.pollUntil(() -> source.checkpointedOffset(0) == 7);
    assertThat(source.events).hasSize(2);
    assertThat(source.lost.getCount()).isZero();

    changes.deleteRecordsBefore(7);
    topic.write(1, NEW);
    restart();
    source.pollUntil(() -> !source.events.isEmpty());
    assertThat(source.lost.getCount()).isZero();
  }

  /** The broker's log cleaner looks for work only every 15 seconds. */
  @Test
  void compactionIsNoLoss() throws Exception {
    List<AlterConfigOp> settings =
        Map.of("cleanup.policy", "compact", "segment.ms", "1", "min.cleanable.dirty.ratio", "0")
            .entrySet()
            .stream()
            .map(setting -> new ConfigEntry(setting.getKey(), setting.getValue()))
            .map(entry -> new AlterConfigOp(entry, AlterConfigOp.OpType.SET))
            .toList();
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
    changes.admin().incrementalAlterConfigs(Map.of(resource, settings)).all().get();
    topic.write(10, OLD);
    topic.write(10, NEW);
    await()
        .pollInSameThread()
        .atMost(PATIENCE.multipliedBy(2))
        .untilAsserted(
            () -> {
              // The cleaner leaves the newest segment alone, so one more has to be started.
              topic.write(1, NEW);
              source.reader.close();
              source = new ReaderHarness(topic);
              source.restoreAt(3);
              source.catchUp();
              assertThat(idsAt(OLD)).isEmpty();
            });
    assertThat(idsAt(NEW)).contains("id9");
    assertThat(source.lost.getCount()).isZero();
  }

  @Test
  void anOffsetBeyondTheEndGoesBackToTheStartAndTimeWaitsForIt() throws Exception {
    topic.write(10, NEW);
    changes.deleteRecordsBefore(2);
    source.restoreAt(500);
    source.pollUntil(() -> source.watermark > Long.MIN_VALUE);
    assertThat(source.events).hasSize(8);
    assertThat(source.lost.getCount()).isZero();
  }

  @Test
  void aRecreatedTopicIsReadFromItsStartEvenIfItHasOutgrownTheOldOffset() throws Exception {
    topic.write(5, OLD);
    source.assign(0, 1);
    source.catchUp();
    // Left unpolled, the fetcher fills its queue and pauses, so it never sees the topic empty.
    for (int i = 0; i < 4; i++) {
      source.awaitReport();
    }
    changes.recreate(2);
    topic.write(20, NEW);
    source.catchUp();
    assertThat(idsAt(NEW).distinct()).hasSize(20);
    assertThat(source.checkpointedOffset(0)).isEqualTo(20);
    assertThat(source.lost.getCount()).isZero();
  }

  @Test
  void aDeletedPartitionHoldsNoTimeAndIsReadFromItsStartWhenItReturns() throws Exception {
    topic.write(1, 5, OLD);
    source.assign(0, 1);
    source.pollUntil(() -> source.events.size() == 5);
    changes.recreate(1);
    source.catchUp();
    assertThat(source.checkpointedOffset(1)).isZero();

    changes.growTo(2);
    topic.write(1, 8, NEW);
    source.catchUp();
    assertThat(idsAt(NEW)).hasSize(8);
  }
}
