package dev.floorline.policy.adaptive.demand;

import dev.floorline.policy.adaptive.statistics.Observation;
import org.ejml.simple.SimpleMatrix;
import org.hipparchus.distribution.continuous.NormalDistribution;

/** The update of docs/adaptive-model.md with whole matrices, in information form, as an oracle. */
final class DenseFilter {
  private static final NormalDistribution NORMAL = new NormalDistribution();

  SimpleMatrix mean;
  SimpleMatrix covariance;

  DenseFilter(SimpleMatrix mean, SimpleMatrix covariance) {
    this.mean = mean;
    this.covariance = covariance;
  }

  /** The mean and variance of the score with these coefficients. */
  Observation.Prediction predict(SimpleMatrix x, double bidChance) {
    return new Observation.Prediction(x.dot(mean), x.dot(covariance.mult(x)), bidChance);
  }

  void learn(SimpleMatrix x, double bidChance, boolean sold) {
    Observation.Prediction score = predict(x, bidChance);
    double deviation = Math.sqrt(1 + score.variance());
    double chance = bidChance * NORMAL.cumulativeProbability(score.mean() / deviation);
    double slope = bidChance * NORMAL.density(score.mean() / deviation) / deviation;
    double measurement = score.mean() + ((sold ? 1 : 0) - chance) / slope;
    double noise = chance * (1 - chance) / (slope * slope) - score.variance();

    SimpleMatrix precision = covariance.invert();
    covariance = precision.plus(x.mult(x.transpose()).divide(noise)).invert();
    mean = covariance.mult(precision.mult(mean).plus(x.scale(measurement / noise)));
  }
}
