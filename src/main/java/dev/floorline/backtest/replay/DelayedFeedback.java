package dev.floorline.backtest.replay;

import dev.floorline.config.Config;
import dev.floorline.config.FeedbackConfig;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.EventCodec;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Status;
import dev.floorline.pricer.join.FeedbackHealth;
import dev.floorline.pricer.join.JoinListener;
import dev.floorline.pricer.join.JoinRules;
import dev.floorline.pricer.join.SegmentPricer;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Gives each outcome of one segment to the live job's join, at the time when it would arrive there.
 *
 * <p>An impression waits in a queue, which spills to disk, for as long as every outcome must. So
 * the heap holds only the impressions of the time by which one kind of outcome is slower than the
 * other. In the join they have serial numbers for ids, so rows that share an id are not taken for
 * repeats.
 */
final class DelayedFeedback {
  /** Both events have an empty id, and the time of the impression. */
  private record PendingOutcome(Impression impression, Feedback feedback) {}

  private static final Comparator<Feedback> ARRIVAL =
      Comparator.comparingLong(Feedback::time).thenComparingLong(sent -> Long.parseLong(sent.id()));

  private final FeedbackConfig feedback;
  private final String segment;
  private final SegmentPricer pricer;
  private final SpillQueue queue;
  private final long timeoutMillis;
  private final long queueMillis;
  private final boolean hasTimes;

  // Feedback that is on its way for impressions in the join. Each kind arrives in order.
  private final Queue<Feedback> sales = new ArrayDeque<>();
  private final Queue<Feedback> noSales = new ArrayDeque<>();

  private @Nullable PendingOutcome oldest;
  private long serialNumber;
  private Status.State firstFault = Status.State.OK;

  DelayedFeedback(Config config, String segment, Model model, SpillQueue queue) {
    this.segment = segment;
    this.queue = queue;
    feedback = config.feedback();
    JoinRules rules = feedback.join();
    JoinListener listener =
        new JoinListener() {
          @Override
          public void statusChanged(Status before, Status after) {
            firstFault = firstFault == Status.State.OK ? after.state() : firstFault;
          }
        };
    pricer = SegmentPricer.inMemory(config.quoter(), rules, model, listener);
    timeoutMillis = rules.timeoutMillis();
    hasTimes = config.log().time().isPresent();
    long quicker = Math.min(feedback.delayMillis(true), feedback.delayMillis(false));
    boolean heldToDeadline = rules.missing() == JoinRules.Missing.NO_SALE && hasTimes;
    // Feedback that is too late gets an entry in the join, and entries must be made in time order.
    boolean tooLate = feedback.isTooLate(true) || feedback.isTooLate(false);
    queueMillis = tooLate ? 0 : heldToDeadline ? timeoutMillis + 1 : quicker;
  }

  /** The decision for an impression, given the segment's status. */
  Decision decide(Impression impression) {
    return pricer.decide(Quoter.key(impression.id()), impression);
  }

  /** The first state other than {@code OK} that the segment has had, if any. */
  Status.State firstFault() {
    return firstFault;
  }

  /**
   * Queues the outcome of an impression that has its decision. They must be given in time order.
   */
  void enqueue(Impression decided, Outcome outcome) throws IOException {
    Impression impression = decided.named("");
    Feedback answer = Feedback.of("", segment, impression.time(), outcome);
    if (oldest == null) {
      oldest = new PendingOutcome(impression, answer);
      return;
    }
    DataOutput out = queue.append();
    EventCodec.write(impression, out);
    EventCodec.write(answer, out);
  }

  /** Learns every outcome that the live job would have learned by {@code now}. */
  void advanceTo(long now) throws IOException {
    while (oldest != null && oldest.impression().time() + queueMillis <= now) {
      long due = oldest.impression().time() + queueMillis;
      join(oldest);
      deliverUpTo(hasTimes ? due : Long.MAX_VALUE);
      DataInput in = queue.take();
      oldest =
          in == null
              ? null
              : new PendingOutcome(
                  EventCodec.readImpression(segment, in), EventCodec.readFeedback(segment, in));
    }
    deliverUpTo(now);
  }

  private void join(PendingOutcome pending) {
    String id = Long.toString(serialNumber++);
    long time = pending.impression().time();
    boolean sold = pending.feedback().sold();
    pricer.impression(pending.impression().named(id), time);
    // Later than this, feedback is just as useless, and would only take more of the heap.
    long delay = Math.min(feedback.delayMillis(sold), 2 * timeoutMillis + 2);
    (sold ? sales : noSales).add(pending.feedback().named(id, segment).at(time + delay));
  }

  private void deliverUpTo(long now) {
    for (Feedback next = takeArrived(now); next != null; next = takeArrived(now)) {
      expire(next.time());
      pricer.feedback(next, next.time());
    }
    expire(now);
  }

  private @Nullable Feedback takeArrived(long now) {
    boolean saleIsFirst =
        noSales.isEmpty()
            || (!sales.isEmpty() && ARRIVAL.compare(sales.element(), noSales.element()) < 0);
    Queue<Feedback> first = saleIsFirst ? sales : noSales;
    return first.isEmpty() || first.element().time() > now ? null : first.remove();
  }

  private void expire(long now) {
    pricer.expire(now, Integer.MAX_VALUE, FeedbackHealth.ALWAYS_FLOWING);
  }
}
