package dev.floorline.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.floorline.config.BadInputException;
import dev.floorline.config.KafkaConfig;
import dev.floorline.config.Topics;
import dev.floorline.pricer.Feedback;
import dev.floorline.wire.EventWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * The exchange's connection to the job's Kafka topics. Impression ids start with a random prefix,
 * so that the job never takes a second run for duplicates of the first.
 *
 * @param <T> what the caller knows about an impression, which is handed back with its price
 */
final class Exchange<T> implements AutoCloseable {
  record Priced<T>(String id, T auction, double price, long modelVersion) {}

  /** Long enough for the job to restart from a checkpoint. */
  private static final Duration PRICE_TIMEOUT = Duration.ofSeconds(60);

  private static final Duration FIRST_PRICE_TIMEOUT = Duration.ofSeconds(20);
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Topics topics;
  private final KafkaProducer<byte[], byte[]> producer;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final String prefix = UUID.randomUUID().toString().substring(0, 8) + "-";
  private final Map<String, T> waiting = new HashMap<>();
  private final AtomicReference<@Nullable Exception> sendFailure = new AtomicReference<>();
  private long lastIdNumber;
  private long lastProgress = System.nanoTime();
  private boolean anyPrice;

  Exchange(KafkaConfig kafka) {
    topics = kafka.topics();
    Properties sending = kafka.clientProperties();
    sending.putIfAbsent("linger.ms", "1");
    // With more requests in flight, the producer can stall on a topic that was only just created
    // (KAFKA-15591).
    sending.putIfAbsent("max.in.flight.requests.per.connection", "1");
    sending.putIfAbsent("batch.size", Integer.toString(128 << 10));
    producer = new KafkaProducer<>(sending, new ByteArraySerializer(), new ByteArraySerializer());
    consumer = consumer(kafka, List.of(topics.prices(), topics.rejected()));
  }

  /**
   * Returns a consumer that belongs to no group and reads what is written to the topics from now
   * on.
   */
  static KafkaConsumer<byte[], byte[]> consumer(KafkaConfig kafka, List<String> topics) {
    Properties properties = kafka.clientProperties();
    properties.remove("group.id");
    properties.put("enable.auto.commit", "false");
    properties.put("isolation.level", "read_committed");
    KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    consumer.assign(
        topics.stream()
            .flatMap(topic -> consumer.partitionsFor(topic).stream())
            .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
            .toList());
    consumer.seekToEnd(consumer.assignment());
    // Seeking is lazy, and must be done before the first impression goes out.
    consumer.assignment().forEach(consumer::position);
    return consumer;
  }

  /** Sends the impression that {@code event} makes for a new id, and returns the id. */
  String sendImpression(T auction, Function<String, byte[]> event) {
    if (waiting.isEmpty()) {
      lastProgress = System.nanoTime();
    }
    String id = sendWithoutWaiting(event);
    waiting.put(id, auction);
    return id;
  }

  /** Like {@link #sendImpression}, for an impression that has its floor and so gets no price. */
  String sendWithoutWaiting(Function<String, byte[]> event) {
    String id = prefix + ++lastIdNumber;
    send(topics.impressions(), id, event.apply(id));
    return id;
  }

  void sendFeedback(Feedback feedback) {
    send(topics.feedback(), feedback.id(), EventWriter.feedback(feedback));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps the failure.
  private void send(String topic, String id, byte[] event) {
    throwIfSendFailed();
    producer.send(
        new ProducerRecord<>(topic, id.getBytes(UTF_8), event),
        (written, failure) -> sendFailure.compareAndSet(null, failure));
  }

  private void throwIfSendFailed() {
    Exception failure = sendFailure.get();
    if (failure != null) {
      throw new ExchangeException("Kafka did not take an event: " + failure.getMessage());
    }
  }

  /** The number of impressions that have no price yet. */
  int waiting() {
    return waiting.size();
  }

  /** The prices that arrive within {@code wait}, each once. */
  List<Priced<T>> prices(Duration wait) {
    List<Priced<T>> prices = new ArrayList<>();
    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(wait)) {
      JsonNode event = parse(record.value());
      if (event.path("payload").asText().contains('"' + prefix)) {
        throw new BadInputException(
            "the job rejected an event: %s. Is it running with the same config?"
                .formatted(event.path("reason").asText()));
      }
      String id = event.path("id").asText();
      T auction = waiting.remove(id);
      if (auction != null) {
        prices.add(
            new Priced<>(
                id, auction, event.path("price").asDouble(), event.path("model_version").asLong()));
        lastProgress = System.nanoTime();
        anyPrice = true;
      }
    }
    Duration timeout = anyPrice ? PRICE_TIMEOUT : FIRST_PRICE_TIMEOUT;
    if (!waiting.isEmpty() && System.nanoTime() - lastProgress > timeout.toNanos()) {
      throw new ExchangeException(
          "no price came on topic %s in %d s. Is 'floorline run' up, with the same topics?"
              .formatted(topics.prices(), timeout.toSeconds()));
    }
    return prices;
  }

  /** Others may write to these topics too, and what they write need not be JSON. */
  private static JsonNode parse(byte @Nullable [] value) {
    try {
      return value == null ? JSON.missingNode() : JSON.readTree(value);
    } catch (IOException e) {
      return JSON.missingNode();
    }
  }

  /** Waits until Kafka has everything that was sent. */
  void flush() {
    producer.flush();
    throwIfSendFailed();
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(5));
    consumer.close();
  }
}
