package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.DenseAlgebra.column;
import static dev.floorline.policy.adaptive.gain.Experiments.SPREAD;
import static dev.floorline.policy.adaptive.gain.Experiments.impression;
import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import java.util.function.DoubleSupplier;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FallbackModelTest {
  private final Random random = new Random(7);
  private final FallbackModel model = new FallbackModel();

  /** The contexts of two sites and two formats, at the place 2 · site + format. */
  private final Context[] cells = new Context[4];

  FallbackModelTest() {
    GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);
    for (int i = 0; i < 400; i++) {
      cells[i % 4] = estimator.admit(impression(i % 4 / 2, i % 2));
    }
  }

  /** Which of the terms of the segment, the sites and the formats a cell has. */
  private static SimpleMatrix terms(int cell) {
    return column(1, 1 - cell / 2, cell / 2, 1 - cell % 2, cell % 2);
  }

  private void learn(int count, DoubleSupplier amount) {
    for (int i = 0; i < count; i++) {
      model.learn(cells[0], amount.getAsDouble());
    }
  }

  @Test
  void nothingIsExpectedBeforeThePositiveAmountThatSetsTheUnit() {
    learn(5, () -> 0);
    assertThat(model.hasLearned()).isFalse();
    assertThat(model.ofBid(cells[0], 1)).isZero();

    learn(1, () -> 0.04);
    assertThat(model.ofBid(cells[3], 1)).isCloseTo(0.04, withinPercentage(0.01));
  }

  @Test
  void eachStepIsThatOfAnExtendedKalmanFilterThatKeepsOnlyVariances() {
    model.learn(cells[0], 3);
    SimpleMatrix mean = new SimpleMatrix(5, 1);
    SimpleMatrix covariance = SimpleMatrix.identity(5);
    for (int i = 0; i < 200; i++) {
      int cell = random.nextInt(4);
      double predicted = 3 * Math.exp(terms(cell).dot(mean));
      double amount = predicted * random.nextDouble(2);

      model.learn(cells[cell], amount);

      // The noise of an amount has the standard deviation of its prediction.
      SimpleMatrix jacobian = terms(cell).scale(predicted);
      SimpleMatrix information = jacobian.mult(jacobian.transpose()).divide(predicted * predicted);
      SimpleMatrix posterior = covariance.invert().plus(information).invert();
      mean = mean.plus((amount - predicted) / (predicted * predicted), posterior.mult(jacobian));
      covariance = posterior.diag().plus(1e-6).diag();
    }

    for (int cell = 0; cell < 4; cell++) {
      assertThat(model.ofBid(cells[cell], 1))
          .isCloseTo(3 * Math.exp(terms(cell).dot(mean)), withinPercentage(0.1));
    }
  }

  @Test
  void itFindsTheMeansOfAmountsOfWhichHalfAreZero() {
    double[] means = {0.1, 0.3, 0.2, 0.6};
    for (int i = 0; i < 40_000; i++) {
      int cell = random.nextInt(4);
      model.learn(cells[cell], random.nextBoolean() ? 0 : means[cell] * random.nextDouble(1, 3));
    }

    for (int cell = 0; cell < 4; cell++) {
      assertThat(model.ofBid(cells[cell], 1)).isCloseTo(means[cell], withinPercentage(12));
    }
  }

  /** Amounts that are uniform from 1 − r to 1 + r have the variance r² / 3. */
  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.25, 0.45})
  void whereBidsAreScarceTheDiscountGrowsWithTheVarianceOfTheAmounts(double reach) {
    learn(10_000, () -> random.nextDouble(1 - reach, 1 + reach));

    assertThat(model.ofBid(cells[0], 0.2) / model.ofBid(cells[0], 1))
        .isCloseTo(1 - 0.8 * 10 * reach * reach / 3, within(0.03));
  }

  @Test
  void amountsThatVaryMoreThanTheirMeanCountWithTheChanceOfABid() {
    learn(10_000, () -> random.nextInt(4) == 0 ? 1 : 0);

    assertThat(model.ofBid(cells[0], 0.2) / model.ofBid(cells[0], 1)).isCloseTo(0.2, within(1e-9));
  }

  @Test
  void oneAmountInAnotherUnitMovesThePredictionLittle() {
    learn(1000, () -> 1);

    learn(1, () -> 1e6);

    assertThat(model.ofBid(cells[0], 1)).isBetween(1.0, 1.25);
  }
}
