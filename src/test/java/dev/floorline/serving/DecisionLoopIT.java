package dev.floorline.serving;

import static dev.floorline.serving.TestBroker.PATIENCE;
import static dev.floorline.simulation.market.BidderPool.THIN;
import static dev.floorline.simulation.market.BidderPool.TYPICAL;
import static dev.floorline.simulation.market.BuyerResponse.IGNORE_FLOOR;
import static dev.floorline.simulation.market.BuyerResponse.MEET_FLOOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.floorline.config.Config;
import dev.floorline.embedded.LocalJob;
import dev.floorline.embedded.StateDirectory;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.policy.Outcome;
import dev.floorline.serving.internal.ClientRuntime;
import dev.floorline.serving.internal.ModelCache;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Market;
import dev.floorline.simulation.market.SimulatedAuction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Publishers' minimums, a large control group and auctions with four buyers, through the client, a
 * real broker and the real job. Each round's outcomes come after it, shuffled, and the job is
 * restarted while one round waits for them.
 */
@Tag("slow")
@Tag("alone")
class DecisionLoopIT {
  private static final String CONFIG =
      """
      policy: {name: adaptive}
      features: %s
      prices: {min: 0, max: 50, tick: 0.01}
      auction: {type: first-price}
      feedback: {timeout: 10m}
      models: {interval: 50ms}
      flink: {rest.port: 0}
      """
          .formatted(Inventory.STANDARD.featuresYaml());

  private static final int AUCTIONS_PER_ROUND = 1000;
  private static final Buyers IGNORING = Buyers.firstPrice(TYPICAL, 0.8, IGNORE_FLOOR);
  private static final Buyers MEETING = Buyers.firstPrice(TYPICAL, 0.35, MEET_FLOOR);

  @TempDir Path folder;

  /** A market whose auctions go to one or more segments. */
  private static final class Exchange {
    final String name;
    final Market market;
    final int segments;
    boolean sendsMinimums = true;
    int auctions;

    // Revenue and that of no floor, in each half of the run.
    final double[] earned = new double[2];
    final double[] withoutFloor = new double[2];

    Exchange(String name, Buyers buyers, int segments) {
      this.name = name;
      this.segments = segments;
      market = new Market(Inventory.STANDARD, buyers, 5);
    }

    Exchange withMinimums(boolean sent) {
      market.addMinimums(1 / 3.0, 0.5);
      sendsMinimums = sent;
      return this;
    }

    /** Holds an auction, and adds to {@code reports} what tells the job of its outcomes. */
    void auction(FloorClient client, int half, List<Runnable> reports) {
      SimulatedAuction auction = market.next();
      String id = "a" + auctions++;
      double minimum = sendsMinimums ? auction.context().minimum() : 0;
      Floor[] floors = new Floor[segments];
      Arrays.setAll(
          floors,
          i ->
              client.quote(
                  FloorRequest.of(id, name + i, auction.context().features())
                      .withMinimum(minimum)));
      assertThat(floors).allMatch(floor -> floor.price() >= minimum);
      Outcome[] outcomes =
          auction
              .bidders()
              .clear(Arrays.stream(floors).mapToDouble(f -> auction.posted(f.price())).toArray());
      for (int i = 0; i < segments; i++) {
        Floor floor = floors[i];
        Outcome outcome = outcomes[i];
        reports.add(() -> report(client, floor, outcome));
      }
      boolean alone = segments == 1;
      earned[half] += alone ? auction.expectedRevenue(floors[0].price()) : outcomes[0].revenue(0);
      withoutFloor[half] +=
          alone ? auction.expectedRevenue(0) : auction.bidders().clear(0).revenue(0);
    }

    private static void report(FloorClient client, Floor floor, Outcome outcome) {
      if (outcome.sold()) {
        client.sale(floor.id(), floor.segment(), outcome.price(), outcome.paid());
      } else if (outcome.elsewhere() >= 0) {
        client.noSale(floor, outcome.elsewhere());
      } else {
        client.feedback(floor.id(), floor.segment(), outcome.price(), false);
      }
    }

    /** The number of its outcomes that the published models lack. */
    long unpublished(ModelCache models) {
      return IntStream.range(0, segments)
          .mapToObj(i -> models.of(name + i))
          .mapToLong(published -> auctions - (published == null ? 0 : published.model().learned()))
          .sum();
    }
  }

  /**
   * Waits until the job has joined this many answers, and published what it has learned, so that a
   * slow machine learns no less. A pause among shuffled answers can leave the guard in doubt, and
   * the last outcomes then stay pending until the next round. None may be dropped.
   */
  private static void awaitModels(
      LocalJob job, long answers, ModelCache models, Exchange... exchanges) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .atMost(PATIENCE)
        .untilAsserted(
            () -> {
              assertThat(
                      job.metrics().count("sales_in_time")
                          + job.metrics().count("no_sales_in_time"))
                  .as("answers joined")
                  .isEqualTo(answers);
              assertThat(Arrays.stream(exchanges).mapToLong(each -> each.unpublished(models)).sum())
                  .as("outcomes that are in no published model")
                  .isEqualTo(job.metrics().count("pending"))
                  .isLessThan(AUCTIONS_PER_ROUND);
            });
  }

  /** Returns each exchange's share of no floor's revenue, in the second half and from cold. */
  private Map<String, Double> play(String config, int rounds, Exchange... exchanges)
      throws Exception {
    Random random = new Random(1);
    try (TestBroker broker = new TestBroker(folder).start();
        StateDirectory state = StateDirectory.open(folder.resolve("state"))) {
      Path file = broker.prepared(config);
      LocalJob job = LocalJob.start(Config.load(file), JobSubmission.of(null, false), state);
      try (FloorClient client = FloorClient.open(file);
          ClientRuntime watcher = ClientRuntime.open(Config.load(file))) {
        long answers = 0;
        for (int round = 0; round < rounds; round++) {
          List<Runnable> reports = new ArrayList<>();
          for (int i = 0; i < AUCTIONS_PER_ROUND * exchanges.length; i++) {
            exchanges[i % exchanges.length].auction(client, 2 * round / rounds, reports);
          }
          if (round == rounds / 3) {
            LocalJob stopping = job;
            await()
                .atMost(PATIENCE)
                .until(() -> stopping.metrics().count("pending") == reports.size());
            job.stop();
            job.close();
            job = LocalJob.start(Config.load(file), JobSubmission.of(null, false), state);
            answers = 0;
          }
          Collections.shuffle(reports, random);
          reports.forEach(Runnable::run);
          answers += reports.size();
          awaitModels(job, answers, watcher.models(), exchanges);
        }
        assertThat(job.metrics().count("rejected")).isZero();
      } finally {
        job.close();
      }
    }
    Map<String, Double> shares = new LinkedHashMap<>();
    for (Exchange each : exchanges) {
      shares.put(each.name, each.earned[1] / each.withoutFloor[1]);
      shares.put(
          each.name + " from cold",
          Arrays.stream(each.earned).sum() / Arrays.stream(each.withoutFloor).sum());
    }
    shares.forEach((name, share) -> System.out.printf("%-32s %.4f of no floor%n", name, share));
    return shares;
  }

  @Test
  void minimumsAreNotTakenForAGainAndHideNone() throws Exception {
    Map<String, Double> shares =
        play(
            CONFIG,
            100,
            new Exchange("sent", IGNORING, 1).withMinimums(true),
            new Exchange("applied", IGNORING, 1).withMinimums(false),
            new Exchange("meeting", MEETING, 1).withMinimums(true));

    assertThat(shares.get("sent")).isGreaterThan(0.99);
    assertThat(shares.get("applied")).isGreaterThan(0.99);
    assertThat(shares.get("meeting")).isGreaterThan(1.15);
  }

  @Test
  void aTenthOfTheTrafficFindsTheGain() throws Exception {
    Map<String, Double> shares =
        play(
            CONFIG + "holdout: {share: 0.9, price: 0}\n",
            100,
            new Exchange("ignoring", IGNORING, 1).withMinimums(true),
            new Exchange("meeting", MEETING, 1).withMinimums(true));

    assertThat(shares.get("ignoring")).isGreaterThan(0.999);
    assertThat(shares.get("meeting")).isGreaterThan(1.01);
  }

  @Test
  void fourBuyersInOneAuctionEarnNoLessThanWithNoFloor() throws Exception {
    Map<String, Double> shares =
        play(
            CONFIG,
            40,
            new Exchange("ignoring", IGNORING, 4),
            new Exchange("meeting", MEETING, 4),
            new Exchange("second-price", Buyers.secondPrice(THIN), 4));

    assertThat(shares).allSatisfy((name, share) -> assertThat(share).as(name).isGreaterThan(0.99));
    assertThat(shares.get("meeting")).isGreaterThan(1.15);
    assertThat(shares.get("second-price")).isGreaterThan(1.5);
  }
}
