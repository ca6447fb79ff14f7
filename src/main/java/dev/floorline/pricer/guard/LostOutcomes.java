package dev.floorline.pricer.guard;

import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.pricer.Status.State;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.function.Supplier;

/**
 * Runs a {@link FairSampleTest} for each kind of outcome, and keeps the averages that they need.
 */
final class LostOutcomes {
  /** The usual shares are averages over about this many answers. */
  private static final int MEMORY = 2000;

  /** A gap between answers counts for at most this many usual ones, so an outage leaves no mark. */
  private static final int MAX_GAPS = 20;

  /** The share that a kind is expected to have until it has been seen. */
  private static final double PRIOR_SHARE = 0.4;

  /**
   * The usual gap follows a large fall in answers that raises no doubt over about this many of
   * them.
   */
  private static final int SHORT_MEMORY = 200;

  private static final double LARGE_FALL = 0.2;

  // Floors that are already too high give no further sign. They are known by this many sales and
  // never a no-sale, with this many unanswered impressions to each sale, and this many in all.
  private static final int ONLY_SALES = 3;
  private static final int ONLY_SALES_GAP = 2;
  private static final int ONLY_SALES_UNANSWERED = 1000;

  /** The weight of the latest impression in the recent share of answers. */
  private static final float RECENT_RATE = 1f / 64;

  private static final double NEARLY_ALL = 0.998;

  /** After this many unanswered impressions in a row, no more time is spent on their floors. */
  private static final int OUTAGE = 1000;

  private final Supplier<Model> model;
  private final double safeFloor;
  private final FairSampleTest sales = new FairSampleTest();
  private final FairSampleTest noSales = new FairSampleTest();
  private final FloorEffect floorEffect = new FloorEffect();
  private int answers;
  private float usualSaleShare;

  // The number of unanswered impressions between two answers: on average, and since the last.
  private float usualGap;
  private float gap;

  // The sales and the unanswered impressions before the first no-sale; the sales are -1 after it.
  // Those at the safe floor are left out, since it is no surprise if they all sell.
  private long onlySales;
  private long onlySalesUnanswered;

  private float recentAnswerRate = 1;

  LostOutcomes(Supplier<Model> model, double safeFloor) {
    this.model = model;
    this.safeFloor = safeFloor;
  }

  void unanswered(Features features, double price) {
    gap++;
    if (answers > 0) {
      double share = expectedShare(features, price);
      sales.unanswered(fall(share), usualAnswerRate());
      noSales.unanswered(fall(1 - share), usualAnswerRate());
      weighFloor(features, price, false);
    }
    onlySalesUnanswered += onlySales >= 0 && price > safeFloor ? 1 : 0;
  }

  /** An impression that was counted as unanswered has its answer after all. */
  void answeredAfterAll() {
    onlySalesUnanswered = Math.max(0, onlySalesUnanswered - 1);
    if (answers > 0 && !hasFailed()) {
      sales.retractUnanswered(fall(usualShare()), usualAnswerRate());
      noSales.retractUnanswered(fall(1 - usualShare()), usualAnswerRate());
    }
  }

  /**
   * The chance of a sale to test against. A model is no yardstick while it learns, because it soon
   * expects what it is shown. After a failure it stands still, and it alone knows what the safe
   * floor should sell.
   */
  private double expectedShare(Features features, double price) {
    return hasFailed() ? model.get().saleProbability(features, price) : usualShare();
  }

  boolean hasHeardOnlySales() {
    return onlySales >= 0;
  }

  /** Whether no no-sale has ever been heard of, although some should have. */
  boolean awaitsFirstNoSale() {
    boolean fewAnswers =
        onlySales >= ONLY_SALES
            && onlySalesUnanswered >= Math.max(ONLY_SALES_UNANSWERED, ONLY_SALES_GAP * onlySales);
    return fewAnswers || (onlySales >= 0 && noSales.isSuspect());
  }

  /** An impression has had its whole timeout, in vain. */
  void expiredUnanswered() {
    if (awaitsFirstNoSale() && !noSales.hasFailed()) {
      noSales.fail();
    }
  }

  /** A no-sale has come, in its turn or not. */
  void heardOfNoSale() {
    if (onlySales >= 0) {
      onlySales = -1;
      noSales.pass();
    }
  }

  void answered(Features features, double price, boolean sold) {
    boolean hadFailed = hasFailed();
    double share = expectedShare(features, price);
    sales.answered(sold, fall(share), share);
    noSales.answered(!sold, fall(1 - share), 1 - share);
    if (recentAnswerRate > NEARLY_ALL) {
      (sold ? sales : noSales).seenWithAllAnswered();
    }
    weighFloor(features, price, true);
    if (!sold) {
      heardOfNoSale();
    } else if (onlySales >= 0 && price > safeFloor) {
      onlySales++;
    }
    if (hadFailed && !hasFailed()) {
      // What is usual may have changed meanwhile.
      answers = Math.min(answers, SHORT_MEMORY);
      usualGap = (1 - recentAnswerRate) / recentAnswerRate;
    } else if (!isInDoubt() && !isSuspect()) {
      updateUsualShares(sold);
    }
    gap = 0;
  }

  /** It is an estimate, so it is taken to be lower by about its standard error. */
  private double usualAnswerRate() {
    double missing = 1 - 1 / (1 + usualGap + 1.0 / answers);
    return (1 - missing) * (1 - Math.sqrt(missing / answers));
  }

  /** The fall in answers to test for: what a loss of this share would give, or the recent one. */
  private double fall(double share) {
    return Math.max(FairSampleTest.LOSS * share, hasFailed() ? 0 : Math.min(0.75, recentFall()));
  }

  private double recentFall() {
    return 1 - recentAnswerRate * (1 + usualGap);
  }

  private void updateUsualShares(boolean sold) {
    answers = Math.min(MEMORY, answers + 1);
    boolean fell =
        recentFall() > LARGE_FALL && (sales.hasFewerAnswers() || noSales.hasFewerAnswers());
    float counted = answers < SHORT_MEMORY ? gap : Math.min(gap, MAX_GAPS * (1 + usualGap));
    usualGap += (counted - usualGap) / (float) Math.min(answers, fell ? SHORT_MEMORY : MEMORY);
    usualSaleShare += ((sold ? 1 : 0) - usualSaleShare) / (float) answers;
  }

  private double usualShare() {
    return usualSaleShare == 0 || usualSaleShare == 1
        ? Math.abs(usualSaleShare - PRIOR_SHARE)
        : usualSaleShare;
  }

  /**
   * The share of sales that a floor prevents varies as the policy explores, and hardly with the
   * kind of inventory. A block begins at an unanswered impression, so complete feedback costs
   * nothing.
   */
  private void weighFloor(Features features, double price, boolean answered) {
    recentAnswerRate += RECENT_RATE * ((answered ? 1 : 0) - recentAnswerRate);
    if (floorEffect.isEmpty() && (answered || gap > OUTAGE)) {
      return;
    }
    double atSafeFloor = model.get().saleProbability(features, safeFloor);
    double atPrice = model.get().saleProbability(features, price);
    floorEffect.add((float) (atPrice < atSafeFloor ? 1 - atPrice / atSafeFloor : 0), answered);
    if (floorEffect.isFull()) {
      sales.weighFloor(floorEffect.logRatio(true));
      noSales.weighFloor(floorEffect.logRatio(false));
      floorEffect.clear();
    }
  }

  boolean isInDoubt() {
    return sales.isInDoubt() || noSales.isInDoubt();
  }

  boolean isSuspect() {
    return sales.isSuspect() || noSales.isSuspect() || awaitsFirstNoSale();
  }

  private boolean hasFailed() {
    return sales.hasFailed() || noSales.hasFailed();
  }

  State state() {
    if (noSales.hasFailed()) {
      return State.NO_SALES_LOST;
    }
    return sales.hasFailed() ? State.SALES_LOST : State.OK;
  }

  void write(DataOutput out) throws IOException {
    sales.write(out);
    noSales.write(out);
    floorEffect.write(out);
    out.writeShort(answers);
    out.writeLong(onlySales);
    out.writeLong(onlySalesUnanswered);
    for (float number : new float[] {usualSaleShare, usualGap, gap, recentAnswerRate}) {
      out.writeFloat(number);
    }
  }

  void read(DataInput in) throws IOException {
    sales.read(in);
    noSales.read(in);
    floorEffect.read(in);
    answers = in.readShort();
    onlySales = in.readLong();
    onlySalesUnanswered = in.readLong();
    usualSaleShare = in.readFloat();
    usualGap = in.readFloat();
    gap = in.readFloat();
    recentAnswerRate = in.readFloat();
  }
}
