package dev.floorline.policy.adaptive.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks the update of one Gaussian term against Bayes' rule, integrated numerically. */
class ObservationTest {
  private static final NormalDistribution NORMAL = new NormalDistribution();
  private static final double LAPSE = 0.002;

  /** A score is one term with this mean and variance, plus others with a mean of 0. */
  private record Score(double mean, double variance, double othersVariance, double bidChance) {
    Observation observe(boolean sold) {
      var prediction = new Observation.Prediction(mean, variance + othersVariance, bidChance);
      return new Observation(prediction, sold, 1, LAPSE, 0, 0);
    }

    /** The integral of f(term) times the term's prior density times the outcome's likelihood. */
    double integral(boolean sold, DoubleUnaryOperator f) {
      double sum = 0;
      for (double u = -8; u < 8; u += 0.01) {
        double term = mean + Math.sqrt(variance) * u;
        double reached = NORMAL.cumulativeProbability(term / Math.sqrt(1 + othersVariance));
        double chance = bidChance * (LAPSE + (1 - 2 * LAPSE) * reached);
        sum += 0.01 * NORMAL.density(u) * (sold ? chance : 1 - chance) * f.applyAsDouble(term);
      }
      return sum;
    }

    double evidence(boolean sold) {
      return integral(sold, term -> 1);
    }

    Score scaled(double factor) {
      return new Score(factor * mean, factor * factor * variance, othersVariance, bidChance);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, 1, 0, 1",
    "1.3, 0.2, 0.5, 1",
    "-2, 3, 1, 1",
    "0.4, 0.7, 2, 0.04",
    "2, 0.01, 0, 0.6"
  })
  void givesTheExactMeanAndTheAverageVarianceOfThePosterior(
      double mean, double variance, double othersVariance, double bidChance) {
    Score score = new Score(mean, variance, othersVariance, bidChance);
    double averageVariance = 0;
    for (boolean sold : new boolean[] {true, false}) {
      double exactMean = score.integral(sold, term -> term) / score.evidence(sold);
      averageVariance += score.integral(sold, term -> Math.pow(term - exactMean, 2));
      Observation observation = score.observe(sold);
      observation.note(mean, variance);

      assertThat(observation.chance).isCloseTo(score.evidence(true), within(1e-5));
      assertThat(mean + variance * observation.move(mean, variance))
          .isCloseTo(exactMean, within(1e-3));
    }
    Observation observation = score.observe(true);
    observation.note(mean, variance);
    assertThat(variance - variance * variance * observation.shrink(variance))
        .isCloseTo(averageVariance, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({
    "1.3, 0.2, 1, true",
    "1.3, 0.2, 1, false",
    "-0.5, 2, 0.3, true",
    "0.2, 1, 0.3, false"
  })
  void theGradientForAPriorsScaleIsThatOfTheMarginalLikelihood(
      double mean, double variance, double bidChance, boolean sold) {
    Score score = new Score(mean, variance, 0.4, bidChance);
    double step = 1e-3;
    double ratio =
        score.scaled(Math.exp(step)).evidence(sold) / score.scaled(Math.exp(-step)).evidence(sold);

    assertThat(score.observe(sold).note(mean, variance))
        .isCloseTo(Math.log(ratio) / (2 * step), within(1e-3));
  }
}
