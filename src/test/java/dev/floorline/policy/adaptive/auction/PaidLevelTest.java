package dev.floorline.policy.adaptive.auction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.ReadyVector;
import dev.floorline.policy.adaptive.demand.Demand;
import dev.floorline.policy.adaptive.demand.DemandLearner;
import dev.floorline.policy.adaptive.demand.DemandModel;
import dev.floorline.policy.adaptive.demand.Evidence;
import dev.floorline.policy.adaptive.demand.PriceAxis;
import dev.floorline.policy.adaptive.demand.WeightLayout;
import dev.floorline.policy.adaptive.tuning.Constants;
import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import java.util.Map;
import java.util.Random;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaidLevelTest {
  private static final Config CONFIG =
      Config.parse(
          "{policy: {name: adaptive}, features: {dimension: 1}, prices: {min: 1, max: 100}}");

  /** Every outcome updates the covariance. */
  private static final Hyperparameters EXACT = Constants.with(Map.of("leastExplained", 0.0));

  private static final Features FEATURES = ReadyVector.of(new double[] {0});

  private final PriceAxis axis = new PriceAxis(CONFIG.prices(), EXACT.basis());
  private final DemandModel model =
      new DemandModel(EXACT, new WeightLayout(CONFIG.features(), axis, EXACT), axis);
  private final DemandLearner learner = new DemandLearner(model);
  private final PaidLevel level = new PaidLevel(model);

  PaidLevelTest() {
    learner.switchPricing(true);
  }

  private double expected() {
    return level.expected(model.predict(FEATURES));
  }

  /** The posterior variance of the expected log price, as seen at this log price. */
  private double doubt(double logPrice) {
    Demand demand = model.predict(FEATURES);
    return Evidence.ofPricePaid(model, demand).variance(demand.point(logPrice))
        / Math.pow(model.slope(), 2);
  }

  private void learn(double logPaid, double logLeast) {
    level.learn(learner, model.predict(FEATURES), logPaid, logLeast);
  }

  /** The log-likelihood of a price that is known to lie over a least one. */
  private static double logLikelihood(double mean, double deviation, double least, double paid) {
    NormalDistribution law = new NormalDistribution(mean, deviation);
    return law.logDensity(paid) - Math.log(1 - law.cumulativeProbability(least));
  }

  /**
   * The mean moves by the first derivative of the log-likelihood, and the variance by the second.
   * They hold the mean and the variance of the truncated normal. The arguments are in deviations.
   */
  @ParameterizedTest
  @CsvSource({"-20, 0.8", "-1, -0.5", "0, 0.3", "0, 2", "1.5, 1.6"})
  void aPriceMovesThePosteriorByTheMomentsOfATruncatedNormal(double leastScore, double paidScore) {
    double mean = expected();
    double doubt = doubt(mean);
    double deviation = Math.sqrt(doubt + Math.pow(EXACT.priorSlope(), -2));
    double least = mean + leastScore * deviation;
    double paid = mean + paidScore * deviation;
    double step = 1e-3;
    double below = logLikelihood(mean - step, deviation, least, paid);
    double at = logLikelihood(mean, deviation, least, paid);
    double above = logLikelihood(mean + step, deviation, least, paid);

    learn(paid, least);

    assertThat(expected()).isCloseTo(mean + doubt * (above - below) / (2 * step), within(2e-3));
    assertThat(doubt(mean))
        .isCloseTo(
            doubt + doubt * doubt * (above - 2 * at + below) / (step * step),
            withinPercentage(0.5));
  }

  @Test
  void aPriceFarFromItsPredictionCountsAsThreeDeviations() {
    double mean = expected();
    double doubt = doubt(mean);
    double deviation = Math.sqrt(doubt + Math.pow(EXACT.priorSlope(), -2));

    learn(mean - 50, Double.NEGATIVE_INFINITY);

    assertThat(expected()).isCloseTo(mean - 3 * doubt / deviation, within(2e-3));
  }

  /** The prices that are seen lie 0.2 above the true mean on average. */
  @Test
  void pricesOverTheirFloorsRevealTheMeanOfAllPrices() {
    Random random = new Random(18);
    double truth = expected() + 0.4;
    for (int i = 0; i < 20_000; i++) {
      double least = truth + random.nextDouble(-0.6, 0.4);
      double paid = truth + 0.4 * random.nextGaussian();
      if (paid > least) {
        learn(paid, least);
      }
    }

    assertThat(expected()).isCloseTo(truth, within(0.04));
  }
}
