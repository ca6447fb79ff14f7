package dev.floorline.pricer.guard;

import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.pricer.Status;
import dev.floorline.pricer.Status.State;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one segment's {@link Status}, from what the join tells it. While the answers are no fair
 * sample, or {@code paid} is off its scale, it lets no outcome through, so the model stays as it
 * was. The tests go on meanwhile, and end the state once the feedback is good again.
 */
public final class FeedbackGuard {
  /** A sale that paid over its floor marks an auction, until at most this many say nothing. */
  private static final int MAX_PREMIUM_SALES = 8;

  private final Supplier<Model> model;
  private final LostOutcomes lost;
  private final LateOutcomes late;
  private final PaidScale paid;
  private final StrayPaid stray = new StrayPaid();
  private int salesWithPremium;
  private Status status = Status.OK;

  public FeedbackGuard(
      Supplier<Model> model, long timeoutMillis, boolean silenceIsNoSale, double safeFloor) {
    this.model = model;
    lost = new LostOutcomes(model, safeFloor);
    late = new LateOutcomes(timeoutMillis, silenceIsNoSale);
    paid = new PaidScale(safeFloor);
  }

  public Status status() {
    return status;
  }

  /** Whether the next answers should be awaited before the latest ones are learned. */
  public boolean isUndecided() {
    return (lost.isInDoubt() || lost.isSuspect()) && !isUnfair();
  }

  /** Whether outcomes may be going missing, so that none may be given up before its deadline. */
  public boolean wantsWholeTimeout() {
    return lost.isSuspect();
  }

  /**
   * Feedback met its impression.
   *
   * @param fault why it is refused, or {@code OK} if it came in time
   */
  public void joined(Outcome outcome, State fault, long now) {
    if (fault == State.OK) {
      late.inTime(outcome.sold(), now);
      if (!outcome.sold()) {
        lost.heardOfNoSale();
      }
    } else {
      late.refused(outcome.sold(), fault, now);
    }
    if (outcome.sold()) {
      // Under a starting price that is too high, every second-price sale pays its floor.
      boolean premium = outcome.paid() > outcome.price() || lost.hasHeardOnlySales();
      countPremium(!outcome.hasPaid() ? -1 : premium ? 1 : 0);
    }
  }

  private void countPremium(int change) {
    salesWithPremium = Math.max(0, Math.min(MAX_PREMIUM_SALES, salesWithPremium + change));
  }

  /** Feedback came, and no impression has its key. */
  public void foundNoImpression(long key, boolean sold) {
    late.foundNoImpression(key, sold);
  }

  /** Such feedback has expired. */
  public void unmatched(Outcome outcome, long arrival) {
    late.unmatched(outcome.sold(), arrival);
    // Its floor may be unknown, but only an auction needs to say what was paid.
    countPremium(outcome.hasPaid() && outcome.paid() != outcome.price() ? 1 : 0);
  }

  /** An impression reached its deadline without feedback. */
  public void expiredUnanswered(long key) {
    late.expiredUnanswered(key);
    lost.expiredUnanswered();
  }

  /** The next impression, in their order, has no outcome. */
  public void unanswered(Features features, double price) {
    lost.unanswered(features, price);
  }

  /** Such an impression has its outcome after all. */
  public void answeredAfterAll() {
    lost.answeredAfterAll();
  }

  /** The next impression, in their order, has an outcome. */
  public void answered(Features features, double price, boolean sold) {
    lost.answered(features, price, sold);
  }

  /**
   * The outcome as it may be learned, which is without a {@code paid} that cannot be believed, or
   * null if it may not be learned at all.
   *
   * @param start when its impression entered the join
   * @param inTurn false for an answer that had been given up. Its absence may be what raised a
   *     suspicion, so only an alarm keeps it out
   */
  public @Nullable Outcome screen(Features features, Outcome outcome, long start, boolean inTurn) {
    if (isUnfair() || (inTurn && lost.isSuspect()) || late.wasUnfairAt(start)) {
      return null;
    }
    boolean believed = paid.observe(outcome, model.get(), features);
    if (paid.hasFailed()) {
      return null;
    }
    return believed ? outcome : outcome.withPaid(Double.NaN);
  }

  /**
   * A {@linkplain #screen screened} outcome as the model is shown it, which is without the amounts
   * that may well have been earned, but would mislead it.
   */
  public Outcome forModel(Outcome outcome) {
    Outcome shown = stray.observe(outcome, model.get()) ? outcome.withPaid(Double.NaN) : outcome;
    shown = paid.isFarAbove(outcome.fallback()) ? shown.withFallback(Double.NaN) : shown;
    return paid.isFarAbove(outcome.elsewhere()) ? shown.withElsewhere(Double.NaN) : shown;
  }

  private boolean isUnfair() {
    return lost.state() != State.OK || late.isUnfair();
  }

  /** Brings the status up to date with the tests, and returns whether it changed. */
  public boolean updateStatus(long now) {
    State state = state();
    boolean safeFloor =
        (isUnfair()
                || lost.awaitsFirstNoSale()
                || (state != State.OK && model.get().learned() == 0))
            && (salesWithPremium > 0 || model.get().pricesAuctions());
    if (state == status.state() && safeFloor == status.safeFloor()) {
      return false;
    }
    status = new Status(state, safeFloor, state == status.state() ? status.since() : now);
    return true;
  }

  private State state() {
    if (late.state() != State.OK) {
      return late.state();
    }
    if (lost.state() == State.OK) {
      return paid.hasFailed() ? State.PAID_OFF_SCALE : State.OK;
    }
    // Outcomes that are missing for being late keep that name until the state ends.
    State cause = late.causeFor(lost.state() == State.SALES_LOST);
    if (cause != State.OK) {
      return cause;
    }
    return switch (status.state()) {
      case TIMEOUT_TOO_SHORT, CLOCKS_DISAGREE, TIME_IN_SECONDS -> status.state();
      default -> lost.state();
    };
  }

  public void write(DataOutput out) throws IOException {
    out.writeByte(status.state().code());
    out.writeBoolean(status.safeFloor());
    out.writeLong(status.since());
    out.writeByte(salesWithPremium);
    lost.write(out);
    late.write(out);
    paid.write(out);
    stray.write(out);
  }

  /** Takes on what {@link #write} wrote. */
  public void read(DataInput in) throws IOException {
    status = new Status(State.of(in.readByte()), in.readBoolean(), in.readLong());
    salesWithPremium = in.readByte();
    lost.read(in);
    late.read(in);
    paid.read(in);
    stray.read(in);
  }
}
