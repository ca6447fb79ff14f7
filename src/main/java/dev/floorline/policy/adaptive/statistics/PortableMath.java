package dev.floorline.policy.adaptive.statistics;

/**
 * Arithmetic for the hot path. {@code Math.log} and {@code Math.exp} may differ between JVMs, and
 * the strict ones take several times as long as these, which are good to about 1e-11.
 */
public final class PortableMath {
  private static final int BITS = 8;
  private static final int SIZE = 1 << BITS;
  private static final double LN2 = StrictMath.log(2);
  private static final double[] LOGS = new double[SIZE];
  private static final double[] INVERSES = new double[SIZE];
  private static final double[] POWERS = new double[SIZE];

  static {
    for (int i = 0; i < SIZE; i++) {
      double x = 1 + (double) i / SIZE;
      LOGS[i] = StrictMath.log(x);
      INVERSES[i] = 1 / x;
      POWERS[i] = StrictMath.pow(2, (double) i / SIZE);
    }
  }

  private PortableMath() {}

  /** For a positive x; about ±710 at the ends of the doubles, 0 and infinity included. */
  public static double log(double x) {
    long bits = Double.doubleToRawLongBits(x);
    int index = (int) (bits >>> (52 - BITS)) & (SIZE - 1);
    double mantissa = Double.longBitsToDouble((bits & ((1L << 52) - 1)) | (1023L << 52));
    double rest = mantissa * INVERSES[index] - 1;
    double series = rest * (1 - rest * (0.5 - rest * (1.0 / 3 - rest * 0.25)));
    return Math.getExponent(x) * LN2 + LOGS[index] + series;
  }

  /** For an x between -700 and 700. */
  public static double exp(double x) {
    int steps = (int) Math.floor(x * (SIZE / LN2));
    double rest = x - steps * (LN2 / SIZE);
    double series = 1 + rest * (1 + rest * (0.5 + rest * (1.0 / 6)));
    return Double.longBitsToDouble((1023L + (steps >> BITS)) << 52)
        * POWERS[steps & (SIZE - 1)]
        * series;
  }

  /** Limits {@code x} to a range, without the cost of {@code Math.min}'s care for NaN and -0. */
  public static double clamp(double x, double low, double high) {
    return x < low ? low : x > high ? high : x;
  }
}
