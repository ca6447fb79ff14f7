package dev.floorline.faults;

import dev.floorline.config.Config;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.TestMarket;
import dev.floorline.pricer.Transport;
import dev.floorline.serving.TestBroker;
import dev.floorline.serving.internal.ClientRuntime;
import dev.floorline.serving.internal.QuotedImpression;
import dev.floorline.simulation.market.Market;
import dev.floorline.simulation.market.SimulatedAuction;
import dev.floorline.wire.EventWriter;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * An exchange in real time. It quotes as the client does, from the models that the job publishes,
 * and sends each segment's feedback through a {@link Transport}.
 */
final class LiveAuctions implements AutoCloseable {
  /** A segment's buyers. All segments with the same buyers get the same bids. */
  static final class Segment {
    final String name;
    final TestMarket kind;
    private final Market market;
    private double revenue;
    private double baseline;

    Segment(String name, TestMarket kind) {
      this.name = name;
      this.kind = kind;
      market = kind.open(3);
    }
  }

  private record InFlight(long due, long number, Feedback feedback) {}

  private final String feedbackTopic;
  private final int perSecond;
  private final List<Segment> segments;
  private final ClientRuntime client;
  private final KafkaProducer<String, byte[]> producer;
  private final SplittableRandom random = new SplittableRandom(4);
  private final Queue<InFlight> inFlight =
      new PriorityQueue<>(Comparator.comparingLong(InFlight::due).thenComparing(InFlight::number));
  private long auctions;

  /** Each segment gets {@code perSecond} auctions a second. */
  LiveAuctions(Config config, int perSecond, List<Segment> segments) {
    feedbackTopic = config.kafka().topics().feedback();
    this.perSecond = perSecond;
    this.segments = segments;
    client = ClientRuntime.open(config);
    producer = TestBroker.producer(config.kafka().clientProperties());
  }

  /** Returns each segment's revenue in these seconds, as a share of {@link TestMarket#baseline}. */
  Map<String, Double> run(int seconds, Function<String, Transport> transports)
      throws InterruptedException {
    long start = System.currentTimeMillis();
    for (long round = 0; round < (long) seconds * perSecond; round++) {
      Thread.sleep(Math.max(0, start + 1000 * round / perSecond - System.currentTimeMillis()));
      long now = System.currentTimeMillis();
      segments.forEach(segment -> auction(segment, transports.apply(segment.name), now));
      while (!inFlight.isEmpty() && inFlight.element().due() <= now) {
        Feedback feedback = inFlight.remove().feedback();
        producer.send(
            new ProducerRecord<>(feedbackTopic, feedback.id(), EventWriter.feedback(feedback)));
      }
    }
    Map<String, Double> shares = new LinkedHashMap<>();
    for (Segment segment : segments) {
      shares.put(segment.name, segment.revenue / segment.baseline);
      segment.revenue = 0;
      segment.baseline = 0;
    }
    return shares;
  }

  private void auction(Segment segment, Transport transport, long now) {
    SimulatedAuction auction = segment.market.next();
    String id = Long.toString(auctions++);
    QuotedImpression quoted =
        client
            .quoteService()
            .quote(
                id,
                segment.name,
                transport.impressionTime(now),
                auction.context().features(),
                0,
                Double.NaN);
    client.quoteService().report(quoted);
    double floor = quoted.decision().price();
    Feedback feedback = TestMarket.answer(id, segment.name, now, auction, floor);
    Transport.Delivery delivery = transport.send(feedback, random);
    if (delivery != null) {
      inFlight.add(new InFlight(now + delivery.delayMillis(), auctions, delivery.feedback()));
    }
    segment.revenue += auction.expectedRevenue(floor);
    segment.baseline += segment.kind.baseline(auction);
  }

  @Override
  public void close() {
    producer.close();
    client.close();
  }
}
