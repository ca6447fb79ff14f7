package dev.floorline.policy;

import dev.floorline.features.Decimals;
import java.math.BigDecimal;

/**
 * The {@code prices} section: which floors may be posted, and what an unsold impression earns.
 * Immutable.
 */
public final class PriceRules {
  private final double min;
  private final double max;
  private final double tick;
  private final double fallback;
  private final double tickDigits;
  private final double tickScale;
  private final double lowestStep;
  private final double highestStep;

  /**
   * Rules for floors from {@code min} to {@code max}, which may be infinite.
   *
   * @param tick floors are whole multiples of this; 0 for no rounding
   * @throws IllegalArgumentException if no floor satisfies them
   */
  public PriceRules(double min, double max, double tick, double fallback) {
    this.min = min;
    this.max = max;
    this.tick = tick;
    this.fallback = fallback;
    // A tick of 0.05 is kept as 5/100, so that 23 ticks give 1.15 and not 1.1500000000000001.
    BigDecimal decimal = new BigDecimal(Decimals.canonical(tick));
    tickDigits = decimal.unscaledValue().doubleValue();
    tickScale = BigDecimal.ONE.scaleByPowerOfTen(decimal.scale()).doubleValue();
    lowestStep = tick == 0 ? 0 : Math.ceil(min / tick * (1 - 1e-14));
    highestStep = tick == 0 ? 0 : Math.floor(max / tick * (1 + 1e-14));
    if (min > max || lowestStep > highestStep) {
      throw new IllegalArgumentException(
          "no floor lies between min %s and max %s with tick %s".formatted(min, max, tick));
    }
  }

  /** Any floor of 0 or more, with no fallback. */
  public static PriceRules none() {
    return new PriceRules(0, Double.POSITIVE_INFINITY, 0, 0);
  }

  public double min() {
    return min;
  }

  /** The highest floor; infinite where the config sets none. */
  public double max() {
    return max;
  }

  public double tick() {
    return tick;
  }

  /** What an unsold impression still earns. */
  public double fallback() {
    return fallback;
  }

  /** What an unsold impression earns, given its own fallback, which is NaN if it has none. */
  public double fallbackFor(double own) {
    return Double.isNaN(own) ? fallback : own;
  }

  /** The nearest floor to {@code price} that may be posted. */
  public double snap(double price) {
    if (tick == 0) {
      return Math.max(min, Math.min(max, price));
    }
    double steps = Math.max(lowestStep, Math.min(highestStep, Math.floor(price / tick + 0.5)));
    return steps * tickDigits / tickScale;
  }

  /** What an impression earns on average, at a posted floor that sells with this chance. */
  public static double expectedRevenue(double price, double chance, double fallback) {
    return fallback + chance * (price - fallback);
  }

  /** What an impression earns at a posted floor. */
  public double revenue(double price, boolean sold) {
    return sold ? price : fallback;
  }
}
