package dev.floorline.policy.adaptive.statistics;

import org.hipparchus.distribution.continuous.NormalDistribution;

/** The standard normal law, interpolated from tables that are the same on every JVM. */
public final class Normal {
  private static final int STEPS_PER_UNIT = 64;
  private static final int MIDDLE = 7 * STEPS_PER_UNIT;
  private static final double[] CDF = new double[2 * MIDDLE + 2];
  private static final double[] DENSITY = new double[CDF.length];

  static {
    NormalDistribution law = new NormalDistribution();
    for (int i = 0; i < CDF.length; i++) {
      double z = (double) (i - MIDDLE) / STEPS_PER_UNIT;
      CDF[i] = law.cumulativeProbability(z);
      DENSITY[i] = law.density(z);
    }
  }

  private Normal() {}

  public static double cdf(double z) {
    return interpolate(CDF, z);
  }

  public static double density(double z) {
    return interpolate(DENSITY, z);
  }

  private static double interpolate(double[] table, double z) {
    double at = PortableMath.clamp(z * STEPS_PER_UNIT + MIDDLE, 0, 2 * MIDDLE);
    int i = (int) at;
    return table[i] + (at - i) * (table[i + 1] - table[i]);
  }
}
