package dev.floorline.report;

import java.util.function.DoubleFunction;

/**
 * A figure that is known to lie from {@code low} to {@code high}. Often the two are equal. Both are
 * NaN if nothing is known.
 */
public record Interval(double low, double high) {
  public Interval dividedBy(double divisor) {
    return new Interval(low / divisor, high / divisor);
  }

  public Interval minus(double amount) {
    return new Interval(low - amount, high - amount);
  }

  /** The value if both bounds are equal, and otherwise NaN. */
  public double exact() {
    return low == high ? low : Double.NaN;
  }

  /** Formats the interval as "3 to 5", or as "3" if both bounds look the same. */
  public String text(DoubleFunction<String> format) {
    String from = format.apply(low);
    String to = format.apply(high);
    return from.equals(to) ? from : from + " to " + to;
  }
}
