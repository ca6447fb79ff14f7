package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.DenseAlgebra.column;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.distance;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.symmetric;
import static dev.floorline.policy.adaptive.gain.Experiments.SPREAD;
import static dev.floorline.policy.adaptive.gain.Spline.SIZE;
import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import org.ejml.simple.SimpleMatrix;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GainPriorTest {
  private final Random random = new Random(2);

  /** The mean of a function of the floor and the bid, over log-normal bids with the mean 1. */
  private static double overBids(double spread, int knot, DoubleBinaryOperator ofFloorAndBid) {
    NormalDistribution normal = new NormalDistribution();
    double meanBid = Math.exp(spread * spread / 2);
    double floor = Math.exp(spread * (-3 + 0.55 * knot)) / meanBid;
    double step = 0.002;
    double sum = 0;
    for (double z = -8 + step / 2; z < 8; z += step) {
      double bid = Math.exp(spread * z) / meanBid;
      sum += step * normal.density(z) * ofFloorAndBid.applyAsDouble(floor, bid);
    }
    return sum;
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 1.2})
  void theMeanIsTheGainOverLogNormalBidsThatRespondLittle(double spread) {
    GainPrior prior = new GainPrior(spread, DEFAULTS);
    double response = DEFAULTS.priorResponse();

    for (int knot = 0; knot < SIZE; knot++) {
      double gain =
          overBids(
              spread, knot, (floor, bid) -> bid < floor ? (response - 1) * bid : response * floor);
      assertThat(prior.mean[knot]).isCloseTo(gain, within(1e-4));
    }
  }

  @Test
  void theCovarianceIsThatOfAStepAResponseALossAndBumps() {
    double[] lost = new double[SIZE];
    double[] atFloor = new double[SIZE];
    Arrays.setAll(lost, knot -> overBids(SPREAD, knot, (floor, bid) -> bid < floor ? bid : 0));
    Arrays.setAll(atFloor, knot -> overBids(SPREAD, knot, (floor, bid) -> bid < floor ? 0 : floor));
    List<SimpleMatrix> shapes = new ArrayList<>();
    shapes.add(SimpleMatrix.ones(SIZE, 1).scale(DEFAULTS.stepDeviation()));
    shapes.add(column(atFloor).plus(column(lost)).scale(DEFAULTS.responseDeviation()));
    shapes.add(column(lost).scale(DEFAULTS.lossDeviation()));
    for (int centre = 0; centre < SIZE; centre++) {
      NormalDistribution bell = new NormalDistribution(0.55 * centre, DEFAULTS.bumpWidth());
      double[] bump = new double[SIZE];
      Arrays.setAll(bump, knot -> atFloor[knot] * bell.density(0.55 * knot));
      shapes.add(column(bump).scale(DEFAULTS.bumpDeviation() * DEFAULTS.bumpWidth()));
    }
    SimpleMatrix expected = SimpleMatrix.identity(SIZE).scale(1e-5);
    for (SimpleMatrix shape : shapes) {
      expected = expected.plus(shape.mult(shape.transpose()));
    }

    GainPrior prior = new GainPrior(SPREAD, DEFAULTS);

    SimpleMatrix covariance = symmetric(prior.covariance);
    assertThat(distance(covariance, expected)).isLessThan(5e-6);
    assertThat(distance(covariance.mult(symmetric(prior.precision)), SimpleMatrix.identity(SIZE)))
        .isLessThan(1e-8);
  }

  @Test
  void theNormAndTheTraceAreThoseOfWholeMatrices() {
    GainPrior prior = new GainPrior(SPREAD, DEFAULTS);
    SimpleMatrix covariance = symmetric(prior.covariance);
    double[] score = random.doubles(SIZE, -1, 1).toArray();
    double[] information = random.doubles(Spline.TRIANGLE, -1, 1).toArray();

    assertThat(prior.norm(score))
        .isCloseTo(column(score).dot(covariance.mult(column(score))), within(1e-12));
    assertThat(prior.trace(information))
        .isCloseTo(covariance.mult(symmetric(information)).trace(), within(1e-12));
  }
}
