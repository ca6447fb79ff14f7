package dev.floorline.demand;

/**
 * The paper's pricing function g: for a mean, the price p that maximises fallback + (p − fallback)
 * · P(sale at p). Immutable and thread-safe.
 */
public final class BestPrice {
  private static final int CELLS_PER_SCALE = 4;
  private static final int MAX_CELLS_PER_SIDE = 1024;
  private static final double PRECISION = 1e-17;

  private final ParametricDemand demand;
  private final double usualFallback;
  private final PiecewisePolynomial table;

  private BestPrice(ParametricDemand demand, double fallback, double maxAbsMean) {
    this.demand = demand;
    this.usualFallback = fallback;
    double lengthScale =
        demand.link() == Link.IDENTITY ? demand.scale() : Math.min(1, demand.scale());
    int cellsPerSide =
        (int) Math.min(MAX_CELLS_PER_SIDE, Math.ceil(maxAbsMean / lengthScale * CELLS_PER_SCALE));
    // One more cell at each end covers a mean that rounding has put just outside the range.
    double end = maxAbsMean + maxAbsMean / cellsPerSide;
    this.table = new PiecewisePolynomial(this::solve, -end, end, 2 * cellsPerSide + 2);
  }

  /**
   * Best prices for a demand.
   *
   * @param fallback what an unsold impression still earns
   * @param maxAbsMean means up to this magnitude are looked up in a table; others are solved for
   * @throws IllegalArgumentException if no finite price is best
   */
  public static BestPrice of(ParametricDemand demand, double fallback, double maxAbsMean) {
    if (!demand.hasBestPrice() || fallback >= demand.ceiling()) {
      throw new IllegalArgumentException(
          "no finite price is best for " + demand + " with fallback " + fallback);
    }
    return new BestPrice(demand, fallback, maxAbsMean);
  }

  public double at(double mean) {
    return table.applyAsDouble(mean);
  }

  /**
   * The best price for an impression with any fallback. It is the link's ceiling if the fallback
   * reaches that, since no sale is then worth making.
   */
  public double at(double mean, double fallback) {
    if (fallback == usualFallback) {
      return at(mean);
    }
    return fallback >= demand.ceiling() ? demand.ceiling() : solve(mean, fallback / demand.unit());
  }

  double solve(double mean) {
    return solve(mean, usualFallback / demand.unit());
  }

  /**
   * Bisects on the index ψ⁻¹(p/unit). Newton's method would not do: the hazards of three of the
   * laws have kinks or jumps, and the best price often sits on one.
   */
  private double solve(double mean, double fallbackInUnits) {
    double low = mean;
    for (double step = demand.scale();
        pastBest(mean, low, fallbackInUnits) && Double.isFinite(low);
        step *= 2) {
      low -= step;
    }
    double high = mean;
    for (double step = demand.scale();
        !pastBest(mean, high, fallbackInUnits) && Double.isFinite(high);
        step *= 2) {
      high += step;
    }
    double middle = (low + high) / 2;
    while (low < middle && middle < high && high - low > PRECISION * demand.scale()) {
      if (pastBest(mean, middle, fallbackInUnits)) {
        high = middle;
      } else {
        low = middle;
      }
      middle = (low + high) / 2;
    }
    return demand.unit() * Math.max(fallbackInUnits, demand.link().apply(low));
  }

  /**
   * Whether expected revenue is falling at this index. The markup and the hazard both rise with the
   * index, so the answer changes only once.
   */
  private boolean pastBest(double mean, double index, double fallbackInUnits) {
    double markup = demand.link().markup(index, fallbackInUnits);
    double hazard = demand.noise().hazard((index - mean) / demand.scale());
    return markup > 0 && markup * hazard >= demand.scale();
  }
}
