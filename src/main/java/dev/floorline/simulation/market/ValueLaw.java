package dev.floorline.simulation.market;

import dev.floorline.demand.Noise;
import dev.floorline.simulation.PortableRandom;
import org.hipparchus.util.FastMath;

/** The distribution of a bidder's value, as a multiple of the impression's price level. */
public enum ValueLaw {
  LOG_NORMAL,
  /** Between 0 and 2, whatever the spread. */
  UNIFORM,
  /** With a mean of 1, whatever the spread. */
  EXPONENTIAL,
  /** Has a heavy tail. */
  LOG_LOGISTIC,
  /** A mixture of two narrow log-normal laws. */
  TWO_HUMPED;

  /** The scale of the log-logistic law and of each hump, as a share of the spread. */
  private static final double NARROWING = 0.45;

  private static final double UPPER_HUMP_SHARE = 0.35;

  double drawLog(double spread, PortableRandom random) {
    double scale = NARROWING * spread;
    return switch (this) {
      case LOG_NORMAL -> spread * random.normal();
      case UNIFORM -> FastMath.log(2 * random.uniform());
      case EXPONENTIAL -> FastMath.log(-FastMath.log(1 - random.uniform()));
      case LOG_LOGISTIC -> scale * FastMath.log(1 / (1 - random.uniform()) - 1);
      case TWO_HUMPED ->
          (random.uniform() < UPPER_HUMP_SHARE ? spread : -spread / 2) + scale * random.normal();
    };
  }

  /** The chance that the logarithm of a value exceeds {@code log}. */
  double survival(double spread, double log) {
    double scale = NARROWING * spread;
    return switch (this) {
      case LOG_NORMAL -> Noise.NORMAL.survival(log / spread);
      case UNIFORM -> Math.max(0, 1 - FastMath.exp(log) / 2);
      case EXPONENTIAL -> FastMath.exp(-FastMath.exp(log));
      case LOG_LOGISTIC -> 1 / (1 + FastMath.exp(log / scale));
      case TWO_HUMPED ->
          UPPER_HUMP_SHARE * Noise.NORMAL.survival((log - spread) / scale)
              + (1 - UPPER_HUMP_SHARE) * Noise.NORMAL.survival((log + spread / 2) / scale);
    };
  }
}
