package dev.floorline.uplift.results;

import dev.floorline.report.Interval;
import dev.floorline.report.Numbers;
import dev.floorline.uplift.data.Estimate;
import dev.floorline.uplift.data.GroupTotals;
import dev.floorline.uplift.data.Groups;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Puts the result into words, claiming no more than its interval allows. */
public final class UpliftVerdict {
  /** A smaller difference than this is not worth waiting for. */
  private static final double LEAST_UPLIFT = 0.02;

  /** The size of uplift to plan for while there are too few sales to estimate one. */
  private static final double PLANNED_UPLIFT = 0.05;

  /** What the interval shows. */
  enum Finding {
    GAIN,
    LOSS,
    NO_DIFFERENCE,
    TOO_EARLY;

    String key() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private final UpliftResults results;
  private final Groups groups;
  private final Estimate estimate;
  private final Optional<Interval> interval;

  public UpliftVerdict(UpliftResults results) {
    this.results = results;
    groups = results.groups();
    estimate = results.estimate(groups);
    interval = results.interval(groups, 1);
  }

  Finding finding() {
    if (interval.isEmpty()) {
      return Finding.TOO_EARLY;
    }
    if (interval.get().low() > 0 || interval.get().high() < 0) {
      return estimate.uplift() > 0 ? Finding.GAIN : Finding.LOSS;
    }
    return estimate.trafficToFind(LEAST_UPLIFT) <= 1 ? Finding.NO_DIFFERENCE : Finding.TOO_EARLY;
  }

  private double soughtUplift() {
    if (interval.isEmpty()) {
      return PLANNED_UPLIFT;
    }
    return Math.abs(estimate.uplift()) < LEAST_UPLIFT ? LEAST_UPLIFT : estimate.uplift();
  }

  /** The further impressions that an answer is likely to take; NaN if nothing shows that. */
  double impressionsNeeded() {
    if (finding() != Finding.TOO_EARLY) {
      return 0;
    }
    long sales = Math.min(groups.policy().sales(), groups.control().sales());
    double forSales = Estimate.LEAST_SALES / (double) sales;
    double needed =
        (double) groups.impressions()
            * (Math.max(forSales, estimate.trafficToFind(soughtUplift())) - 1);
    return Double.isFinite(needed)
        ? new BigDecimal(Math.ceil(needed)).round(new MathContext(2, RoundingMode.UP)).doubleValue()
        : Double.NaN;
  }

  /** The main result, then the sentences that support it. */
  public List<String> sentences() {
    String range = interval.map(each -> " (95% interval " + range(each) + ")").orElse("");
    String change = Numbers.moreOrLess(estimate.uplift());
    String first =
        switch (finding()) {
          case GAIN, LOSS ->
              "The policy earned %s per impression than the control group%s."
                  .formatted(change, range);
          case NO_DIFFERENCE ->
              "The policy and the control group earned about the same per impression" + range + ".";
          case TOO_EARLY ->
              "It is too early to tell: "
                  + (interval.isPresent()
                      ? "the policy earned %s per impression, which may be chance%s."
                          .formatted(change, range)
                      : "each group needs at least %d sales, and some revenue."
                          .formatted(Estimate.LEAST_SALES));
        };
    List<String> sentences = new ArrayList<>(List.of(first));
    if (impressionsNeeded() > 0) {
      sentences.add(
          "About %s more impressions are needed to find a true difference of %s four times in five."
              .formatted(
                  Numbers.amount(impressionsNeeded()), Numbers.percent(Math.abs(soughtUplift()))));
    }
    sentences.add(
        "The policy: "
            + totals(groups.policy())
            + ". The control group: "
            + totals(groups.control())
            + ".");
    return sentences;
  }

  private String totals(GroupTotals group) {
    String count = Numbers.counted(group.impressions(), "impression");
    return group.impressions() == 0
        ? count
        : "%s at %s %s each"
            .formatted(
                count, Numbers.amount(group.revenuePerImpression()), results.config.currency());
  }

  static String range(Interval interval) {
    return Numbers.signedPercent(interval.low()) + " to " + Numbers.signedPercent(interval.high());
  }
}
