package dev.floorline.serving;

import static dev.floorline.serving.TestBroker.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.floorline.config.Config;
import dev.floorline.features.VectorSpec;
import dev.floorline.kafka.KafkaTopics;
import dev.floorline.policy.Model;
import dev.floorline.policy.registry.Policies;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.join.JoinListener;
import dev.floorline.pricer.join.SegmentPricer;
import dev.floorline.wire.EventReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FloorClientTest {
  private static final Map<String, Object> NEWS = Map.of("domain", "news.example");

  private static TestBroker broker;

  @BeforeAll
  static void startBroker(@TempDir Path folder) throws IOException {
    broker = new TestBroker(folder).start();
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  static List<String> policies() {
    return Policies.names();
  }

  private static FloorClient ready(Path config) throws InterruptedException {
    FloorClient client = FloorClient.open(config);
    assertThat(client.awaitReady(PATIENCE)).isTrue();
    return client;
  }

  private static void awaitVersion(FloorClient client, long version) {
    await()
        .atMost(PATIENCE)
        .until(() -> client.quote("probe", "s", NEWS).modelVersion() == version);
  }

  /**
   * Waits for the buffer to drain, since on a busy machine that can take longer than closing waits.
   */
  private static void awaitSent(FloorClient client) {
    await().atMost(PATIENCE).until(() -> client.stats().eventsBuffered() == 0);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void givesExactlyTheJobsPriceFromManyThreads(String policy) throws Exception {
    Path file =
        broker.prepared(
            "policy: {name: "
                + policy
                + "}\nholdout: {share: 0.1, price: 2}\n"
                + ServingFixtures.FIELDS.replace("0.01", "0"));
    Config config = Config.load(file);
    Model model = ServingFixtures.trained(config, 400);
    broker.publish(config, "s", model);
    List<Floor> floors;
    try (FloorClient client = ready(file)) {
      floors =
          IntStream.range(0, 500)
              .parallel()
              .mapToObj(
                  i ->
                      client.quote(
                          "a" + i,
                          "s",
                          Map.of("domain", "news.example", "age", i / 7f, "size", List.of(i, "ü"))))
              .toList();
      awaitSent(client);
    }

    SegmentPricer job =
        SegmentPricer.inMemory(
            config.quoter(), config.feedback().join(), model, new JoinListener() {});
    Map<String, Floor> byId = floors.stream().collect(Collectors.toMap(Floor::id, floor -> floor));
    List<JsonNode> reported = broker.events(config.kafka().topics().impressions());
    assertThat(reported).hasSize(500);
    for (JsonNode event : reported) {
      EventReader reader = new EventReader(config.features());
      Decision sent = reader.impression(event.toString().getBytes(UTF_8), 0).decision();
      ((ObjectNode) event).remove("price");
      Impression impression = reader.impression(event.toString().getBytes(UTF_8), 0);
      Decision quote = job.impression(impression, 0);
      assertThat(sent).isEqualTo(quote);
      assertThat(byId.get(impression.id()))
          .isEqualTo(
              new Floor(
                  impression.id(),
                  "s",
                  quote.price(),
                  quote.saleProbability(),
                  400,
                  quote.holdout()));
    }
    assertThat(floors).anyMatch(Floor::holdout);
  }

  @Test
  void reportsTheFloorsReallyPostedAndNothingOnceClosed() throws Exception {
    Path file = broker.prepared("policy: {name: psgd}\nfeatures: {dimension: 2}\n");
    Config config = Config.load(file);
    double[] x = {3, 4};
    double starting =
        config.policy().newModel().offer(new VectorSpec(2).encode(x.clone()), 0).price();
    double withFallback =
        config.policy().newModel().offer(new VectorSpec(2).encode(x.clone()), 0.5, 0).price();
    FloorClient client = FloorClient.open(file);
    Floor cold = client.quote("a", "new", x);
    Floor raised =
        client.quote(FloorRequest.of("b", "new", x).withMinimum(starting + 1).withFallback(0.5));
    client.feedback(raised, true);
    client.feedback("a", "new", 0.25, false, 0.2);
    client.sale(raised, 0.5);
    client.sale("d", "new", 0, 0);
    client.sale("e", "new", 1, 2, 3);
    client.noSale(cold, 1.5);
    assertThatThrownBy(() -> client.quote("c", "new", new double[] {1, Double.NaN}))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("x2", "finite");
    assertThatThrownBy(() -> client.quote("c", "new", new double[3]))
        .isInstanceOf(IllegalArgumentException.class);
    awaitSent(client);
    client.close();

    assertThat(x).containsExactly(3, 4);
    assertThat(cold.price()).isEqualTo(starting).isLessThan(withFallback);
    assertThat(raised.saleProbability()).isLessThan(cold.saleProbability());
    assertThat(broker.events(config.kafka().topics().impressions()))
        .extracting(
            event ->
                ((ObjectNode) event)
                    .retain("x", "minimum", "fallback", "price", "quote", "reason")
                    .toString()
                    .replace("\"", ""))
        .containsExactly(
            "{x:[3.0,4.0],price:%1$s,quote:%1$s,reason:policy}".formatted(starting),
            "{x:[3.0,4.0],minimum:%1$s,fallback:0.5,price:%1$s,quote:%2$s,reason:minimum}"
                .formatted(starting + 1, withFallback));
    assertThat(broker.events(config.kafka().topics().feedback()))
        .extracting(event -> ((ObjectNode) event).without("time").toString())
        .containsExactly(
            "{\"id\":\"b\",\"segment\":\"new\",\"sold\":true,\"price\":" + (starting + 1) + "}",
            "{\"id\":\"a\",\"segment\":\"new\",\"sold\":false,\"price\":0.25,\"value\":0.2}",
            "{\"id\":\"b\",\"segment\":\"new\",\"sold\":true,\"price\":%s,\"paid\":0.5}"
                .formatted(starting + 1),
            "{\"id\":\"d\",\"segment\":\"new\",\"sold\":true,\"price\":0.0,\"paid\":0.0}",
            "{\"id\":\"e\",\"segment\":\"new\",\"sold\":true,\"price\":1.0,\"value\":3.0,\"paid\":2.0}",
            "{\"id\":\"a\",\"segment\":\"new\",\"sold\":false,\"price\":%s,\"fallback\":1.5}"
                .formatted(starting));
    assertThat(client.quote("c", "new", x, 9).price()).isEqualTo(9);
    assertThat(client.stats())
        .extracting(
            ClientStats::coldQuotes,
            ClientStats::eventsSent,
            ClientStats::eventsDropped,
            ClientStats::eventsBuffered)
        .containsExactly(3L, 8L, 1L, 0L);
  }

  @Test
  void refusesAtTheCallWhatTheJobWouldReject() throws Exception {
    try (FloorClient client = FloorClient.open(broker.prepared(ServingFixtures.PSGD))) {
      Map<String, ThrowingCallable> calls = new HashMap<>();
      calls.put("id has 0 characters", () -> client.quote("", "s", NEWS));
      calls.put("segment has 257 characters", () -> client.feedback("a", "s".repeat(257), 1, true));
      calls.put("half a surrogate pair", () -> client.quote("\ud800", "s", NEWS));
      calls.put("feature 'age' is 'old'", () -> client.quote("a", "s", Map.of("age", "old")));
      calls.put("feature 'age' is 'NaN'", () -> client.quote("a", "s", Map.of("age", Double.NaN)));
      calls.put(
          "must be a single value", () -> client.quote("a", "s", Map.of("domain", List.of("x"))));
      calls.put("holds a int[]", () -> client.quote("a", "s", Map.of("size", new int[1])));
      calls.put("too large", () -> client.quote("a", "s", Map.of("other", "x".repeat(70_000))));
      calls.put("asks for named features", () -> client.quote("a", "s", new double[2]));
      calls.put("minimum is NaN", () -> client.quote("a", "s", NEWS, Double.NaN));
      calls.put("price is -1", () -> client.feedback("a", "s", -1, true));
      calls.put("topBid is Infinity", () -> client.feedback("a", "s", 1, true, 1 / 0.0));
      calls.put("paid is -0.5", () -> client.sale("a", "s", 1, -0.5));
      calls.put("paid is NaN", () -> client.sale("a", "s", 1, Double.NaN, 2));
      calls.put("no such file", () -> FloorClient.open(Path.of("absent.yaml")));
      calls.forEach(
          (reason, call) ->
              assertThatThrownBy(call)
                  .isInstanceOf(IllegalArgumentException.class)
                  .hasMessageContaining(reason));
      ClientStats stats = client.stats();
      assertThat(stats.quotes() + stats.eventsBuffered() + stats.eventsSent()).isZero();
    }
  }

  @Test
  void refusesABadKafkaPropertyWhenOpened() throws IOException {
    Path file = broker.configFile(ServingFixtures.PSGD);
    Files.writeString(
        file, Files.readString(file).replace("topics:", "properties: {acks: some}, topics:"));
    assertThatThrownBy(() -> FloorClient.open(file))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("kafka.properties", "acks");
  }

  @Test
  void followsATopicThatAppearsLaterAndGainsPartitions() throws Exception {
    Path file = broker.configFile(ServingFixtures.PSGD);
    Config config = Config.load(file);
    try (FloorClient client = FloorClient.open(file)) {
      assertThat(client.awaitReady(Duration.ofMillis(700))).isFalse();
      KafkaTopics.createTopics(config.kafka(), 1);
      broker.publish(config, "s", ServingFixtures.trained(config, 1));
      awaitVersion(client, 1);
      broker.growModelsTopic(config, 2);
      broker.publish(
          config,
          1,
          "s",
          ServingFixtures.message(
              config, "s", ServingFixtures.trained(config, 2), System.currentTimeMillis()));
      awaitVersion(client, 2);
    }
  }

  @Test
  void ignoresAModelFromAnAbortedTransaction() throws Exception {
    Path file = broker.prepared(ServingFixtures.PSGD);
    Config config = Config.load(file);
    Properties settings = config.kafka().clientProperties();
    settings.put("transactional.id", "job");
    try (var job = TestBroker.producer(settings)) {
      job.initTransactions();
      job.beginTransaction();
      job.send(
              new ProducerRecord<>(
                  config.kafka().topics().models(),
                  "s",
                  ServingFixtures.message(config, "s", ServingFixtures.trained(config, 9), 1)))
          .get();
      job.abortTransaction();
    }
    broker.publish(config, "later", ServingFixtures.trained(config, 1));
    try (FloorClient client = ready(file)) {
      await().atMost(PATIENCE).until(() -> client.quote("a", "later", NEWS).modelVersion() == 1);
      assertThat(client.quote("a", "s", NEWS).modelVersion()).isZero();
    }
  }

  @Test
  void quotesThroughOutagesAndThenSendsWhatItBuffered(@TempDir Path folder) throws Exception {
    try (TestBroker own = new TestBroker(folder)) {
      Path file = own.configFile(ServingFixtures.PSGD);
      Config config = Config.load(file);
      try (FloorClient client = FloorClient.open(file)) {
        assertThat(client.quote("before", "s", NEWS).modelVersion()).isZero();
        assertThat(client.stats().kafkaUp()).isFalse();
        own.start();
        KafkaTopics.createTopics(config.kafka(), 1);
        own.publish(config, "s", ServingFixtures.trained(config, 10));
        awaitVersion(client, 10);

        own.close();
        assertThat(client.quote("during", "s", NEWS).modelVersion()).isEqualTo(10);
        own.start();
        own.publish(config, "s", ServingFixtures.trained(config, 20));
        awaitVersion(client, 20);
        awaitSent(client);
        assertThat(client.stats().eventsDropped()).isZero();
      }
      assertThat(own.events(config.kafka().topics().impressions()))
          .extracting(event -> event.get("id").asText())
          .containsOnlyOnce("before", "during");
    }
  }
}
