package dev.floorline.uplift.pipeline;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.floorline.batch.SortKey;
import dev.floorline.batch.Sorting;
import dev.floorline.config.Config;
import dev.floorline.config.Topics;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.join.SegmentPricer;
import dev.floorline.wire.BadEventException;
import dev.floorline.wire.EventReader;
import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Decodes the records of the impressions, prices and feedback topics, as the job would. */
final class TopicEventDecoder implements KafkaRecordDeserializationSchema<Tuple2<SortKey, byte[]>> {
  private static final long serialVersionUID = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Config config;
  private transient @Nullable EventReader reader;

  TopicEventDecoder(Config config) {
    this.config = config;
  }

  @Override
  public void deserialize(
      ConsumerRecord<byte[], byte[]> record, Collector<Tuple2<SortKey, byte[]>> out)
      throws IOException {
    TopicEvent event;
    try {
      event = decode(record);
    } catch (BadEventException | IOException e) {
      event = TopicEvent.UNREADABLE;
    }
    boolean brokenClock = event.time() - record.timestamp() > SegmentPricer.MAX_CLOCK_LEAD_MILLIS;
    out.collect((brokenClock ? event.at(record.timestamp()) : event).keyed());
  }

  private TopicEvent decode(ConsumerRecord<byte[], byte[]> record) throws IOException {
    Topics topics = config.kafka().topics();
    if (record.topic().equals(topics.feedback())) {
      Feedback given = EventReader.feedback(record.value(), record.timestamp());
      return new TopicEvent(
          TopicEvent.Kind.FEEDBACK,
          given.id(),
          given.segment(),
          given.time(),
          given.sold(),
          given.price(),
          given.paid());
    }
    if (record.topic().equals(topics.impressions())) {
      reader = reader == null ? new EventReader(config.features()) : reader;
      Impression given = reader.impression(record.value(), record.timestamp());
      return new TopicEvent(
          TopicEvent.Kind.IMPRESSION,
          given.id(),
          given.segment(),
          given.time(),
          false,
          given.price(),
          Double.NaN);
    }
    JsonNode price = JSON.readTree(Objects.requireNonNullElse(record.value(), new byte[0]));
    return new TopicEvent(
        TopicEvent.Kind.PRICE,
        EventReader.checkName("id", price.path("id").asText()),
        EventReader.checkName("segment", price.path("segment").asText()),
        price.path("time").asLong(record.timestamp()),
        price.path("holdout").asBoolean(),
        price.path("price").asDouble(Double.NaN),
        Double.NaN);
  }

  @Override
  public TypeInformation<Tuple2<SortKey, byte[]>> getProducedType() {
    return Sorting.TYPE;
  }
}
