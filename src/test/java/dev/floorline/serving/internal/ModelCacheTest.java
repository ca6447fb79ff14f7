package dev.floorline.serving.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.config.Config;
import dev.floorline.serving.ServingFixtures;
import dev.floorline.wire.ModelMessage;
import dev.floorline.wire.StoredModel;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;

class ModelCacheTest {
  private final Config config = Config.parse(ServingFixtures.PSGD);
  private final ModelCache models = new ModelCache(config);

  private void receive(int partition, long time, byte[] value) {
    models.accept(
        new ConsumerRecord<>(
            "models",
            partition,
            0,
            time,
            TimestampType.CREATE_TIME,
            0,
            0,
            "s",
            value,
            new RecordHeaders(),
            Optional.empty()));
  }

  private void receiveModel(int partition, long time, int outcomes) {
    receive(
        partition,
        time,
        ServingFixtures.message(config, "s", ServingFixtures.trained(config, outcomes), time));
  }

  @Test
  void skipsAndCountsWhatItCannotUseAndKeepsTheLastGoodModel() {
    receiveModel(0, 1, 5);
    Config other = Config.parse(ServingFixtures.PSGD.replace("domain", "site"));
    receive(0, 2, ServingFixtures.message(other, "s", ServingFixtures.trained(other, 6), 2));
    byte[] flipped = ServingFixtures.message(config, "s", ServingFixtures.trained(config, 7), 3);
    flipped[flipped.length / 2] ^= 1;
    receive(0, 3, flipped);
    receive(0, 4, "not a model".getBytes(UTF_8));
    receive(
        0,
        5,
        new ModelMessage(config.fingerprint().hash(), 5, new StoredModel("s", List.of(new byte[3])))
            .encode());

    assertThat(List.of(models.of("s").model().learned(), models.mismatched(), models.damaged()))
        .containsExactly(5L, 1L, 3L);
  }

  @Test
  void theLaterRecordOfAPartitionWinsWhateverTheClocksSay() {
    receiveModel(0, 200, 9);
    receiveModel(0, 100, 3);
    assertThat(models.of("s").model().learned()).isEqualTo(3);
  }

  @Test
  void anOldPartitionReadLateDoesNotBringBackAnOldModel() {
    receiveModel(1, 200, 9);
    receiveModel(0, 100, 3);
    receive(0, 150, null);
    assertThat(models.of("s").model().learned()).isEqualTo(9);

    receive(1, 300, null);
    receiveModel(0, 160, 4);
    assertThat(models.of("s")).isNull();
  }

  @Test
  void ageRunsFromTheNewestPublicationAndNotFromWhenItWasRead() {
    receiveModel(0, System.currentTimeMillis() - Duration.ofHours(2).toMillis(), 1);
    assertThat(models.age().toHours()).isEqualTo(2);
  }
}
