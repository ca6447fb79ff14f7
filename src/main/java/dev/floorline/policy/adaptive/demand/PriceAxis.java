package dev.floorline.policy.adaptive.demand;

import dev.floorline.policy.PriceRules;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.tuning.Hyperparameters;

/**
 * The scale of <em>log prices</em>, log(price / max), with evenly spaced <em>knots</em> along it.
 * The stretch from one knot to the next is a <em>cell</em>. Immutable.
 */
public final class PriceAxis {
  /** The lowest log price that is searched, at a billionth of the maximum. */
  private static final double LOWEST = -21;

  /** Log prices further than this outside the limits count as being this far outside. */
  private static final double MARGIN = 3;

  /** Log prices are rounded to this, so that another currency unit cannot change their last bit. */
  private static final double GRAIN = 0x1p-20;

  private final PriceRules rules;
  private final double lowest;
  private final double span;
  private final double step;
  private final double lowestProbe;
  private final double probe;
  private final double knotsPerUnit;
  private final double knotRatio;
  private final double[] sliceRatios = new double[Cliffs.SLICES];
  private final float[] correlations = new float[256];

  public PriceAxis(PriceRules rules, Hyperparameters.Basis basis) {
    this.rules = rules;
    lowest = Math.max(LOWEST, roundedLog(rules.min() / rules.max()));
    span = rules.min() > 0 ? Math.max(-lowest, basis.narrowestSpan()) : basis.spanFromZero();
    step = Math.min(basis.widestCell(), span / basis.fewestCells());
    double least = rules.min() > 0 ? rules.min() : rules.max() * PortableMath.exp(-2 * span);
    lowestProbe = Math.max(least, rules.tick());
    probe = rules.snap(Math.max(lowestProbe, rules.fallback()));
    knotsPerUnit = 1 / step;
    knotRatio = PortableMath.exp(step);
    for (int slice = 0; slice < sliceRatios.length; slice++) {
      sliceRatios[slice] = PortableMath.exp(slice * step / sliceRatios.length);
    }
    for (int knots = 0; knots < correlations.length; knots++) {
      correlations[knots] = (float) PortableMath.exp(-knots / basis.curveLength());
    }
  }

  private static double roundedLog(double share) {
    return Math.rint(PortableMath.log(share) / GRAIN) * GRAIN;
  }

  public PriceRules rules() {
    return rules;
  }

  /** How far below the maximum bids are expected to reach, before any is seen. */
  public double span() {
    return span;
  }

  /** The log price halfway along the span. */
  double centre() {
    return -span / 2;
  }

  /** The distance between knots. */
  public double step() {
    return step;
  }

  /** A log price in units of {@link #step}. */
  public double inKnots(double logPrice) {
    return logPrice * knotsPerUnit;
  }

  /** The ratio of one knot's price to that of the knot below. */
  public double knotRatio() {
    return knotRatio;
  }

  /** The ratio of the price at the start of a slice to that at the start of its cell. */
  public double sliceRatio(int slice) {
    return sliceRatios[slice];
  }

  /** The prior correlation of a curve at two knots that are this far apart, either way. */
  float correlation(int knots) {
    return correlations[Math.min(Math.abs(knots), correlations.length - 1)];
  }

  /** The lowest log price that the rules allow. */
  public double lowest() {
    return lowest;
  }

  /** The highest floor at which a no-sale is taken to mean that there was no bid. */
  public double probe() {
    return probe;
  }

  /**
   * The {@link #probe()} of an impression with its own fallback, which is NaN if it has none. A
   * fallback under {@code prices.fallback} lowers it, because ordinary floors then lie there. A
   * higher one does not raise it, because the bids that it turns away still count for the others.
   */
  public double probe(double fallback) {
    return fallback < rules.fallback() ? rules.snap(Math.max(lowestProbe, fallback)) : probe;
  }

  /** A price as a share of the maximum, rounded for the reason given at {@link #GRAIN}. */
  public double share(double price) {
    return (float) (price / rules.max());
  }

  /** The log price of any amount. An amount of 0 gets the lowest one that is told apart. */
  public double logPrice(double price) {
    return price > 0
        ? PortableMath.clamp(roundedLog(price / rules.max()), lowest - MARGIN, MARGIN)
        : lowest - MARGIN;
  }

  /** Whether {@link #logPrice} tells amounts below this log price from those above it. */
  boolean tellsApart(double logPrice) {
    return logPrice > lowest - MARGIN && logPrice < MARGIN;
  }
}
