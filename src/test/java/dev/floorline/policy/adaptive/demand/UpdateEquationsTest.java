package dev.floorline.policy.adaptive.demand;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.config.Config;
import dev.floorline.features.ReadyVector;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.adaptive.statistics.Cusum;
import dev.floorline.policy.adaptive.statistics.GaussianWeights;
import dev.floorline.policy.adaptive.statistics.Observation;
import dev.floorline.policy.adaptive.tuning.Constants;
import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.ejml.simple.SimpleMatrix;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;

/** Checks each part of the model against an independent calculation. */
class UpdateEquationsTest {
  private static final Config CONFIG =
      Config.parse(
          "{policy: {name: adaptive}, features: {dimension: 3}, prices: {min: 1, max: 100}}");

  /** No curves, no process noise and none of the shortcuts that save time. */
  private static final Hyperparameters EXACT =
      Constants.with(
          Map.of(
              "leastCurveScale", 9.0,
              "switchedOffShare", 0.0,
              "drift", 0.0,
              "earlySpreadDrift", 0.0,
              "leastExplained", 0.0,
              "sweepEnd", 0.0,
              "lapse", 0.0,
              "cliffForgetting", 0.0));

  private final PriceAxis axis = new PriceAxis(CONFIG.prices(), EXACT.basis());
  private final DemandModel model =
      new DemandModel(EXACT, new WeightLayout(CONFIG.features(), axis, EXACT), axis);
  private final Random random = new Random(4);

  private static DenseFilter copyOf(GaussianWeights weights) {
    SimpleMatrix mean = new SimpleMatrix(weights.size(), 1);
    SimpleMatrix covariance = new SimpleMatrix(weights.size(), weights.size());
    for (int i = 0; i < weights.size(); i++) {
      double[] column = new double[weights.size()];
      weights.addColumn(column, i, 1);
      covariance.setColumn(i, 0, column);
      mean.set(i, weights.mean(i));
    }
    return new DenseFilter(mean, covariance);
  }

  private static void assertSame(GaussianWeights weights, DenseFilter oracle) {
    DenseFilter actual = copyOf(weights);
    assertThat(actual.mean.minus(oracle.mean).elementMaxAbs()).isLessThan(2e-3);
    assertThat(actual.covariance.minus(oracle.covariance).elementMaxAbs()).isLessThan(2e-3);
  }

  private ReadyVector features() {
    return ReadyVector.of(random.doubles(3, -0.5, 0.5).toArray());
  }

  @Test
  void thePriceWeightsFollowTheDenseFilter() {
    DenseFilter oracle = copyOf(model.weights);
    DemandLearner learner = new DemandLearner(model);
    for (int i = 0; i < 300; i++) {
      ReadyVector features = features();
      double[] x = features.x();
      double floor = 10 * Math.exp(0.6 * random.nextGaussian());
      floor = Math.max(floor, 1.1);
      boolean sold = 14 * Math.exp(x[0] + 0.5 * random.nextGaussian()) >= floor;
      double[] row = {axis.centre() - Math.log(floor / 100), 1, x[0], x[1], x[2]};

      oracle.learn(new SimpleMatrix(row), model.predict(features).bidChance, sold);
      learner.learn(features, Outcome.of(floor, sold));
    }

    assertSame(model.weights, oracle);
  }

  @Test
  void theBidWeightsFollowTheDenseFilter() {
    DenseFilter oracle = copyOf(model.bids.weights);
    for (int i = 0; i < 300; i++) {
      ReadyVector features = features();
      double[] x = features.x();
      double location = random.nextDouble() - 0.5;
      boolean bid = x[1] + location + random.nextGaussian() > 1;

      oracle.learn(new SimpleMatrix(new double[] {1, location, x[0], x[1], x[2]}), 1, bid);
      model.bids.learn(features, model.find(features), location, bid);
    }

    assertSame(model.bids.weights, oracle);
  }

  @Test
  void aCurveFollowsTheDenseGaussianProcessAlsoBeyondItsKnots() {
    int knots = 40;
    double scale = 0.8;
    SimpleMatrix prior = new SimpleMatrix(knots, knots);
    for (int i = 0; i < knots * knots; i++) {
      prior.set(i, Math.exp(-Math.abs(i / knots - i % knots) / EXACT.basis().curveLength()));
    }
    DenseFilter oracle = new DenseFilter(new SimpleMatrix(knots, 1), prior);
    PriceCurve curve = new PriceCurve(axis);
    for (int i = 0; i < 200; i++) {
      // Between two knots, an observation breaks the Markov property, and the curve approximates.
      int knot = 10 + random.nextInt(20);
      boolean sold = random.nextDouble() < (knot < 20 ? 0.8 : 0.3);
      SimpleMatrix x = new SimpleMatrix(knots, 1);
      x.set(knot, scale);

      Observation observation = new Observation(oracle.predict(x, 0.9), sold, 1, 0, knot, 0);
      curve.learnCurve(new Observation[] {observation}, scale, EXACT);
      oracle.learn(x, 0.9, sold);
    }

    curve.store(0, knots - 1);
    for (int knot = 0; knot < knots; knot++) {
      assertThat((double) curve.storedMean(knot)).isCloseTo(oracle.mean.get(knot), within(2e-3));
      assertThat((double) curve.storedVariance(knot))
          .isCloseTo(oracle.covariance.get(knot, knot), within(2e-3));
    }
  }

  @Test
  void aCellsCliffsFollowBayesRule() {
    double high = 1.2;
    double low = -0.8;
    double drop = (high - low) * EXACT.cliffSteepening();
    double[] oracle = new double[Cliffs.SLICES + 1];
    Arrays.fill(oracle, EXACT.cliffChance() / Cliffs.SLICES);
    oracle[Cliffs.SLICES] = 1 - EXACT.cliffChance();
    for (int i = 0; i < 40; i++) {
      double position = random.nextDouble();
      boolean sold = random.nextDouble() < (position < 0.4 ? 0.8 : 0.1);
      for (int slice = 0; slice < oracle.length; slice++) {
        double inSlice = Math.max(0, Math.min(1, position * Cliffs.SLICES - slice));
        double fall = slice == Cliffs.SLICES ? position : inSlice;
        double chance = 0.9 * new NormalDistribution().cumulativeProbability(high - drop * fall);
        oracle[slice] *= sold ? chance : 1 - chance;
      }
      var point =
          new Demand.Point(
              5, position, 0, new Demand.Score(high, 0, 0), new Demand.Score(low, 0, 0));
      model.cliffs.learn(point, 0.9, sold);
    }

    float[] below = model.cliffs.posterior(5);
    for (int slice = 0; slice < Cliffs.SLICES; slice++) {
      assertThat((double) below[slice + 1] - below[slice])
          .isCloseTo(oracle[slice] / Arrays.stream(oracle).sum(), within(1e-3));
    }
  }

  @Test
  void theCusumFollowsPagesRecursionInLogs() {
    long state = Cusum.START;
    double rise = 0;
    double fall = 0;
    for (int i = 0; i < 300; i++) {
      double chance = 0.2 + 0.6 * random.nextDouble();
      boolean sold = random.nextDouble() < (i < 200 ? chance : chance / 2);
      double odds = chance / (1 - chance);
      rise = Math.max(0, rise + logLikelihood(3 * odds, sold) - logLikelihood(odds, sold));
      fall = Math.max(0, fall + logLikelihood(odds / 3, sold) - logLikelihood(odds, sold));

      state = Cusum.of(chance, sold, 3).after(state);

      assertThat(Cusum.exceeds(state, Math.exp(Math.max(rise, fall) - 0.01))).isTrue();
      assertThat(Cusum.exceeds(state, Math.exp(Math.max(rise, fall) + 0.01))).isFalse();
    }
  }

  private static double logLikelihood(double odds, boolean sold) {
    return Math.log((sold ? odds : 1) / (1 + odds));
  }
}
