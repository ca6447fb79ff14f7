package dev.floorline.cli;

import static java.util.Objects.requireNonNull;

import dev.floorline.exchange.RevenueTotals;
import dev.floorline.exchange.Scoreboard;
import dev.floorline.exchange.Scoreboard.Sellers;
import dev.floorline.report.Numbers;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/**
 * The demo's live status: a table redrawn in place on a terminal, and a line at a time elsewhere.
 */
final class DemoScreen {
  private final PrintWriter err;
  private final Duration duration;
  private final boolean terminal = Progress.onTerminal();
  private int linesDrawn;

  DemoScreen(PrintWriter err, Duration duration) {
    this.err = err;
    this.duration = duration;
  }

  Duration period() {
    return Duration.ofSeconds(terminal ? 1 : 5);
  }

  void show(Duration elapsed, Scoreboard score) {
    String clock = "%3d s of %d".formatted(elapsed.toSeconds(), duration.toSeconds());
    List<String> lines = terminal ? table(clock, score) : List.of(line(clock, score));
    if (terminal && linesDrawn > 0) {
      err.print("\033[" + linesDrawn + "F\033[J");
    }
    lines.forEach(err::println);
    linesDrawn = lines.size();
  }

  /** The floors and the sell-through are those since the last status. */
  private static List<String> table(String clock, Scoreboard score) {
    String row = "  %-15s %11s %11s %13s %23s";
    List<String> lines = new ArrayList<>();
    lines.add(
        row.formatted(
            clock.strip(), "mean floor", "best floor", "sell-through", "revenue vs no floor"));
    score
        .recent()
        .forEach(
            (segment, recent) ->
                lines.add(
                    row.formatted(
                        segment,
                        cents(recent.floorline().meanFloor()),
                        cents(recent.clairvoyant().meanFloor()),
                        Numbers.percent(recent.floorline().sellThrough()),
                        ownGain(requireNonNull(score.bySegment().get(segment))) + " so far")));
    lines.add("");
    lines.add("  Revenue so far: " + comparison(score.total()));
    return lines;
  }

  private static String line(String clock, Scoreboard score) {
    String floors =
        score.recent().values().stream()
            .map(recent -> cents(recent.floorline().meanFloor()))
            .collect(Collectors.joining(" "));
    return "%s  floors %s  revenue %s".formatted(clock, floors, comparison(score.total()));
  }

  private static String comparison(Sellers sellers) {
    return "%s vs no floor, %s of clairvoyant"
        .formatted(
            ownGain(sellers),
            Numbers.percent(sellers.floorline().revenue() / sellers.clairvoyant().revenue()));
  }

  private static String ownGain(Sellers sellers) {
    return gain(sellers, sellers.floorline().revenue());
  }

  private static String gain(Sellers sellers, double revenue) {
    return Numbers.signedPercent(sellers.gainOverNoFloor(revenue));
  }

  private static String cents(double amount) {
    return Double.isFinite(amount) ? String.format(Locale.ROOT, "%.2f", amount) : "-";
  }

  static void summarise(Scoreboard score, String policy, long learned, PrintWriter out) {
    RevenueTotals own = score.total().floorline();
    out.format(
        "%nPriced %s impressions and learned %s outcomes; %s sold.%n%n",
        Numbers.count(own.impressions()),
        Numbers.count(learned),
        Numbers.percent(own.sellThrough()));
    printSellers(score, policy, out);
    out.println();
    printSegments(score, out);
    out.format(
        "%nThese buyers are simulated, and how far they shade their bids decides the gain.%n");
    out.format("Next, try it on a log: floorline init LOG > my.yaml, then floorline backtest.%n");
  }

  private static void printSellers(Scoreboard score, String policy, PrintWriter out) {
    String format = "  %-40s %8s %12s %15s%n";
    Sellers total = score.total();
    double best = total.clairvoyant().revenue();
    BiConsumer<String, Double> row =
        (seller, revenue) ->
            out.format(
                format,
                seller,
                Numbers.amount(revenue),
                gain(total, revenue),
                Numbers.percent(revenue / best));
    out.format(format, "seller", "revenue", "vs no floor", "of clairvoyant");
    row.accept("clairvoyant, who knows the demand", best);
    row.accept("Floorline (" + policy + "), from a cold start", total.floorline().revenue());
    row.accept(
        "best fixed floor in hindsight (" + cents(score.bestFixed().floor()) + ")",
        score.bestFixed().revenue());
    row.accept("no floor", total.noFloor().revenue());
  }

  private static void printSegments(Scoreboard score, PrintWriter out) {
    String format = "  %-22s %10s %12s%n";
    out.format(format, "revenue vs no floor", "Floorline", "clairvoyant");
    score
        .bySegment()
        .forEach(
            (segment, sellers) ->
                out.format(
                    format,
                    segment,
                    ownGain(sellers),
                    gain(sellers, sellers.clairvoyant().revenue())));
  }
}
