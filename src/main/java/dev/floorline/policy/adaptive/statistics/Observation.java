package dev.floorline.policy.adaptive.statistics;

/**
 * One yes-or-no fact about an impression, made linear in the unknowns of one probit score.
 *
 * <p>The fact y is 1 with the predicted chance P = c · Φ(m / √(1 + v)), where the score has the
 * mean m and the variance v, and c is taken as known. By Stein's lemma, the covariance of y with a
 * Gaussian term of the score is that term's variance times g = ∂P/∂m. The Kalman update with these
 * moments gives the exact posterior mean, and the posterior covariance averaged over both values of
 * y. In the score's own units, it treats m + (y − P) / g as a measurement with the variance P(1 −
 * P) / g².
 *
 * <p>The weights, each offset and each curve are independent terms. A term first {@linkplain #note
 * notes} what it contributed to the prediction, and then asks how far to {@link #move} and {@link
 * #shrink}. Where an outcome gives several observations, all are thus judged against one
 * prediction. Learned one after another, they would make one bid look like many equal bids.
 */
public final class Observation {
  /** The cell of the price that the fact is about. */
  public final int cell;

  /** The share of the cell's fall in demand that lies below that price. */
  public final double fall;

  /** P. */
  public final double chance;

  /** y. */
  public final boolean yes;

  /** The derivative of the log-likelihood by m. */
  private final double gradient;

  /** The Fisher information about m. */
  private final double information;

  /** −P″ / P′, where the derivatives are by m. */
  private final double curvature;

  private final double weight;
  private double notedMean;
  private double notedVariance;

  /** The prediction of a fact: the score's mean m and variance v, and the known factor c. */
  public record Prediction(double mean, double variance, double factor) {}

  /**
   * Linearises one fact.
   *
   * @param weight 1 for a whole outcome, and less for one of several facts about the same bid
   * @param lapse the chance of a fact that has nothing to do with the score
   */
  public Observation(
      Prediction prediction, boolean yes, double weight, double lapse, int cell, double fall) {
    this.cell = cell;
    this.fall = fall;
    this.weight = weight;
    double precision = 1 / Math.sqrt(1 + prediction.variance);
    double z = prediction.mean * precision;
    this.yes = yes;
    double scale = prediction.factor * (1 - 2 * lapse);
    chance = prediction.factor * lapse + scale * Normal.cdf(z);
    double derivative = scale * Normal.density(z) * precision;
    double perVariance = derivative / (chance * (1 - chance));
    gradient = ((yes ? 1 : 0) - chance) * perVariance;
    curvature = z * precision;
    information = derivative * perVariance;
  }

  /**
   * A direct measurement of the score, which misses its prediction by {@code error}. As a fact, for
   * the tests for a change, it is whether the measurement came out high.
   *
   * @param variance that of the error, with the measurement's own noise
   */
  public Observation(double error, double variance, int cell, double fall) {
    this.cell = cell;
    this.fall = fall;
    weight = 1;
    chance = 0.5;
    yes = error > 0;
    gradient = error / variance;
    information = 1 / variance;
    curvature = 0;
  }

  /**
   * Notes the mean and variance that one term gave the score.
   *
   * @return the derivative of the log-likelihood by the log of that term's scale
   */
  public double note(double mean, double variance) {
    notedMean = mean;
    notedVariance = variance;
    return weight * gradient * (mean - curvature * variance);
  }

  /**
   * An unknown's mean moves by this times its covariance with the score, now that earlier
   * observations have left the term with this mean and variance.
   */
  public double move(double mean, double variance) {
    return effectiveWeight(variance) * (gradient + information * (notedMean - mean));
  }

  /** A covariance falls by this times the product of its unknowns' covariances with the score. */
  public double shrink(double variance) {
    return effectiveWeight(variance) * information;
  }

  private double effectiveWeight(double variance) {
    double excess = weight * variance - notedVariance;
    return excess == 0 ? weight : weight / (1 + information * excess);
  }
}
