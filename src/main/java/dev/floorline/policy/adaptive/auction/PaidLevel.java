package dev.floorline.policy.adaptive.auction;

import dev.floorline.policy.adaptive.demand.Demand;
import dev.floorline.policy.adaptive.demand.DemandLearner;
import dev.floorline.policy.adaptive.demand.DemandModel;
import dev.floorline.policy.adaptive.demand.Evidence;
import dev.floorline.policy.adaptive.statistics.Observation;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import java.nio.ByteBuffer;

/**
 * What auctions pay where the floor does not matter. The log of that price is the impression's
 * location, plus a gap that the segment shares, plus normal noise. So a segment that posts no floor
 * still learns what its features do to prices.
 */
final class PaidLevel {
  private final DemandModel model;
  private final Hyperparameters tuning;

  /** The variance of the noise, in log price. */
  private double noiseVariance;

  /** The average log price of sales at any floor, net of their features, and how many it covers. */
  private double usualPaid;

  private int sales;

  PaidLevel(DemandModel model) {
    this.model = model;
    tuning = model.tuning;
    noiseVariance = 1 / (tuning.priorSlope() * tuning.priorSlope());
  }

  /** Counts a sale at any floor. */
  void count(Demand demand, double logPaid) {
    sales += sales * tuning.averagingRate() < 1 ? 1 : 0;
    usualPaid += (logPaid - demand.relativeLocation() - usualPaid) / sales;
  }

  /** Whether a floor is so far under the usual price that it cannot have mattered. */
  boolean isFarUnder(Demand demand, double logFloor) {
    double reach =
        tuning.auction().idleFloorSpreads() * Math.max(demand.spread(), 1 / tuning.priorSlope());
    return sales > 0 && logFloor < usualPaid + demand.relativeLocation() - reach;
  }

  /** Whether a price lies far above or under the usual one, and further than noise explains. */
  boolean isUnusual(Demand demand, double logPaid) {
    double distance = Math.abs(logPaid - demand.relativeLocation() - usualPaid);
    return distance > tuning.auction().leastJump() && distance > 2 * Math.sqrt(noiseVariance);
  }

  /**
   * Whether the gap is one that an auction can have. A bid reaches any floor under the price that
   * it pays, so the usual price may lie far under the median bid, but not far above it.
   */
  boolean isPlausible() {
    double narrowing = Math.max(1, model.slope() / tuning.priorSlope());
    return model.gap() <= tuning.auction().mostGapSpreads() * narrowing;
  }

  /** The log price that an auction is expected to pay. */
  double expected(Demand demand) {
    return demand.location() + model.gap() / model.slope();
  }

  /** Learns the location, the gap and the noise from a price that its floor did not set. */
  void learn(DemandLearner learner, Demand demand, double logPaid) {
    Evidence evidence = Evidence.ofPricePaid(model, demand);
    double slope = model.slope();
    double expected = expected(demand);
    Demand.Point point = demand.point(expected);
    double noise = slope * slope * noiseVariance;
    double variance = noise + evidence.variance(point);
    // A price far from the others, such as a lone bidder's cent, must not move the weights far.
    double reach = tuning.auction().outlierDeviations() * Math.sqrt(variance);
    double error = PortableMath.clamp(slope * (logPaid - expected), -reach, reach);
    noiseVariance *= 1 + tuning.averagingRate() * (error * error / variance - 1) * noise / variance;
    double least = tuning.auction().leastPaidNoise();
    noiseVariance = Math.max(noiseVariance, least * least);
    learner.learnLocation(evidence, new Observation(error, variance, point.cell(), point.fall()));
  }

  void write(ByteBuffer out) {
    out.putDouble(noiseVariance).putDouble(usualPaid).putInt(sales);
  }

  void read(ByteBuffer in) {
    noiseVariance = in.getDouble();
    usualPaid = in.getDouble();
    sales = in.getInt();
  }
}
