package dev.floorline.pricer.guard;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Tests whether outcomes of one kind, sales or no-sales, go missing more often than the others. It
 * sees the impressions in their order, answered or not, and keeps three CUSUMs of log-likelihood
 * ratios, in nats.
 *
 * <p>When a loss begins, fewer impressions are answered than usual, and the answers hold fewer of
 * this kind. Sampling gives only the first sign, and a change in the market only the second, so the
 * test needs both. A loss that has always been there shows, more slowly, in the third sum: an
 * impression's floor bears on whether it is answered. The absence of that sign also ends a failure
 * that sampling and the market caused by changing together.
 */
final class FairSampleTest {
  /** The first two sums are tuned for a fault that loses this share of the kind. */
  static final double LOSS = 0.5;

  private static final double DOUBT = 4;
  private static final double SUSPICION = 12;
  private static final double ALARM = 24;

  private float fewerAnswers;
  private float fewerOfKind;
  private float floorMatters;

  /** How unlikely the latest run of answers without this kind is. It shows a total loss soonest. */
  private float absence;

  private boolean failed;

  /** Whether the usual share of answers is from before the failure, so that its return ends it. */
  private boolean sawItBegin;

  boolean hasFewerAnswers() {
    return fewerAnswers >= DOUBT;
  }

  /** Whether a loss may have begun. It is often wrong, and so only delays learning. */
  boolean isInDoubt() {
    // Where the kind is rare, its absence shows long before the fall in answers does.
    return evidenceOfChange() >= DOUBT || (fewerAnswers >= 1 && absence >= 2 * DOUBT);
  }

  boolean isSuspect() {
    return failed || evidenceOfChange() >= SUSPICION;
  }

  boolean hasFailed() {
    return failed;
  }

  private double evidenceOfChange() {
    return Math.min(fewerAnswers, Math.max(floorMatters / 2, Math.max(absence, fewerOfKind)));
  }

  /**
   * @param fall the share of the usual answers that a loss would take away
   * @param answerRate the share of impressions that is usually answered, under 1
   */
  void unanswered(double fall, double answerRate) {
    fewerAnswers = add(fewerAnswers, ifUnanswered(fall, answerRate));
    failIfChanged();
  }

  void retractUnanswered(double fall, double answerRate) {
    fewerAnswers = add(fewerAnswers, -ifUnanswered(fall, answerRate));
  }

  private static double ifUnanswered(double fall, double answerRate) {
    return Math.log1p(fall * answerRate / (1 - answerRate));
  }

  /**
   * @param chance that this outcome would be of this kind
   */
  void answered(boolean ofThisKind, double fall, double chance) {
    if (fewerAnswers == 0 && !failed) {
      fewerOfKind = 0;
      absence = 0;
      return;
    }
    fewerOfKind =
        add(fewerOfKind, (ofThisKind ? Math.log1p(-LOSS) : 0) - Math.log1p(-LOSS * chance));
    absence = ofThisKind ? 0 : add(absence, -Math.log1p(-chance));
    fewerAnswers = add(fewerAnswers, Math.log1p(-fall));
    if (failed && sawItBegin && ofThisKind && Math.min(fewerAnswers, fewerOfKind) == 0) {
      pass();
    }
    failIfChanged();
  }

  private void failIfChanged() {
    if (!failed && evidenceOfChange() >= ALARM) {
      fail();
      sawItBegin = true;
    }
  }

  /** Adds evidence that floors which make this kind likelier are answered less often. */
  void weighFloor(double logRatio) {
    floorMatters = add(floorMatters, logRatio);
    if (failed && floorMatters == 0) {
      pass();
    } else if (!failed && floorMatters >= ALARM) {
      fail();
    }
  }

  void fail() {
    failed = true;
    sawItBegin = false;
    floorMatters = (float) Math.max(floorMatters, SUSPICION);
  }

  /** This kind has come while nearly every impression is answered, so hardly any can be lost. */
  void seenWithAllAnswered() {
    if (failed && !sawItBegin) {
      pass();
    }
  }

  void pass() {
    failed = false;
    fewerAnswers = 0;
    fewerOfKind = 0;
    floorMatters = 0;
    absence = 0;
  }

  private static float add(float sum, double logRatio) {
    return (float) Math.max(0, Math.min(ALARM, sum + logRatio));
  }

  void write(DataOutput out) throws IOException {
    for (float sum : new float[] {fewerAnswers, fewerOfKind, floorMatters, absence}) {
      out.writeFloat(sum);
    }
    out.writeBoolean(failed);
    out.writeBoolean(sawItBegin);
  }

  void read(DataInput in) throws IOException {
    fewerAnswers = in.readFloat();
    fewerOfKind = in.readFloat();
    floorMatters = in.readFloat();
    absence = in.readFloat();
    failed = in.readBoolean();
    sawItBegin = in.readBoolean();
  }
}
