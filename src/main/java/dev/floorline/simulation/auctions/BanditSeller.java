package dev.floorline.simulation.auctions;

import dev.floorline.policy.PriceRules;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.ImpressionContext;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Seller;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * A peer: Thompson sampling over eight multiples of a price level, one of them 0. A reward is what
 * was paid divided by the level, so all contexts share the arms. The arms' mean rewards have a
 * Gaussian posterior, under a prior that neighbouring arms earn about the same.
 */
final class BanditSeller implements Seller {
  private static final double[] MULTIPLES = {0, 0.25, 0.5, 0.75, 1, 1.3, 1.7, 2.2};
  private static final int ARMS = MULTIPLES.length;

  /** The prior deviation between neighbouring arms, as a share of the mean reward. */
  private static final double SMOOTHNESS = 0.1;

  private static final int OUTCOMES_PER_FIT = 50;

  private final PriceRules prices;
  private final PortableRandom random;
  private final PriceLevelRegression levels = new PriceLevelRegression(Inventory.STANDARD);
  private final long[] pulls = new long[ARMS];
  private final double[] rewards = new double[ARMS];
  private long outcomes;
  private double rewardSum;
  private double rewardSquares;

  /** The posterior's mean and the Cholesky factor of its covariance. At 0 they choose no floor. */
  private double[] means = new double[ARMS];

  private double[][] factor = new double[ARMS][ARMS];

  BanditSeller(PriceRules prices, PortableRandom random) {
    this.prices = prices;
    this.random = random;
  }

  @Override
  public Choice decide(ImpressionContext context) {
    if (!levels.isReady()) {
      return new Choice(0, outcome -> levels.learn(context, 0, outcome.paid()));
    }
    int arm = sampleArm();
    double level = levels.level(context);
    return new Choice(
        prices.snap(MULTIPLES[arm] * level),
        outcome -> {
          levels.learn(context, MULTIPLES[arm], outcome.paid());
          reward(arm, outcome.revenue(0) / level);
        });
  }

  private int sampleArm() {
    double[] noise = new double[ARMS];
    int best = 0;
    double bestDraw = Double.NEGATIVE_INFINITY;
    for (int arm = 0; arm < ARMS; arm++) {
      noise[arm] = random.normal();
      double draw = means[arm];
      for (int j = 0; j <= arm; j++) {
        draw += factor[arm][j] * noise[j];
      }
      if (draw > bestDraw) {
        best = arm;
        bestDraw = draw;
      }
    }
    return best;
  }

  private void reward(int arm, double reward) {
    pulls[arm]++;
    rewards[arm] += reward;
    rewardSum += reward;
    rewardSquares += reward * reward;
    if (++outcomes % OUTCOMES_PER_FIT == 0 && rewardSum > 0) {
      fit();
    }
  }

  /**
   * In units of the mean reward, the precision is diag(pulls)/σ² + DᵀD/τ², where D takes the
   * differences of neighbouring arms, σ² is the variance of a reward and τ is the smoothness.
   */
  private void fit() {
    double unit = rewardSum / (double) outcomes;
    double noise = rewardSquares / (double) outcomes / (unit * unit) - 1;
    double coupling = 1 / (SMOOTHNESS * SMOOTHNESS);
    RealMatrix precision = MatrixUtils.createRealMatrix(ARMS, ARMS);
    double[] weightedRewards = new double[ARMS];
    for (int arm = 0; arm < ARMS; arm++) {
      precision.addToEntry(arm, arm, (double) pulls[arm] / noise);
      weightedRewards[arm] = rewards[arm] / unit / noise;
      if (arm > 0) {
        precision.addToEntry(arm, arm, coupling);
        precision.addToEntry(arm - 1, arm - 1, coupling);
        precision.setEntry(arm, arm - 1, -coupling);
        precision.setEntry(arm - 1, arm, -coupling);
      }
    }
    RealMatrix inverse = new CholeskyDecomposition(precision).getSolver().getInverse();
    // Rounding leaves the inverse slightly asymmetric, which the decomposition would refuse.
    RealMatrix covariance = inverse.add(inverse.transpose()).scalarMultiply(0.5);
    means = covariance.operate(weightedRewards);
    factor = new CholeskyDecomposition(covariance, 0, 0).getL().getData();
  }
}
