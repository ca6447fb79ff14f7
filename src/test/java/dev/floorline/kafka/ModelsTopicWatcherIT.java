package dev.floorline.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.floorline.config.Config;
import dev.floorline.config.KafkaConfig;
import dev.floorline.embedded.Ports;
import dev.floorline.serving.TestBroker;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicInteger;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.utils.Time;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The checks of the models topic, against a broker with ACLs and an eager log cleaner. */
@Tag("slow")
class ModelsTopicWatcherIT {
  private static final String ADDRESS = "127.0.0.1:" + Ports.free();
  private static final Properties BROKER = new Properties();
  private static KafkaRaftServer server;
  private static Admin admin;

  private final String topic = "models-" + Uuid.randomUuid();
  private final KafkaConfig settings =
      Config.parse(
              "{policy: {name: psgd}, kafka: {bootstrap: '%s', topics: {models: %s}}}"
                  .formatted(ADDRESS, topic))
          .kafka();
  private final AtomicInteger requests = new AtomicInteger();

  @BeforeAll
  static void formatAndStartBroker(@TempDir Path folder) throws Exception {
    String controller = "127.0.0.1:" + Ports.free();
    BROKER.put("process.roles", "broker,controller");
    BROKER.put("node.id", "1");
    BROKER.put("controller.quorum.voters", "1@" + controller);
    BROKER.put("controller.listener.names", "CONTROLLER");
    BROKER.put("listeners", "PLAINTEXT://" + ADDRESS + ",CONTROLLER://" + controller);
    BROKER.put("log.dirs", folder.resolve("data").toString());
    BROKER.put("authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
    BROKER.put("allow.everyone.if.no.acl.found", "true");
    BROKER.put("log.cleaner.backoff.ms", "50");
    BROKER.put("log.cleaner.dedupe.buffer.size", Integer.toString(16 << 20));
    BROKER.put("log.initial.task.delay.ms", "0");
    BROKER.put("log.retention.check.interval.ms", "50");
    Path file = folder.resolve("server.properties");
    try (OutputStream out = Files.newOutputStream(file)) {
      BROKER.store(out, null);
    }
    String[] format = {"format", "--cluster-id=" + Uuid.randomUuid(), "-c", file.toString()};
    assertThat(StorageTool.execute(format, new PrintStream(OutputStream.nullOutputStream())))
        .isZero();
    startBroker();
    admin = Admin.create(Map.of("bootstrap.servers", ADDRESS));
  }

  private static void startBroker() {
    server = new KafkaRaftServer(kafka.server.KafkaConfig.fromProps(BROKER, false), Time.SYSTEM);
    server.startup();
  }

  private static void stopBroker() {
    server.shutdown();
    server.awaitShutdown();
  }

  @AfterAll
  static void closeAll() {
    admin.close(Duration.ZERO);
    stopBroker();
  }

  private static ConditionFactory eventually() {
    return await().atMost(TestBroker.PATIENCE).pollInSameThread().ignoreExceptions();
  }

  private ModelsTopicOffsets offsets() throws Exception {
    return ModelsTopicOffsets.fetch(admin, topic);
  }

  private void create(Map<String, String> configs) throws Exception {
    admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1).configs(configs))).all().get();
    eventually().until(() -> offsets().ends().size() == 1);
  }

  /** Writes one key several times, in a batch each. */
  private void write(int records) throws Exception {
    try (var producer = TestBroker.producer(settings.clientProperties())) {
      for (int i = 0; i < records; i++) {
        producer.send(new ProducerRecord<>(topic, "segment", new byte[100])).get();
      }
    }
  }

  private ModelsTopicWatcher.Watch watch() {
    return ModelsTopic.watcher(settings, Duration.ofMillis(20))
        .start(
            new ModelsTopicWatcher.Listener() {
              @Override
              public void republish() {
                requests.incrementAndGet();
              }

              @Override
              public void restart(String reason) {
                throw new AssertionError(reason);
              }
            });
  }

  private void awaitRequests(int count) {
    eventually().untilAsserted(() -> assertThat(requests).hasValue(count));
  }

  private long firstRecordOffset() {
    try (var consumer =
        new KafkaConsumer<>(
            settings.clientProperties(),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(List.of(new TopicPartition(topic, 0)));
      consumer.seekToBeginning(consumer.assignment());
      return consumer.poll(TestBroker.PATIENCE).iterator().next().offset();
    }
  }

  private AclBinding acl(AclOperation operation, AclPermissionType permission) {
    return new AclBinding(
        new ResourcePattern(ResourceType.TOPIC, topic, PatternType.LITERAL),
        new AccessControlEntry("User:ANONYMOUS", "*", operation, permission));
  }

  @Test
  void compactionIsNoLossEvenAfterTheBrokerRestarts() throws Exception {
    create(
        Map.of("cleanup.policy", "compact", "segment.ms", "1", "min.cleanable.dirty.ratio", "0"));
    ModelsTopicOffsets before = offsets();
    try (var watch = watch()) {
      awaitRequests(1);
      write(20);
      eventually().until(() -> firstRecordOffset() >= 10);
      stopBroker();
      startBroker();

      eventually().untilAsserted(() -> assertThat(offsets().ends()).containsEntry(0, 20L));
      assertThat(offsets().lossSince(before)).isEmpty();
      assertThat(requests).hasValue(1);
    }
    assertThat(ModelsTopic.compactionWarning(settings)).isEmpty();
  }

  @Test
  void deletedRecordsAndANewTopicEachAskOnce() throws Exception {
    create(Map.of("cleanup.policy", "compact,delete"));
    assertThat(ModelsTopic.compactionWarning(settings).orElseThrow())
        .contains(topic, "compact,delete");
    write(3);
    try (var watch = watch()) {
      awaitRequests(1);
      admin
          .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(1)))
          .all()
          .get();
      awaitRequests(2);
      admin.deleteTopics(List.of(topic)).all().get();
      // A broker that hears of both changes at once may briefly give the old log under the new id.
      eventually().until(() -> !admin.listTopics().names().get().contains(topic));
      create(Map.of());
      awaitRequests(3);
    }
  }

  @Test
  void retentionIsALoss() throws Exception {
    create(Map.of("retention.ms", "1"));
    try (var watch = watch()) {
      awaitRequests(1);
      write(1);
      awaitRequests(2);
    }
  }

  @Test
  void theFirstRequestWaitsForABrokerThatIsDown() throws Exception {
    create(Map.of());
    stopBroker();
    try (var watch = watch()) {
      try {
        // This call gives up after the same timeout as the watcher's first check.
        assertThat(ModelsTopic.compactionWarning(settings)).isEmpty();
        assertThat(requests).hasValue(0);
      } finally {
        startBroker();
      }
      awaitRequests(1);
    }
  }

  @Test
  void permissionToWriteIsEnoughToWatchAndGivesNoWarning() throws Exception {
    create(Map.of());
    assertThat(ModelsTopic.compactionWarning(settings)).isPresent();
    admin.createAcls(List.of(acl(AclOperation.WRITE, AclPermissionType.ALLOW))).all().get();

    eventually().until(() -> ModelsTopic.compactionWarning(settings).isEmpty());
    assertThat(offsets().starts()).containsEntry(0, 0L);
  }

  @Test
  void aForbiddenCheckStillAsksAtTheStartAndAgainOnceItIsAllowed() throws Exception {
    create(Map.of("cleanup.policy", "delete"));
    AclBinding denial = acl(AclOperation.ALL, AclPermissionType.DENY);
    admin.createAcls(List.of(denial)).all().get();
    eventually().until(() -> ModelsTopic.compactionWarning(settings).isEmpty());

    try (var watch = watch()) {
      awaitRequests(1);
      admin.deleteAcls(List.of(denial.toFilter())).all().get();
      awaitRequests(2);
    }
  }
}
