package dev.floorline.simulation.auctions;

import dev.floorline.policy.PriceRules;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.ImpressionContext;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Seller;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.hipparchus.util.FastMath;

/**
 * A peer, and the yardstick for uneven markets: linear Thompson sampling over multiples m of a
 * price level. One Bayesian ridge regression fits revenue / level = Σⱼ Σₖ wⱼₖ·φₖ(m), where j runs
 * over an intercept and the impression's value of each category. The basis φ is a constant and
 * Gaussian radial functions of log(1 + m). It has no guard against losing, and it does not forget.
 */
public final class RidgeSeller implements Seller {
  private static final double LARGEST_MULTIPLE = 5;
  private static final int ARMS = 37;
  private static final int BASIS_SIZE = 7;

  // The weights' prior deviations, as shares of the mean reward.
  private static final double SHARED_DEVIATION = 0.5;
  private static final double VALUE_DEVIATION = 0.1;

  private static final int OUTCOMES_PER_SAMPLE = 400;

  /** These are evenly spaced in log(1 + m), as are the centres of the radial functions. */
  private static final double[] MULTIPLES =
      IntStream.range(0, ARMS)
          .mapToDouble(arm -> FastMath.pow(1 + LARGEST_MULTIPLE, arm / (ARMS - 1.0)) - 1)
          .toArray();

  private static final double[][] BASIS =
      IntStream.range(0, ARMS).mapToObj(RidgeSeller::basis).toArray(double[][]::new);

  private final PriceRules prices;
  private final PortableRandom random;
  private final OneHotEncoding encoding;
  private final PriceLevelRegression levels;
  private final int size;

  // The sufficient statistics: XᵀX, Xᵀy, and the count, sum and sum of squares of the rewards y.
  private final DMatrixRMaj gram;
  private final double[] moments;
  private long outcomes;
  private double rewardSum;
  private double rewardSquares;

  /** The latest draw from the posterior. At 0 it chooses no floor. */
  private final double[] weights;

  public RidgeSeller(Inventory inventory, PriceRules prices, PortableRandom random) {
    this.prices = prices;
    this.random = random;
    encoding = new OneHotEncoding(inventory);
    levels = new PriceLevelRegression(inventory);
    size = encoding.size() * BASIS_SIZE;
    gram = new DMatrixRMaj(size, size);
    moments = new double[size];
    weights = new double[size];
  }

  /** Each radial function has the distance to its neighbour as its deviation. */
  private static double[] basis(int arm) {
    double position = (BASIS_SIZE - 2.0) * arm / (ARMS - 1);
    return IntStream.range(0, BASIS_SIZE)
        .mapToDouble(k -> k == 0 ? 1 : FastMath.exp(-FastMath.pow(position - (k - 1), 2) / 2))
        .toArray();
  }

  @Override
  public Choice decide(ImpressionContext context) {
    if (!levels.isReady()) {
      return new Choice(0, outcome -> levels.learn(context, 0, outcome.paid()));
    }
    int[] terms = encoding.indices(context);
    int arm = bestArm(terms);
    double level = levels.level(context);
    return new Choice(
        prices.snap(MULTIPLES[arm] * level),
        outcome -> {
          levels.learn(context, MULTIPLES[arm], outcome.paid());
          reward(terms, BASIS[arm], outcome.revenue(prices.fallback()) / level);
        });
  }

  private int bestArm(int[] terms) {
    double[] curve = new double[BASIS_SIZE];
    for (int term : terms) {
      for (int k = 0; k < BASIS_SIZE; k++) {
        curve[k] += weights[term * BASIS_SIZE + k];
      }
    }
    int best = 0;
    double most = Double.NEGATIVE_INFINITY;
    for (int arm = 0; arm < ARMS; arm++) {
      double reward = 0;
      for (int k = 0; k < BASIS_SIZE; k++) {
        reward += curve[k] * BASIS[arm][k];
      }
      if (reward > most) {
        best = arm;
        most = reward;
      }
    }
    return best;
  }

  private void reward(int[] terms, double[] basis, double reward) {
    for (int term : terms) {
      for (int k = 0; k < BASIS_SIZE; k++) {
        int row = term * BASIS_SIZE + k;
        moments[row] += basis[k] * reward;
        for (int other : terms) {
          for (int l = 0; l < BASIS_SIZE; l++) {
            gram.data[row * size + other * BASIS_SIZE + l] += basis[k] * basis[l];
          }
        }
      }
    }
    rewardSum += reward;
    rewardSquares += reward * reward;
    if (++outcomes % OUTCOMES_PER_SAMPLE == 0 && rewardSum > 0) {
      sample();
    }
  }

  /**
   * With the rewards' variance σ² and the prior deviations τ, let L·Lᵀ = XᵀX + diag(σ²/τ²). A draw
   * from the posterior is then L⁻ᵀ(L⁻¹Xᵀy + σ·z), where z is standard normal.
   */
  private void sample() {
    double mean = rewardSum / (double) outcomes;
    double noise = Math.sqrt(rewardSquares / (double) outcomes - mean * mean);
    DMatrixRMaj factor = gram.copy();
    for (int i = 0; i < size; i++) {
      boolean shared = i / BASIS_SIZE == encoding.intercept();
      double ratio = noise / (mean * (shared ? SHARED_DEVIATION : VALUE_DEVIATION));
      factor.add(i, i, ratio * ratio);
    }
    // This overwrites the matrix with L. It fails only if all rewards so far are equal.
    if (!(noise > 0) || !new CholeskyDecompositionInner_DDRM(true).decompose(factor)) {
      return;
    }
    System.arraycopy(moments, 0, weights, 0, size);
    TriangularSolver_DDRM.solveL(factor.data, weights, size);
    for (int i = 0; i < size; i++) {
      weights[i] += noise * random.normal();
    }
    TriangularSolver_DDRM.solveTranL(factor.data, weights, size);
  }
}
