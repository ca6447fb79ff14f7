package dev.floorline.uplift.results;

import dev.floorline.report.Axis;
import dev.floorline.report.Block;
import dev.floorline.report.Block.Column;
import dev.floorline.report.Block.Figure;
import dev.floorline.report.HtmlPage;
import dev.floorline.report.Interval;
import dev.floorline.report.LineChart;
import dev.floorline.report.Numbers;
import dev.floorline.uplift.data.Experiment.LeftOut;
import dev.floorline.uplift.data.GroupTotals;
import dev.floorline.uplift.data.Groups;
import dev.floorline.uplift.data.Periods;
import dev.floorline.uplift.data.Result;
import dev.floorline.uplift.data.Segment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Lays out report.html: the verdict first, then the groups, time and the segments. */
public final class UpliftPage {
  private final UpliftResults results;
  private final Groups groups;
  private final Periods periods;

  public UpliftPage(UpliftResults results) {
    this.results = results;
    groups = results.groups();
    periods = results.experiment.periods;
  }

  public String html() {
    HtmlPage page = new HtmlPage("Uplift over the control group", subtitle());
    page.section("", verdict());
    page.section("The two groups", groupTable(), Block.note(leftOut()));
    if (periods.byStart().size() > 1) {
      page.section("Over time", Block.sideBySide(upliftChart(), revenueChart()));
    }
    if (results.segments() > 1) {
      page.section("Segments", segments());
    }
    page.section(
        "Reading this page",
        Block.bullets(
            List.of(
                "The interval holds for one look at a window chosen beforehand. Stopping as soon as"
                    + " it clears 0 finds gains that are not there.",
                "Buyers who change all of their bids in answer to floors change them in both groups,"
                    + " so this comparison cannot see it.",
                "Amounts are in the unit of the floors: if those are CPM, so is revenue per impression.")));
    return page.section("Config", Block.code(results.config.redactedYaml())).html();
  }

  private String subtitle() {
    String text = results.source + " · " + Numbers.counted(results.segments(), "segment");
    if (periods.byStart().isEmpty()) {
      return text;
    }
    return text + " · " + Numbers.timeSpan(periods.first(), periods.last());
  }

  private List<Block> verdict() {
    List<String> sentences = new UpliftVerdict(results).sentences();
    List<Block> blocks = new ArrayList<>(List.of(Block.verdict(sentences.get(0))));
    UpliftWarnings.of(results).forEach(warning -> blocks.add(Block.warning(warning)));
    blocks.add(Block.bullets(sentences.subList(1, sentences.size())));
    blocks.add(
        Block.figures(
            List.of(
                new Figure(
                    "Uplift",
                    Numbers.signedPercent(results.estimate(groups).uplift()),
                    results
                        .interval(groups, 1)
                        .map(UpliftVerdict::range)
                        .orElse("too few sales for an interval")),
                figure(
                    "Per impression, " + results.config.currency(),
                    group -> Numbers.amount(group.revenuePerImpression())),
                figure("Sell-through", group -> Numbers.percent(group.sellThrough())),
                figure(
                    "Price paid, " + results.config.currency(),
                    group -> Numbers.amount(group.meanPaid())))));
    return blocks;
  }

  private Figure figure(String label, Function<GroupTotals, String> value) {
    return new Figure(
        label, value.apply(groups.policy()), "control group: " + value.apply(groups.control()));
  }

  private Block groupTable() {
    return Block.table(
        List.of(Column.text(""), Column.number("Policy"), Column.number("Control")),
        List.of(
            row("Impressions", group -> Numbers.count(group.impressions())),
            row("Revenue", group -> Numbers.amount(group.revenue())),
            row("Per impression", group -> Numbers.amount(group.revenuePerImpression())),
            row("Sell-through", group -> Numbers.percent(group.sellThrough())),
            row("Mean price paid", group -> Numbers.amount(group.meanPaid())),
            row(
                "Sales without paid",
                group -> Numbers.count(group.count(Result.Kind.SALE_WITHOUT_PAID))),
            row("No feedback", group -> Numbers.count(group.count(Result.Kind.UNANSWERED)))));
  }

  private List<String> row(String label, Function<GroupTotals, String> value) {
    return List.of(label, value.apply(groups.policy()), value.apply(groups.control()));
  }

  private String leftOut() {
    boolean ignored = Double.isNaN(Result.unansweredRevenue(results.config));
    return "Impressions with no feedback "
        + (ignored ? "are left out." : "count as no-sales.")
        + leftOut(LeftOut.REPEATED, "Repeated events, counted once")
        + leftOut(LeftOut.PENDING, "Impressions too recent to judge")
        + leftOut(LeftOut.NOT_RANDOMISED, "Impressions in neither group")
        + leftOut(LeftOut.UNSAMPLED, "Impressions outside the sample");
  }

  private String leftOut(LeftOut reason, String label) {
    long count = results.experiment.leftOut(reason);
    return count == 0 ? "" : " " + label + ": " + Numbers.count(count) + ".";
  }

  private Block upliftChart() {
    int count = periods.byStart().size();
    double[] ends = times(1);
    double[] uplift = new double[count];
    double[] low = new double[count];
    double[] high = new double[count];
    Groups soFar = new Groups();
    int i = 0;
    for (Groups period : periods.byStart().values()) {
      Optional<Interval> interval = results.interval(soFar.merge(period), 1);
      uplift[i] = interval.isPresent() ? results.estimate(soFar).uplift() : Double.NaN;
      low[i] = interval.map(Interval::low).orElse(Double.NaN);
      high[i++] = interval.map(Interval::high).orElse(Double.NaN);
    }
    return new LineChart(
            "Uplift so far",
            Axis.time("Time (UTC)"),
            Axis.percent("Over the control group").including(0))
        .line("Uplift", 0, ends, uplift)
        .band("95% interval", 0, ends, low, high)
        .caption("Each point covers all impressions up to its time.")
        .block();
  }

  private Block revenueChart() {
    return new LineChart(
            "Revenue per impression",
            Axis.time("Time (UTC)"),
            Axis.linear(results.config.currency()).including(0))
        .line("Policy", 0, times(0.5), perPeriod(Groups::policy))
        .line("Control", LineChart.GREY, times(0.5), perPeriod(Groups::control))
        .caption("Each point is one period. The smaller group varies more.")
        .block();
  }

  /** The time at this share of each period. */
  private double[] times(double share) {
    return periods.byStart().keySet().stream()
        .mapToDouble(start -> start + share * periods.millis())
        .toArray();
  }

  private double[] perPeriod(Function<Groups, GroupTotals> group) {
    return periods.byStart().values().stream()
        .map(group)
        .mapToDouble(GroupTotals::revenuePerImpression)
        .toArray();
  }

  private List<Block> segments() {
    List<Segment> largest = results.largestSegments();
    List<List<String>> rows = new ArrayList<>();
    for (Segment segment : largest) {
      Optional<Interval> interval = results.interval(segment.groups(), largest.size());
      rows.add(
          List.of(
              segment.name(),
              interval
                  .map(each -> each.low() > 0 ? "gain" : each.high() < 0 ? "loss" : "unclear")
                  .orElse("too few sales"),
              interval.isPresent()
                  ? Numbers.signedPercent(results.estimate(segment.groups()).uplift())
                  : "",
              interval.map(UpliftVerdict::range).orElse(""),
              Numbers.count(segment.groups().impressions())));
    }
    return List.of(
        Block.table(
            List.of(
                Column.text("Segment"),
                Column.text("Finding"),
                Column.number("Uplift"),
                Column.number("Interval"),
                Column.number("Impressions")),
            rows),
        Block.note(
            (largest.size() < results.segments() ? "These are the largest segments. " : "")
                + "The intervals are widened so that all %d hold together with a chance of 95%%."
                    .formatted(largest.size())));
  }
}
