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
    return allocation.isShown(new GainPosterior(curve, 1 / model.slope(), tuning), lowestReward);
  }

  boolean isPlausible() {
    return curve.isPlausible(1 / model.slope());
  }

  double paidShare() {
    return paidShare;
  }

  /** Learns an outcome's reward, unless it is unknown or the floor lies beyond the curve. */
  void learn(Demand demand, Outcome outcome) {
    if (outcome.sold()) {
      paidShare += model.tuning.averagingRate() * ((outcome.hasPaid() ? 1 : 0) - paidShare);
    }
    double relativeFloor =
        outcome.price() <= lowestFloor ? Double.NaN : demand.relativeFloor(outcome.price());
    if ((outcome.sold() && !outcome.hasPaid())
        || relativeFloor > RevenueCurve.relativeFloor(POINTS)) {
      return;
    }
    double bidChance = Math.max(demand.bidChance, 1e-4);
    double reward = outcome.sold() ? saleReward(demand, outcome.paid()) / bidChance : 0;
    // Where some sales do not say what was paid, no-sales are weighted down to match.
    double weight = bidChance * (outcome.sold() ? 1 : paidShare);
    curve.learn(RevenueCurve.point(relativeFloor), reward, weight, gains);
    if (curve.isDue()) {
      decide();
    }
  }

  /**
   * What a sale earned beyond the fallback, as a multiple of the mean bid. Rare high prices are
   * capped, since floors do little to them.
   */
  private double saleReward(Demand demand, double paid) {
    double usual = Math.max(demand.location(), level.expected(demand));
    double cap = share(usual + tuning.rewardCap() * demand.spread());
    double gain = Math.min(model.axis.share(paid), cap) - model.axis.share(rules.fallback());
    return PortableMath.clamp(gain / meanBid(demand), -10, 10);
  }

  private void decide() {
    curve.age();
    GainPosterior posterior = new GainPosterior(curve, 1 / model.slope(), tuning);
    System.arraycopy(posterior.means, 0, gains, 0, POINTS);
    double rate = Math.max(0.1, 1 / (1 + curve.total() / tuning.recentBids()));
    lowestReward += rate * (Math.max(0, curve.lowestReward(gains)) - lowestReward);
    allocation.decide(posterior, lowestReward, curve.total(), model.outcomes());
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
