package dev.floorline.pricer.guard;

import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Tests whether {@code paid} is on its usual scale. It tracks the 5% and 95% quantiles of its
 * logarithm, and a CUSUM fails the test once many sales lie far outside them.
 *
 * <p>A change of unit and a real change of level look alike in {@code paid}. They differ in what
 * sells: if bids are really a hundred times higher, the old floors sell as floors of a hundredth
 * did. A second CUSUM weighs that, and accepts the new level once the sales bear it out.
 */
final class PaidScale {
  private static final int WARM_UP_SALES = 30;
  private static final double TAIL = 0.05;
  private static final double QUANTILE_STEP = 0.1;

  // How far outside the quantiles a sale is unusual, and how far it is not believed by itself.
  private static final double UNUSUAL = Math.log(5);
  private static final double INCREDIBLE = Math.log(30);

  /** High floors hide the low bids, so the quantiles are taken to be at least this far apart. */
  private static final double MIN_SPREAD = Math.log(20);

  // The log-likelihood ratios for 30% of unusual sales against 3%.
  private static final double IF_UNUSUAL = Math.log(0.3 / 0.03);
  private static final double IF_USUAL = Math.log(0.7 / 0.97);

  private static final double ALARM = 16;
  private static final double ACCEPTANCE = 24;

  /** Where floors say nothing either way, this accepts a new level in the end. */
  private static final double DRIFT_TO_ACCEPTANCE = 0.0002;

  /**
   * After a fall, a model that has found no gain may post no floor at all, and has little to lose.
   */
  private static final double DRIFT_WITHOUT_GAIN = 0.002;

  /** A sale that paid from once to this many times its floor is in the floor's unit. */
  private static final double NEAR_FLOOR = 4;

  /** No chance is trusted to be nearer to 0 or 1 than this. */
  private static final double MIN_CHANCE = 0.02;

  /** While bids are as they were, a policy's floors keep at least this share of the sales. */
  private static final double MIN_SHARE_KEPT = 0.2;

  private static final double SHIFT_RATE = 0.1;

  private final double safeFloor;
  private int sales;
  private float low;
  private float high;
  private float unusual;
  private boolean failed;

  // While the test fails: the logarithm of the change in level, and the evidence that it is real.
  private float shift;
  private float real;

  PaidScale(double safeFloor) {
    this.safeFloor = safeFloor;
  }

  boolean hasFailed() {
    return failed;
  }

  /** Takes the next outcome, and returns whether its {@code paid}, if any, can be believed. */
  boolean observe(Outcome outcome, Model model, Features features) {
    if (failed) {
      real = (float) Math.max(0, real + evidenceOfRealChange(outcome, model, features));
      if (real >= ACCEPTANCE) {
        sales = 0;
        addEvidence(-ALARM);
      }
    }
    if (!outcome.sold()) {
      return true;
    }
    // A lone bidder in a second-price auction pays the lowest floor, whatever the level.
    if (outcome.paid() == 0 || outcome.paid() == safeFloor) {
      return true;
    }
    if (!outcome.hasPaid()) {
      addEvidence(failed ? IF_USUAL : 0);
      return true;
    }
    float log = (float) Math.log(outcome.paid());
    if (sales < WARM_UP_SALES) {
      low = sales == 0 ? log : Math.min(low, log);
      high = sales++ == 0 ? log : Math.max(high, log);
      return true;
    }
    boolean isUnusual =
        distance(log) > UNUSUAL && !isNearFloor(outcome) && !isExpected(log, model, features);
    return observePaid(log, isUnusual);
  }

  /**
   * Whether an amount lies far above nearly all that sales pay. A fallback in too small a unit
   * does, and would make every no-sale look like a gain.
   */
  boolean isFarAbove(double amount) {
    return amount > 0 && sales >= WARM_UP_SALES && Math.log(amount) - high > UNUSUAL;
  }

  private boolean observePaid(float log, boolean isUnusual) {
    boolean believed = !isUnusual || (distance(log) < INCREDIBLE && unusual < IF_UNUSUAL);
    if (isUnusual) {
      float change = log - (low + high) / 2;
      shift = unusual == 0 ? change : (float) (shift + SHIFT_RATE * (change - shift));
    }
    addEvidence(isUnusual ? IF_UNUSUAL : IF_USUAL);
    if (!failed) {
      low += (float) (QUANTILE_STEP * (TAIL - (log < low ? 1 : 0)));
      high += (float) (QUANTILE_STEP * ((log > high ? 1 : 0) - TAIL));
    }
    return believed;
  }

  private double distance(double log) {
    return Math.max(Math.min(low, high - MIN_SPREAD) - log, log - high);
  }

  /** Whether the model knows that such an impression, like a rare format, sells for about this. */
  private boolean isExpected(double log, Model model, Features features) {
    double usual =
        model.expectedPaid(features, safeFloor) / model.saleProbability(features, safeFloor);
    return model.pricesAuctions() && Math.abs(log - Math.log(usual)) < UNUSUAL;
  }

  private boolean isNearFloor(Outcome outcome) {
    return outcome.price() > safeFloor
        && outcome.paid() >= outcome.price()
        && outcome.paid() <= NEAR_FLOOR * outcome.price();
  }

  private void addEvidence(double logRatio) {
    unusual = (float) Math.max(0, Math.min(ALARM, unusual + logRatio));
    failed = failed ? unusual > 0 : unusual == ALARM;
    if (!failed) {
      real = 0;
    }
  }

  private double evidenceOfRealChange(Outcome outcome, Model model, Features features) {
    double chance = model.saleProbability(features, outcome.price());
    if (shift < 0 && outcome.price() > safeFloor) {
      // A real fall shows in no-sales first, so the model may already expect no floor to sell.
      chance = Math.max(chance, MIN_SHARE_KEPT * model.saleProbability(features, safeFloor));
    }
    double ifUnit = chanceOf(outcome, chance);
    double scaled = Math.min(Double.MAX_VALUE, outcome.price() / Math.exp(shift));
    double ifReal = chanceOf(outcome, model.saleProbability(features, scaled));
    double drift = shift < 0 && !model.hasProvenGain() ? DRIFT_WITHOUT_GAIN : DRIFT_TO_ACCEPTANCE;
    double logRatio = Math.log(ifReal / ifUnit) + drift;
    // An amount in too small a unit lies under its floor, and one in too large a unit far over it.
    if (shift < 0
        ? outcome.price() > safeFloor && outcome.paid() >= outcome.price()
        : isNearFloor(outcome)) {
      return Math.max(logRatio, distance(Math.log(outcome.paid())) > UNUSUAL ? 1 : 0);
    }
    return logRatio;
  }

  private static double chanceOf(Outcome outcome, double saleProbability) {
    double chance = Math.max(MIN_CHANCE, Math.min(1 - MIN_CHANCE, saleProbability));
    return outcome.sold() ? chance : 1 - chance;
  }

  void write(DataOutput out) throws IOException {
    out.writeByte(sales);
    out.writeBoolean(failed);
    for (float number : new float[] {low, high, unusual, shift, real}) {
      out.writeFloat(number);
    }
  }

  void read(DataInput in) throws IOException {
    sales = in.readByte();
    failed = in.readBoolean();
    low = in.readFloat();
    high = in.readFloat();
    unusual = in.readFloat();
    shift = in.readFloat();
    real = in.readFloat();
  }
}
