package dev.floorline.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.floorline.config.Config;
import dev.floorline.job.Contender;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.HdrHistogram.Histogram;

/**
 * From impression to price, with as much feedback as impressions. Two jobs stay up and take turns,
 * so that the machine's noise falls on both.
 */
final class Latency {
  private static final int IMPRESSIONS_PER_SECOND = 2500;
  private static final int BUSY_IMPRESSIONS_PER_SECOND = 20_000;
  private static final int SEGMENTS = 1000;
  private static final int WARM_UP_ROUNDS = 2;
  private static final int ROUNDS = 7;

  /** Longer than the checkpoint interval, so that every round has a checkpoint in it. */
  private static final int ROUND_SECONDS = 6;

  private final Broker broker;
  private final ObjectNode results;

  Latency(Broker broker, ObjectNode results) {
    this.broker = broker;
    this.results = results;
  }

  /** A job, and the name of its results. */
  private record Side(String name, Contender contender, String settings) {}

  void againstPassthrough() throws Exception {
    results.put(
        "p99_vs_passthrough",
        Math.max(
            againstPassthrough("pipeline", Traffic.VECTORS),
            againstPassthrough("adaptive", Traffic.CATEGORIES)));
  }

  private double againstPassthrough(String name, Traffic traffic) throws Exception {
    return ratio(
        new Side(name, Contender.PIPELINE, ""),
        new Side(name + "_passthrough", Contender.PASSTHROUGH, ""),
        traffic,
        IMPRESSIONS_PER_SECOND);
  }

  void snapshots() throws Exception {
    for (int rate : new int[] {IMPRESSIONS_PER_SECOND, BUSY_IMPRESSIONS_PER_SECOND}) {
      results.put(
          "synchronous_vs_background_" + rate,
          ratio(
              new Side(
                  "synchronous_" + rate, Contender.PIPELINE, "state: {snapshots: synchronous}"),
              new Side("background_" + rate, Contender.PIPELINE, ""),
              Traffic.CATEGORIES,
              rate));
    }
  }

  /** One job's 99th percentile over another's. */
  @SuppressWarnings("try") // The jobs only have to be running.
  private double ratio(Side one, Side other, Traffic traffic, int rate) throws Exception {
    Path oneConfig = prepare(one, traffic);
    Path otherConfig = prepare(other, traffic);
    Histogram oneMicros = new Histogram(3);
    Histogram otherMicros = new Histogram(3);
    try (Child first = Child.job(broker, other.contender(), traffic, otherConfig);
        Child second = Child.job(broker, one.contender(), traffic, oneConfig);
        KafkaLoad toOther = new KafkaLoad(broker, traffic, SEGMENTS, Config.load(otherConfig), 1);
        KafkaLoad toOne = new KafkaLoad(broker, traffic, SEGMENTS, Config.load(oneConfig), 1)) {
      for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
        if (round == 0) {
          oneMicros.reset();
          otherMicros.reset();
        }
        otherMicros.add(toOther.run(rate, ROUND_SECONDS));
        oneMicros.add(toOne.run(rate, ROUND_SECONDS));
      }
    }
    return record(one.name(), oneMicros) / record(other.name(), otherMicros);
  }

  private Path prepare(Side side, Traffic traffic) throws IOException {
    String run = "latency-" + side.name();
    Path config = broker.prepare(traffic, run, run);
    return Files.writeString(config, side.settings() + "\n", StandardOpenOption.APPEND);
  }

  /** Records the percentiles, and returns the 99th. */
  private double record(String name, Histogram micros) {
    double p99 = micros.getValueAtPercentile(99) / 1e3;
    results
        .withObjectProperty("latency_ms")
        .putObject(name)
        .put("p50", micros.getValueAtPercentile(50) / 1e3)
        .put("p90", micros.getValueAtPercentile(90) / 1e3)
        .put("p99", p99);
    return p99;
  }
}
