package dev.floorline.config;

import dev.floorline.pricer.join.JoinRules;
import java.time.Duration;

/**
 * The {@code feedback} section.
 *
 * @param delay in a backtest, how long after its impression an outcome arrives
 * @param saleDelay the same for a sale, if that differs
 * @param reveal in a backtest, when an outcome carries the buyer's value
 */
public record FeedbackConfig(JoinRules join, Duration delay, Duration saleDelay, Reveal reveal) {
  /** The values of {@code feedback.reveal}. */
  public enum Reveal {
    NEVER,
    ON_SALE,
    ALWAYS;

    /** The buyer's value if this setting reveals it for such an outcome, and otherwise NaN. */
    public double revealedValue(double value, boolean sold) {
      return this == ALWAYS || (this == ON_SALE && sold) ? value : Double.NaN;
    }
  }

  /** In a backtest, how long after its impression an outcome of this kind arrives. */
  public long delayMillis(boolean sold) {
    return (sold ? saleDelay : delay).toMillis();
  }

  /** Whether such an outcome arrives after the join has stopped waiting for it. */
  public boolean isTooLate(boolean sold) {
    return delayMillis(sold) > join.timeoutMillis();
  }

  public boolean hasDelay() {
    return !delay.isZero() || !saleDelay.isZero();
  }

  static FeedbackConfig read(Section feedback) {
    Duration timeout = feedback.duration("timeout", Duration.ofSeconds(30));
    if (timeout.isZero()) {
      throw feedback.bad("timeout", "longer than 0s");
    }
    Duration delay = feedback.duration("delay", Duration.ZERO);
    return new FeedbackConfig(
        new JoinRules(timeout.toMillis(), feedback.choice("missing", JoinRules.Missing.IGNORE)),
        delay,
        feedback.duration("sale_delay", delay),
        feedback.choice("reveal", Reveal.NEVER));
  }
}
