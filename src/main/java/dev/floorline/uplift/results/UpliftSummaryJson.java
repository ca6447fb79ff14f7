package dev.floorline.uplift.results;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.floorline.report.Interval;
import dev.floorline.uplift.data.Estimate;
import dev.floorline.uplift.data.Experiment;
import dev.floorline.uplift.data.GroupTotals;
import dev.floorline.uplift.data.Groups;
import dev.floorline.uplift.data.Result;
import dev.floorline.uplift.data.Segment;
import java.util.List;
import java.util.Locale;

/** Writes summary.json. A figure that is not known is null. */
public final class UpliftSummaryJson {
  private static final int FORMAT = 1;

  private UpliftSummaryJson() {}

  public static String json(UpliftResults results) {
    UpliftVerdict verdict = new UpliftVerdict(results);
    ObjectNode root = JsonNodeFactory.instance.objectNode().put("format", FORMAT);
    root.put("finding", verdict.finding().key());
    compare(root, results, results.groups(), 1);
    double needed = verdict.impressionsNeeded();
    root.put("impressions_needed", Double.isNaN(needed) ? null : Long.valueOf((long) needed));
    verdict.sentences().forEach(root.putArray("verdict")::add);
    UpliftWarnings.of(results).forEach(root.putArray("warnings")::add);
    root.put("currency", results.config.currency());
    root.put("design_effect", results.experiment.designEffect());
    ObjectNode leftOut =
        root.putObject("left_out").put("rejected", results.experiment.rows.rejected());
    for (Experiment.LeftOut reason : Experiment.LeftOut.values()) {
      leftOut.put(reason.name().toLowerCase(Locale.ROOT), results.experiment.leftOut(reason));
    }
    ArrayNode segments = root.putArray("segments");
    List<Segment> largest = results.largestSegments();
    for (Segment segment : largest) {
      compare(
          segments.addObject().put("segment", segment.name()),
          results,
          segment.groups(),
          largest.size());
    }
    return root.toPrettyString() + "\n";
  }

  private static void compare(
      ObjectNode node, UpliftResults results, Groups groups, int comparisons) {
    Estimate estimate = results.estimate(groups);
    put(node, "uplift", estimate.uplift());
    Interval interval = estimate.interval(comparisons);
    if (Double.isFinite(interval.high())) {
      node.putArray("uplift_95").add(interval.low()).add(interval.high());
    } else {
      node.putNull("uplift_95");
    }
    describe(node.putObject("policy"), groups.policy());
    describe(node.putObject("control"), groups.control());
  }

  private static void describe(ObjectNode node, GroupTotals group) {
    node.put("impressions", group.impressions())
        .put("sales", group.sales())
        .put("sales_without_paid", group.count(Result.Kind.SALE_WITHOUT_PAID))
        .put("unanswered", group.count(Result.Kind.UNANSWERED));
    put(node, "revenue", group.revenue());
    put(node, "revenue_per_impression", group.revenuePerImpression());
    put(node, "sell_through", group.sellThrough());
    put(node, "mean_paid", group.meanPaid());
  }

  private static void put(ObjectNode node, String key, double number) {
    node.put(key, Double.isFinite(number) ? Double.valueOf(number) : null);
  }
}
