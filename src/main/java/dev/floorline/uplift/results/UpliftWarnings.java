package dev.floorline.uplift.results;

import dev.floorline.report.Numbers;
import dev.floorline.uplift.data.Experiment;
import dev.floorline.uplift.data.Experiment.LeftOut;
import dev.floorline.uplift.data.GroupTotals;
import dev.floorline.uplift.data.Result;
import java.util.ArrayList;
import java.util.List;

/** The signs that an experiment is not the fair comparison that it is taken for. */
public final class UpliftWarnings {
  /** A difference of this many standard errors comes by chance once in a thousand runs. */
  private static final double UNLIKELY = 3.29;

  private final UpliftResults results;
  private final Experiment experiment;
  private final GroupTotals policy;
  private final GroupTotals control;
  private final List<String> warnings = new ArrayList<>();

  private UpliftWarnings(UpliftResults results) {
    this.results = results;
    experiment = results.experiment;
    policy = experiment.groups.policy();
    control = experiment.groups.control();
  }

  public static List<String> of(UpliftResults results) {
    UpliftWarnings checks = new UpliftWarnings(results);
    checks.checkSizes();
    checks.checkPaid();
    checks.checkFeedback();
    checks.checkInput();
    return checks.warnings;
  }

  /** The test for a sample ratio mismatch, on the units that were drawn at random. */
  private void checkSizes() {
    double share = results.config.quoter().holdout().share();
    double controls = (double) experiment.controlClusters.count();
    double all = controls + (double) experiment.policyClusters.count();
    if (share > 0
        && Math.abs(controls - share * all) - 0.5
            > UNLIKELY * Math.sqrt(all * share * (1 - share))) {
      warnings.add(
          ("The groups' sizes don't fit holdout.share: the control group has %s of the traffic, not"
                  + " %s. The share changed, or the groups were not drawn or logged alike, so the"
                  + " comparison may be biased.")
              .formatted(Numbers.percent(controls / all), Numbers.percent(share)));
    } else if (policy.assigned() == 0 || control.assigned() == 0) {
      warnings.add(
          "One group is empty. Check holdout.share, and log.holdout if the log names the groups.");
    }
  }

  private void checkPaid() {
    long lacking = experiment.groups.count(Result.Kind.SALE_WITHOUT_PAID);
    if (lacking > 0) {
      warnings.add(
          ("%s of %s lack paid, and count at their floors. In an auction that favours the group with"
                  + " the higher floors.")
              .formatted(
                  Numbers.count(lacking),
                  Numbers.counted(policy.sales() + control.sales(), "sale")));
    }
  }

  private void checkFeedback() {
    double policyLost = policy.count(Result.Kind.UNANSWERED) / (double) policy.assigned();
    double controlLost = control.count(Result.Kind.UNANSWERED) / (double) control.assigned();
    long lost = experiment.groups.count(Result.Kind.UNANSWERED);
    long noSales = experiment.groups.count(Result.Kind.NO_SALE);
    boolean ignored = Double.isNaN(Result.unansweredRevenue(results.config));
    double pooled = lost / (double) experiment.groups.assigned();
    double error =
        Math.sqrt(pooled * (1 - pooled) * (1.0 / policy.assigned() + 1.0 / control.assigned()));
    // Where silence is how no-sales are reported, the groups' floors make it differ.
    if ((ignored || noSales > lost) && Math.abs(policyLost - controlLost) > UNLIKELY * error) {
      warnings.add(
          ("One group loses more feedback: %s of the policy's impressions have none, and %s of the"
                  + " control group's. The comparison may be biased.")
              .formatted(Numbers.percent(policyLost), Numbers.percent(controlLost)));
    }
    if (ignored && noSales == 0 && pooled > 0.05) {
      warnings.add(
          "No feedback reports a no-sale, and impressions without feedback are left out. If silence"
              + " means no sale, set feedback.missing to no-sale: otherwise lost sales cost the"
              + " policy nothing here.");
    }
  }

  private void checkInput() {
    warnings.addAll(experiment.rows.assumptions());
    experiment.rows.reasons().stream()
        .limit(3)
        .forEach(
            reason ->
                warnings.add(
                    "Left out %s like %s line %d: %s"
                        .formatted(
                            Numbers.counted(reason.rows(), "row"),
                            reason.first().file(),
                            reason.first().line(),
                            reason.first().reason())));
    if (experiment.leftOut(LeftOut.UNREADABLE) > 0) {
      warnings.add(
          "Left out %s that the job would reject."
              .formatted(Numbers.counted(experiment.leftOut(LeftOut.UNREADABLE), "record")));
    }
    if (experiment.leftOut(LeftOut.REPEATED) > experiment.rows.accepted() / 5
        && experiment.rows.accepted() > 0) {
      warnings.add(
          "%s repeat an id, and count once. If they are different impressions, name another log.id."
              .formatted(Numbers.counted(experiment.leftOut(LeftOut.REPEATED), "row")));
    }
  }
}
