package dev.floorline.policy;

/**
 * What came of a posted floor.
 *
 * @param value the top bid, or NaN where the exchange did not see it
 * @param paid what a sale earned, which may lie under the floor, or NaN where it was not reported.
 *     For a no-sale, 0 and NaN mean the same.
 * @param elsewhere what a no-sale did earn, or NaN where it was not reported
 * @param fallback what the impression was known beforehand to earn if unsold, or NaN to go by
 *     {@code prices.fallback}
 * @param assigned the floor that was assigned at random, which a minimum may have raised to {@code
 *     price}. It is NaN if there was no draw, and the outcome is then no evidence of a gain
 */
public record Outcome(
    double price,
    boolean sold,
    double value,
    double paid,
    double elsewhere,
    double fallback,
    double assigned) {

  /** A price within this share of its floor counts as equal to it, to allow for rounding. */
  public static final double ROUNDING = 0.002;

  /** The outcome of a floor that was posted as it was assigned. */
  public Outcome(double price, boolean sold, double value, double paid) {
    this(price, sold, value, paid, Double.NaN, Double.NaN, price);
  }

  /** An outcome that does not say what was paid. */
  public Outcome(double price, boolean sold, double value) {
    this(price, sold, value, Double.NaN);
  }

  /** An outcome with nothing more than sale or no sale. */
  public static Outcome of(double price, boolean sold) {
    return new Outcome(price, sold, Double.NaN);
  }

  public boolean hasValue() {
    return !Double.isNaN(value);
  }

  /** Whether this is a sale that says what was paid. */
  public boolean hasPaid() {
    return sold && !Double.isNaN(paid);
  }

  /** Whether this is a sale that earned something other than its floor, as only auctions do. */
  public boolean paidOtherThanFloor() {
    return hasPaid() && Math.abs(paid - price) > ROUNDING * price;
  }

  /** Whether the floor that was posted is the assigned one, apart from rounding. */
  public boolean wasPostedAsAssigned() {
    return Math.abs(price - assigned) <= ROUNDING * price;
  }

  public Outcome withPaid(double otherPaid) {
    return new Outcome(price, sold, value, otherPaid, elsewhere, fallback, assigned);
  }

  public Outcome withElsewhere(double earned) {
    return new Outcome(price, sold, value, paid, earned, fallback, assigned);
  }

  public Outcome withFallback(double otherFallback) {
    return new Outcome(price, sold, value, paid, elsewhere, otherFallback, assigned);
  }

  public double fallbackOr(double usualFallback) {
    return Double.isNaN(fallback) ? usualFallback : fallback;
  }

  /** What the impression earned. A sale that does not say what was paid counts at its floor. */
  public double revenue(double usualFallback) {
    if (!sold) {
      return Double.isNaN(elsewhere) ? fallbackOr(usualFallback) : elsewhere;
    }
    return hasPaid() ? paid : price;
  }
}
