package dev.floorline.policy.adaptive.listprice;

import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StepFitTest {
  private static final int PRICES = 24;
  private static final NormalDistribution NORMAL = new NormalDistribution();

  private final Random random = new Random(12);
  private final char[] trials = new char[PRICES];
  private final char[] sales = new char[PRICES];

  private static double[] smooth(double bidChance, double centre, double spread) {
    return IntStream.range(0, PRICES)
        .mapToDouble(i -> bidChance * NORMAL.cumulativeProbability((centre - i) / spread))
        .toArray();
  }

  private static double chance(double[] smooth, int price, double step, int last) {
    return price <= last ? 1 - (1 - smooth[price]) * (1 - step) : smooth[price];
  }

  /** Runs a survey of a market whose step, if it has one, ends at the price 14. */
  private void sell(int mostTrials, double step) {
    double[] smooth = smooth(0.9, 6.4, 4);
    for (int i = 0; i < PRICES; i++) {
      trials[i] = (char) random.nextInt(mostTrials / 2, mostTrials + 1);
      for (int trial = 0; trial < trials[i]; trial++) {
        sales[i] += (char) (random.nextDouble() < chance(smooth, i, step, 14) ? 1 : 0);
      }
    }
  }

  private double likelihood(double[] smooth, double step, int last) {
    double product = 1;
    for (int i = 0; i < PRICES; i++) {
      double chance =
          Math.max(StepFit.LAPSE, Math.min(1 - StepFit.LAPSE, chance(smooth, i, step, last)));
      for (int trial = 0; trial < trials[i]; trial++) {
        product *= trial < sales[i] ? chance : 1 - chance;
      }
    }
    return product;
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5})
  void theBayesFactorIsTheNaiveSumOverTheGrid(double trueStep) {
    sell(8, trueStep);
    double without = 0;
    double[] with = new double[PRICES - 1];
    double[] steps = Arrays.stream(StepFit.STEPS).filter(step -> step > 0).toArray();
    for (double bidChance : StepFit.BID_CHANCES) {
      double prior = bidChance == 1 ? 0.5 : 0.5 / (StepFit.BID_CHANCES.length - 1);
      for (double spread : StepFit.SPREADS) {
        for (int centre = StepFit.LOWEST_CENTRE; centre < PRICES; centre++) {
          double[] smooth = smooth(bidChance, centre, spread);
          without += prior * likelihood(smooth, 0, -1);
          for (int last = 0; last < with.length; last++) {
            for (double step : steps) {
              with[last] += prior * likelihood(smooth, step, last) / steps.length / with.length;
            }
          }
        }
      }
    }

    StepFit fit = StepFit.of(trials, sales);

    assertThat(fit.evidence())
        .isCloseTo(Math.log(Arrays.stream(with).sum() / without), within(0.005));
    assertThat(with[fit.last()]).isEqualTo(Arrays.stream(with).max().orElseThrow());
  }

  @Test
  void aFullSurveyProvesAStepAndFindsItsPlace() {
    sell(130, 0.4);

    StepFit fit = StepFit.of(trials, sales);

    assertThat(fit.evidence()).isGreaterThan(DEFAULTS.surveyProof());
    assertThat(fit.last()).isEqualTo(14);
  }

  @Test
  void aFullSurveyOfSmoothDemandStaysFarFromTheProofOfAStep() {
    sell(130, 0);

    assertThat(StepFit.of(trials, sales).evidence()).isLessThan(DEFAULTS.surveyProof() / 4);
  }
}
