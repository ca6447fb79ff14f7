package dev.floorline.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.pricer.Feedback;
import dev.floorline.wire.EventWriter;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Writes events to a market's input topics. A record is stamped with its event's time. */
final class Sender {
  static final double[] X = {1, 0};

  final KafkaProducer<byte[], byte[]> producer;
  private final FaultMarket market;
  private final AtomicReference<Exception> failure = new AtomicReference<>();
  private Integer partition;

  Sender(FaultMarket market, KafkaProducer<byte[], byte[]> producer) {
    this.market = market;
    this.producer = producer;
  }

  /** Sends what follows to one partition, and not to the one that its id hashes to. */
  Sender to(int partition) {
    this.partition = partition;
    return this;
  }

  void impression(String id, String segment, long time) {
    send("impressions", id, time, EventWriter.impression(id, segment, time, X, Double.NaN));
  }

  void sale(String id, String segment, long time) {
    feedback(id, segment, time, true);
  }

  void sale(String id, String segment, long time, double paid) {
    Feedback sale = new Feedback(id, segment, time, true, Double.NaN, Double.NaN, paid);
    send("feedback", id, time, EventWriter.feedback(sale));
  }

  void feedback(String id, String segment, long time, boolean sold) {
    send("feedback", id, time, feedbackEvent(id, segment, time, sold));
  }

  static byte[] feedbackEvent(String id, String segment, long time, boolean sold) {
    return EventWriter.feedback(new Feedback(id, segment, time, sold, Double.NaN, Double.NaN));
  }

  void send(String role, String key, long written, byte[] event) {
    producer.send(
        new ProducerRecord<>(market.topic(role), partition, written, key.getBytes(UTF_8), event),
        (stored, e) -> failure.compareAndSet(null, e));
  }

  void flush() {
    producer.flush();
    assertThat(failure.get()).isNull();
  }
}
