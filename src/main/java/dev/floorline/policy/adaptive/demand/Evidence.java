package dev.floorline.policy.adaptive.demand;

import static dev.floorline.policy.adaptive.demand.WeightLayout.SLOPE;

import dev.floorline.features.Hashing;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.adaptive.statistics.GaussianWeights;
import dev.floorline.policy.adaptive.statistics.Observation;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * What one outcome says about an impression's {@link Demand}: one {@link Observation} at the posted
 * floor, and more at other prices where bids are revealed.
 */
public final class Evidence {
  final Demand demand;
  private final DemandModel model;
  private final Hyperparameters tuning;
  private final GaussianWeights weights;

  /** The covariance of each weight with the impression's row, and the row's own variance. */
  private double[] withRow = {};

  private double rowVariance;

  Evidence(DemandModel model, Demand demand) {
    this.model = model;
    this.demand = demand;
    tuning = model.tuning;
    weights = model.weights;
    computeMoments();
  }

  /** The evidence of a price paid, whose prediction includes the gap. This changes the demand. */
  public static Evidence ofPricePaid(DemandModel model, Demand demand) {
    demand.priceRow.add(model.gapWeight, 1);
    return new Evidence(model, demand);
  }

  private void computeMoments() {
    withRow = weights.covarianceWith(demand.priceRow);
    rowVariance = demand.priceRow.dot(withRow);
  }

  /** The mean that the weights give the price score, where the slope has the coefficient x. */
  private double mean(double x) {
    return weights.mean(demand.priceRow) + x * weights.mean(SLOPE);
  }

  private double variance(double x) {
    double variance = rowVariance + x * (2 * withRow[SLOPE] + x * weights.variance(SLOPE));
    return variance > 0 ? variance : 0;
  }

  /** The variance of the price score at a point. */
  public double variance(Demand.Point point) {
    return point.variance() + variance(demand.slopeCoefficient(point.cell(), point.fall()));
  }

  /** Whether a bid reached a log price, as a fact with this weight. */
  Observation observe(double at, boolean reached, double weight) {
    Demand.Point point = demand.point(at);
    if (demand.isRough() && model.outcomes > tuning.cliffsAfter() && !model.reveals.complete()) {
      model.cliffs.learn(point, demand.bidChance, reached);
    }
    Observation.Prediction prediction =
        new Observation.Prediction(point.mean(), variance(point), demand.bidChance);
    return new Observation(prediction, reached, weight, tuning.lapse(), point.cell(), point.fall());
  }

  /**
   * The observation at the posted log price and those that a revealed bid adds, in order of price.
   * Their prices do not depend on that bid.
   */
  Observation[] withRevealed(Observation posted, double logPrice, Outcome outcome) {
    if (model.reveals.overall() == 0) {
      return new Observation[] {posted};
    }
    List<Observation> all = new ArrayList<>(List.of(posted));
    double shift = model.shift.logFactor();
    double reach = tuning.revealedReach() * Math.min(1, demand.spread());
    double usual = demand.usualFloor();
    double middle = PortableMath.clamp(logPrice, usual - reach, usual + reach);
    double phase = Hashing.toUnit(Hashing.mix(model.outcomes));
    double bid = outcome.hasValue() ? limit(outcome.value()) - shift : logPrice;
    for (int i = 0; i < tuning.revealedPrices(); i++) {
      double at = middle + reach * (2 * (i + phase) / tuning.revealedPrices() - 1);
      boolean above = at > logPrice;
      double weight = tuning.revealedWeight() * model.reveals.weight(outcome, above);
      if (weight > 0 && model.axis.tellsApart(at + shift)) {
        all.add(observe(at, above == outcome.sold() ? bid >= at : outcome.sold(), weight));
      }
    }
    if (model.reveals.complete() && outcome.value() > 0) {
      model.cliffs.count(model.axis.inKnots(bid));
    }
    all.sort(Comparator.comparingInt(observation -> observation.cell));
    return all.toArray(Observation[]::new);
  }

  /** The highest log price that a bid reaches. With a tick, that is just under the next tick. */
  private double limit(double bid) {
    double tick = model.axis.rules().tick();
    return model.axis.logPrice(tick > 0 ? (Math.floor(bid / tick + 1e-6) + 0.9) * tick : bid);
  }

  /**
   * Updates the correlated weights. To save time, a small update of the covariance is made with the
   * chance 1 / n and counts n times. {@code draw} is the uniform random number that decides.
   */
  void updateWeights(Observation[] observations, double draw) {
    for (Observation observation : observations) {
      double x = demand.slopeCoefficient(observation.cell, observation.fall);
      observation.note(mean(x), variance(x));
    }
    boolean stale = false;
    for (Observation observation : observations) {
      if (stale) {
        computeMoments();
      }
      double x = demand.slopeCoefficient(observation.cell, observation.fall);
      double variance = variance(x);
      double[] gain = observations.length > 1 ? withRow.clone() : withRow;
      weights.addColumn(gain, SLOPE, x);
      weights.move(gain, observation.move(mean(x), variance));
      double shrink = observation.shrink(variance);
      double explained = shrink * variance;
      double times =
          PortableMath.clamp(
              tuning.leastExplained() / (explained + 1e-12), 1, tuning.mostThinning());
      stale = draw * times < 1;
      if (stale) {
        weights.addOuterProduct(gain, -times * shrink / (1 + (times - 1) * explained));
      }
    }
  }
}
