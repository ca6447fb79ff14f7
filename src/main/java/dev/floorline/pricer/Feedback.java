package dev.floorline.pricer;

import dev.floorline.policy.Outcome;

/**
 * The result of an impression's auction.
 *
 * @param time epoch milliseconds
 * @param price the floor that was really used, or NaN to use the one that was decided
 * @param value the top bid, or NaN where the exchange did not see it
 * @param paid what a sale earned, or NaN where it was not reported
 * @param fallback what a no-sale earned elsewhere, or NaN where it was not reported
 * @param learn false if the outcome is no evidence about the floor, as when a deal won
 */
public record Feedback(
    String id,
    String segment,
    long time,
    boolean sold,
    double price,
    double value,
    double paid,
    double fallback,
    boolean learn) {

  /** Feedback that is learned from, and gives no fallback. */
  public Feedback(
      String id, String segment, long time, boolean sold, double price, double value, double paid) {
    this(id, segment, time, sold, price, value, paid, Double.NaN, true);
  }

  /** Feedback that does not say what was paid. */
  public Feedback(String id, String segment, long time, boolean sold, double price, double value) {
    this(id, segment, time, sold, price, value, Double.NaN);
  }

  /** The feedback that reports an outcome whole. */
  public static Feedback of(String id, String segment, long time, Outcome outcome) {
    return new Feedback(
        id,
        segment,
        time,
        outcome.sold(),
        outcome.price(),
        outcome.value(),
        outcome.paid(),
        outcome.elsewhere(),
        true);
  }

  public Feedback at(long otherTime) {
    return otherTime == time
        ? this
        : new Feedback(id, segment, otherTime, sold, price, value, paid, fallback, learn);
  }

  public Feedback named(String otherId, String otherSegment) {
    return new Feedback(otherId, otherSegment, time, sold, price, value, paid, fallback, learn);
  }
}
