package dev.floorline.exchange;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.floorline.config.Config;
import dev.floorline.policy.Outcome;
import dev.floorline.pricer.Feedback;
import dev.floorline.wire.EventWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;

/**
 * Runs the demo's market against a job. It sends impressions, reads their floors, and sends the
 * feedback for each, with what was paid, after a short delay.
 */
public final class Demo {
  private static final int IMPRESSIONS_PER_SECOND = 1000;

  /**
   * No impression is sent while this many await a price, so that the market does not run ahead of a
   * slow job.
   */
  private static final int MAX_IN_FLIGHT = 300;

  private final Config config;
  private final DemoMarket market = new DemoMarket();
  private final Scoreboard scoreboard;
  private final Queue<Feedback> pendingFeedback =
      new PriorityQueue<>(Comparator.comparingLong(Feedback::time));

  /**
   * A demo whose job will use {@code policy}, at its defaults, and the broker at {@code address}.
   */
  public Demo(String policy, String address) {
    config =
        Config.parse(DemoMarket.CONFIG + "kafka: {bootstrap: '" + address + "'}")
            .withPolicy(policy);
    scoreboard = new Scoreboard(config.prices(), market.segments());
  }

  public Config config() {
    return config;
  }

  /**
   * Runs auctions until {@code duration} is up or {@code stop} returns true, and then sends the
   * remaining feedback.
   *
   * @param status receives the elapsed time and the scoreboard once in each {@code period}
   */
  public Scoreboard trade(
      Duration duration,
      BooleanSupplier stop,
      ReplayOutput output,
      Duration period,
      BiConsumer<Duration, Scoreboard> status)
      throws IOException {
    try (Exchange<DemoMarket.Auction> exchange = new Exchange<>(config.kafka())) {
      long start = System.nanoTime();
      long scheduled = 0;
      Duration nextStatus = period;
      for (boolean open = true; open || exchange.waiting() > 0 || !pendingFeedback.isEmpty(); ) {
        Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
        open = elapsed.compareTo(duration) < 0 && !stop.getAsBoolean();
        for (;
            open && scheduled <= elapsed.toMillis() * IMPRESSIONS_PER_SECOND / 1000;
            scheduled++) {
          if (exchange.waiting() < MAX_IN_FLIGHT) {
            sendImpression(exchange, market.next(config.prices()));
          }
        }
        settleAuction(exchange, output);
        if (open && elapsed.compareTo(nextStatus) >= 0) {
          status.accept(elapsed, scoreboard);
          scoreboard.startPeriod();
          nextStatus = nextStatus.plus(period);
        }
      }
      exchange.flush();
    }
    output.finish(summary());
    return scoreboard;
  }

  private static void sendImpression(
      Exchange<DemoMarket.Auction> exchange, DemoMarket.Auction auction) {
    long now = System.currentTimeMillis();
    exchange.sendImpression(
        auction,
        id -> EventWriter.impression(id, auction.segment(), now, auction.features(), Double.NaN));
  }

  private void settleAuction(Exchange<DemoMarket.Auction> exchange, ReplayOutput output)
      throws IOException {
    for (Exchange.Priced<DemoMarket.Auction> priced : exchange.prices(Duration.ofMillis(10))) {
      DemoMarket.Auction auction = priced.auction();
      Outcome outcome = auction.bidders().clear(priced.price());
      boolean sold = outcome.sold();
      long now = System.currentTimeMillis();
      long due = now + market.feedbackDelayMillis();
      pendingFeedback.add(
          new Feedback(
              priced.id(), auction.segment(), due, sold, Double.NaN, Double.NaN, outcome.paid()));
      double revenue = scoreboard.add(auction, priced.price());
      output.add(priced.id(), now, auction.segment(), priced.price(), sold, revenue);
    }
    while (!pendingFeedback.isEmpty()
        && pendingFeedback.element().time() <= System.currentTimeMillis()) {
      exchange.sendFeedback(pendingFeedback.remove());
    }
  }

  private ObjectNode summary() {
    RevenueTotals policyTotals = scoreboard.total().floorline();
    ObjectNode summary =
        JsonNodeFactory.instance
            .objectNode()
            .put("impressions", policyTotals.impressions())
            .put("value_total", policyTotals.value());
    policyTotals.describe(summary.putObject("policy").put("name", config.policy().name()));
    ObjectNode baselines = summary.putObject("baselines");
    scoreboard.total().noFloor().describe(baselines.putObject("no_floor"));
    scoreboard.total().clairvoyant().describe(baselines.putObject("clairvoyant"));
    Scoreboard.FixedFloor fixed = scoreboard.bestFixed();
    baselines.putObject("best_fixed").put("floor", fixed.floor()).put("revenue", fixed.revenue());
    ObjectNode segments = summary.putObject("segments");
    scoreboard.bySegment().forEach((name, sellers) -> describe(sellers, segments.putObject(name)));
    return summary;
  }

  private static void describe(Scoreboard.Sellers sellers, ObjectNode segment) {
    segment.put("impressions", sellers.floorline().impressions());
    sellers.floorline().describe(segment.putObject("policy"));
    sellers.noFloor().describe(segment.putObject("no_floor"));
    sellers.clairvoyant().describe(segment.putObject("clairvoyant"));
  }
}
