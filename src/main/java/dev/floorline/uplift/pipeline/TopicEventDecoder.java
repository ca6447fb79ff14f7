package dev.floorline.uplift.pipeline;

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
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Decodes the records of the impressions, prices and feedback topics, as the job would. */
final class TopicEventDecoder implements KafkaRecordDeserializationSchema<Tuple2<SortKey, byte[]>> {
  private static final long serialVersionUID = 1;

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
    } catch (BadEventException e) {
      event = TopicEvent.UNREADABLE;
    }
    out.collect(event.keyed());
  }

  private TopicEvent decode(ConsumerRecord<byte[], byte[]> record) {
    Topics topics = config.kafka().topics();
    long written = record.timestamp();
    if (record.topic().equals(topics.feedback())) {
      Feedback given = EventReader.feedback(record.value(), written);
      return new TopicEvent(
          TopicEvent.Kind.FEEDBACK, null, given.at(believedTime(given.time(), written)));
    }
    if (record.topic().equals(topics.impressions())) {
      reader = reader == null ? new EventReader(config.features()) : reader;
      Impression given = reader.impression(record.value(), written);
      return TopicEvent.of(TopicEvent.Kind.IMPRESSION, given, believedTime(given.time(), written));
    }
    Impression given = EventReader.price(record.value(), written);
    return TopicEvent.of(TopicEvent.Kind.PRICE, given, believedTime(given.time(), written));
  }

  private static long believedTime(long time, long written) {
    return time - written > SegmentPricer.MAX_CLOCK_LEAD_MILLIS ? written : time;
  }

  @Override
  public TypeInformation<Tuple2<SortKey, byte[]>> getProducedType() {
    return Sorting.TYPE;
  }
}
