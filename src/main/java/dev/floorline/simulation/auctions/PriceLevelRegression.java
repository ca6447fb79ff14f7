package dev.floorline.simulation.auctions;

import dev.floorline.simulation.market.ImpressionContext;
import dev.floorline.simulation.market.Inventory;
import org.hipparchus.util.FastMath;

/**
 * The peers' estimate of what a sale pays with no floor: a ridge regression of log(paid) on the
 * features, by recursive least squares. The peers set a floor of m times this level, which raises
 * the prices that are paid. The regression therefore has a term in log(1 + m²), without which the
 * level would rise with its own floors.
 */
final class PriceLevelRegression {
  /** The prior variance of the intercept, in units of the noise's. All other weights have 1. */
  private static final double INTERCEPT_VARIANCE = 100;

  private static final int WARM_UP_SALES = 1500;
  private static final int WARM_UP_OUTCOMES = 10_000;

  private final OneHotEncoding encoding;

  /** The index of the term in the floor, which follows those of the features. */
  private final int floorTerm;

  private final double[] weights;
  private final double[][] covariance;
  private long sales;
  private long outcomes;

  /** A regression on the inventory's categories. Its numeric features are left out. */
  PriceLevelRegression(Inventory inventory) {
    encoding = new OneHotEncoding(inventory);
    floorTerm = encoding.size();
    weights = new double[floorTerm + 1];
    covariance = new double[weights.length][weights.length];
    for (int i = 0; i < weights.length; i++) {
      covariance[i][i] = i == encoding.intercept() ? INTERCEPT_VARIANCE : 1;
    }
  }

  /** Whether enough has been learned to set floors by. Until then, the peers set none. */
  boolean isReady() {
    return sales >= WARM_UP_SALES || outcomes >= WARM_UP_OUTCOMES;
  }

  double level(ImpressionContext context) {
    return FastMath.exp(dot(weights, encoding.indices(context), 0));
  }

  /** Learns an outcome. A no-sale and a sale for 0 have no logarithm, and are only counted. */
  void learn(ImpressionContext context, double multiple, double paid) {
    outcomes++;
    if (!(paid > 0)) {
      return;
    }
    sales++;
    int[] terms = encoding.indices(context);
    double floor = FastMath.log1p(multiple * multiple);
    double[] gain = new double[weights.length];
    for (int i = 0; i < gain.length; i++) {
      gain[i] = dot(covariance[i], terms, floor);
    }
    double variance = 1 + dot(gain, terms, floor);
    double error = FastMath.log(paid) - dot(weights, terms, floor);
    for (int i = 0; i < gain.length; i++) {
      weights[i] += gain[i] * error / variance;
      for (int j = 0; j < gain.length; j++) {
        covariance[i][j] -= gain[i] * gain[j] / variance;
      }
    }
  }

  /**
   * The product with the vector that is 1 at {@code terms}, and {@code floor} at the last index.
   */
  private double dot(double[] vector, int[] terms, double floor) {
    double sum = 0;
    for (int term : terms) {
      sum += vector[term];
    }
    return sum + vector[floorTerm] * floor;
  }
}
