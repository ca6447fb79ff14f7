package dev.floorline.simulation.auctions;

import dev.floorline.simulation.market.ImpressionContext;
import dev.floorline.simulation.market.Inventory;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.util.FastMath;

/**
 * The peers' estimate of what a sale pays with no floor: a ridge regression of log(paid) on the
 * features, by recursive least squares. The peers set a floor of m times this level, which raises
 * the prices that are paid. The regression therefore has a term in log(1 + m²), without which the
 * level would rise with its own floors.
 */
final class PriceLevelRegression {
  private static final List<Inventory.Category> CATEGORIES = Inventory.STANDARD.categories();

  /** The index of the intercept, which follows a weight for each value of each category. */
  private static final int INTERCEPT =
      CATEGORIES.stream().mapToInt(category -> category.values().size()).sum();

  private static final int FLOOR_TERM = INTERCEPT + 1;
  private static final int SIZE = FLOOR_TERM + 1;

  /** The prior variance of the intercept, in units of the noise's. All other weights have 1. */
  private static final double INTERCEPT_VARIANCE = 100;

  private static final int WARM_UP_SALES = 1500;
  private static final int WARM_UP_OUTCOMES = 10_000;

  private final double[] weights = new double[SIZE];
  private final double[][] covariance = new double[SIZE][SIZE];
  private long sales;
  private long outcomes;

  PriceLevelRegression() {
    for (int i = 0; i < SIZE; i++) {
      covariance[i][i] = i == INTERCEPT ? INTERCEPT_VARIANCE : 1;
    }
  }

  /** Whether enough has been learned to set floors by. Until then, the peers set none. */
  boolean isReady() {
    return sales >= WARM_UP_SALES || outcomes >= WARM_UP_OUTCOMES;
  }

  double level(ImpressionContext context) {
    return FastMath.exp(dot(weights, terms(context, 0)));
  }

  /** Learns an outcome. A no-sale and a sale for 0 have no logarithm, and are only counted. */
  void learn(ImpressionContext context, double multiple, double paid) {
    outcomes++;
    if (!(paid > 0)) {
      return;
    }
    sales++;
    double[] x = terms(context, multiple);
    double[] gain = Arrays.stream(covariance).mapToDouble(row -> dot(row, x)).toArray();
    double variance = 1 + dot(gain, x);
    double error = FastMath.log(paid) - dot(weights, x);
    for (int i = 0; i < SIZE; i++) {
      weights[i] += gain[i] * error / variance;
      for (int j = 0; j < SIZE; j++) {
        covariance[i][j] -= gain[i] * gain[j] / variance;
      }
    }
  }

  private static double[] terms(ImpressionContext context, double multiple) {
    double[] x = new double[SIZE];
    int offset = 0;
    for (int field = 0; field < CATEGORIES.size(); field++) {
      x[offset + context.values()[field]] = 1;
      offset += CATEGORIES.get(field).values().size();
    }
    x[INTERCEPT] = 1;
    x[FLOOR_TERM] = FastMath.log1p(multiple * multiple);
    return x;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < SIZE; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
