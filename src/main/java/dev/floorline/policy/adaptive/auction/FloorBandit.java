package dev.floorline.policy.adaptive.auction;

import static dev.floorline.policy.adaptive.auction.RevenueCurve.POINTS;

import dev.floorline.features.Hashing;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import dev.floorline.policy.adaptive.demand.Demand;
import dev.floorline.policy.adaptive.demand.DemandModel;
import dev.floorline.policy.adaptive.statistics.Cusum;
import dev.floorline.policy.adaptive.statistics.Observation;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.storage.Part;
import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import java.nio.ByteBuffer;

/**
 * A bandit over {@linkplain Demand#relativeFloor relative floors}. Each outcome adds a reward to
 * the {@link RevenueCurve}, and now and then its {@link GainPosterior} renews the {@link
 * Allocation}. It only reads the demand model and the {@link PaidLevel}.
 */
final class FloorBandit {
  private final DemandModel model;
  private final PaidLevel level;
  private final AuctionHyperparameters tuning;
  private final PriceRules rules;
  private final double lowestFloor;
  private final RevenueCurve curve;
  private final Allocation allocation;

  /** The expected reward at the lowest floor, and what each point of the curve gains over it. */
  private double lowestReward;

  private final double[] gains = new double[POINTS];

  /** The share of recent sales that said what was paid. */
  private double paidShare = 1;

  /** The state of the test for a change in how buyers answer floors. */
  private long cusum = Cusum.START;

  FloorBandit(DemandModel model, PaidLevel level, double lowestFloor) {
    this.model = model;
    this.level = level;
    this.lowestFloor = lowestFloor;
    tuning = model.tuning.auction();
    rules = model.axis.rules();
    curve = new RevenueCurve(tuning);
    allocation = new Allocation(tuning);
  }

  /** Draws a point by the allocation, and a floor within half a step of it. */
  double floor(Demand demand, long random) {
    int point = allocation.pick(Hashing.toUnit(random));
    if (point < 0) {
      return lowestFloor;
    }
    double jitter = Hashing.toUnit(Hashing.mix(random)) - 0.5;
    double logPrice =
        demand.location() + RevenueCurve.relativeFloor(point + jitter) * demand.spread();
    return rules.snap(Math.max(rules.max() * share(logPrice), rules.fallback()));
  }

  /** What a floor that sells with this chance is expected to be paid. */
  double expectedPaid(Demand demand, double floor, double chance) {
    double reward = lowestReward;
    if (floor > lowestFloor) {
      double relativeFloor = demand.relativeFloor(floor);
      if (relativeFloor > RevenueCurve.relativeFloor(POINTS - 1)) {
        return floor * chance;
      }
      double point = RevenueCurve.point(relativeFloor);
      int below = (int) point;
      reward += gains[below] + (point - below) * (gains[below + 1] - gains[below]);
    }
    return Math.max(
        0, reward * rules.max() * meanBid(demand) * demand.bidChance + rules.fallback() * chance);
  }

  boolean hasProvenGain() {
    return allocation.isShown(
        new GainPosterior(curve, 1 / model.slope(), tuning), lowestReward, model.usualBidChance());
  }

  boolean isPlausible() {
    return curve.isPlausible(1 / model.slope());
  }

  double paidShare() {
    return paidShare;
  }

  /**
   * Learns an outcome's reward at the floor that was assigned, unless either is unknown or that
   * floor lies beyond the curve.
   */
  void learn(Demand demand, Outcome outcome) {
    if (outcome.sold()) {
      // The first sales count for more, so a wrong auction.type does not hold a new segment long.
      double rate = Math.max(model.tuning.averagingRate(), 2.0 / (model.sales() + 2));
      paidShare += rate * ((outcome.hasPaid() ? 1 : 0) - paidShare);
    }
    double assigned = outcome.assigned();
    if (Double.isNaN(assigned) || (outcome.sold() && !outcome.hasPaid())) {
      return;
    }
    double relativeFloor = assigned <= lowestFloor ? Double.NaN : demand.relativeFloor(assigned);
    if (relativeFloor > RevenueCurve.relativeFloor(POINTS)) {
      return;
    }
    double bidChance = Math.max(demand.bidChance, 1e-4);
    // Where some sales do not say what was paid, no-sales are weighted down to match.
    double weight = bidChance * (outcome.sold() ? 1 : paidShare);
    curve.learn(
        RevenueCurve.point(relativeFloor), reward(demand, outcome, bidChance), weight, gains);
    if (curve.isDue()) {
      decide();
    }
  }

  /**
   * The {@link #gain} for each bid, where b is the chance of one. What a no-sale earned elsewhere
   * counts with the weight b. Where this segment seldom buys, that amount is mostly other buyers'
   * revenue. It hardly depends on the floor, and at full weight its product with any error in the
   * demand model would swamp the gains.
   */
  private double reward(Demand demand, Outcome outcome, double bidChance) {
    if (outcome.sold()) {
      return gain(demand, outcome.paid(), outcome) / bidChance;
    }
    double elsewhere = outcome.elsewhere();
    return Double.isNaN(elsewhere) ? 0 : gain(demand, elsewhere, outcome);
  }

  /**
   * What an amount lies above the impression's fallback, as a multiple of the mean bid. Rare high
   * amounts are capped, since floors do little to them.
   */
  private double gain(Demand demand, double earned, Outcome outcome) {
    double usual = Math.max(demand.location(), level.expected(demand));
    double cap = share(usual + tuning.rewardCap() * demand.spread());
    double fallback = model.axis.share(outcome.fallbackOr(rules.fallback()));
    double gain = Math.min(model.axis.share(earned), cap) - fallback;
    return PortableMath.clamp(gain / meanBid(demand), -10, 10);
  }

  private void decide() {
    curve.age();
    GainPosterior posterior = new GainPosterior(curve, 1 / model.slope(), tuning);
    System.arraycopy(posterior.means, 0, gains, 0, POINTS);
    double rate = Math.max(0.1, 1 / (1 + curve.total() / tuning.recentBids()));
    lowestReward += rate * (Math.max(0, curve.lowestReward(gains)) - lowestReward);
    allocation.decide(
        posterior, lowestReward, model.usualBidChance(), curve.total(), model.outcomes());
  }

  /**
   * Buyers who start to meet floors show it in the sales at floors long before they show it in the
   * revenue, which is far noisier. The search for a gain then starts again.
   *
   * @return whether the test found a change
   */
  boolean testSalesForChange(Observation sale) {
    cusum = Cusum.of(sale.chance, sale.yes, tuning.responseChange()).after(cusum);
    boolean changed = Cusum.exceeds(cusum, tuning.responseThreshold());
    if (changed) {
      cusum = Cusum.START;
      curve.afterChange();
    }
    return changed;
  }

  private double meanBid(Demand demand) {
    return share(demand.location() + demand.spread() * demand.spread() / 2);
  }

  /** A log price as a share of {@code prices.max}. */
  private double share(double logPrice) {
    return PortableMath.exp(PortableMath.clamp(logPrice + model.logShift(), -40, 10));
  }

  /** Also writes the {@link PaidLevel}, which the format puts among the bandit's own fields. */
  void write(ByteBuffer out) {
    out.putDouble(paidShare).putDouble(lowestReward).putLong(cusum);
    Part.putDoubles(out, gains, POINTS);
    level.write(out);
    curve.write(out);
    allocation.write(out);
  }

  void read(ByteBuffer in) {
    paidShare = in.getDouble();
    lowestReward = in.getDouble();
    cusum = in.getLong();
    Part.getDoubles(in, gains);
    level.read(in);
    curve.read(in);
    allocation.read(in);
  }
}
