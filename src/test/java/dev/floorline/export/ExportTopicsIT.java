package dev.floorline.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.floorline.cli.Cli;
import dev.floorline.config.Config;
import dev.floorline.kafka.KafkaTopics;
import dev.floorline.serving.ServingFixtures;
import dev.floorline.serving.TestBroker;
import dev.floorline.wire.EventWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ExportTopicsIT {
  @TempDir private Path folder;

  @Test
  void exportsFromTheTopicsWithoutAConsumerGroup() throws Exception {
    try (TestBroker broker = new TestBroker(folder).start()) {
      Path configFile = broker.configFile("policy: {name: adaptive}\n" + ServingFixtures.FIELDS);
      Config config = Config.load(configFile);
      KafkaTopics.createTopics(config.kafka(), 3);
      broker.publish(config, "web", ServingFixtures.trained(config, 4000));
      Path out = folder.resolve("floors.json");
      Object[] command = {"export", "--format", "prebid", "--config", configFile, "--out", out};

      Cli empty = Cli.run(command);
      assertThat(empty.exit()).isEqualTo(2);
      assertThat(empty.err()).contains("has no impressions");

      sendEachImpressionTwice(config);
      Cli run = Cli.run(command);

      assertThat(run.err()).contains("Skipped 1 unusable event");
      assertThat(run.out()).contains("200 sampled impressions");
      JsonNode group = new ObjectMapper().readTree(out.toFile()).at("/modelGroups/0");
      assertThat(ReferenceMatcher.floor(group, Map.of("domain", "news.example")))
          .isBetween(5.0, 6.0);
      assertThat(ReferenceMatcher.floor(group, Map.of("domain", "games.example")))
          .isBetween(0.8, 1.0);
      try (Admin admin = Admin.create(config.kafka().clientProperties())) {
        assertThat(admin.listGroups().all().get()).isEmpty();
      }
    }
  }

  private static void sendEachImpressionTwice(Config config) throws Exception {
    String topic = config.kafka().topics().impressions();
    try (var producer = TestBroker.producer(config.kafka().clientProperties())) {
      for (int i = 0; i < 400; i++) {
        String id = "i" + i % 200;
        Map<String, ?> features =
            Map.of("domain", i % 2 == 0 ? "news.example" : "games.example", "size", List.of());
        byte[] event = EventWriter.impression(id, "web", 1000, features, Double.NaN);
        producer.send(new ProducerRecord<>(topic, id, event)).get();
      }
      producer.send(new ProducerRecord<>(topic, "bad", "{".getBytes(UTF_8))).get();
    }
  }
}
