package dev.floorline.policy.adaptive;

import static dev.floorline.policy.adaptive.RevenueCurve.POINTS;

import dev.floorline.features.Features;
import dev.floorline.features.Hashing;
import dev.floorline.policy.Offer;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import java.nio.ByteBuffer;

/**
 * Floors for a segment whose sales say what was paid. The {@link DemandModel} says where an
 * impression's bids lie, and a bandit over relative floors finds out what a floor earns. It assumes
 * nothing about the auction's rules or about how buyers answer a floor.
 */
final class AuctionPricing {
  /** This much heap is also more than the stored form takes. */
  static final int HEAP_BYTES = 2200;

  /** A price within this share of its floor counts as equal to it, to allow for rounding. */
  private static final double ROUNDING = 0.002;

  /** While a restart is pending, every impression gets the lowest floor. */
  private final RestartSchedule restarts = new RestartSchedule();

  private final DemandModel model;
  private final DemandLearner learner;
  private final Hyperparameters tuning;
  private final PriceRules rules;
  private final double lowestFloor;
  private final double highestFloor;
  private final PaidLevel level;
  private final RevenueCurve curve;
  private final Allocation allocation;

  /** The expected reward at the lowest floor, and what each point of the curve gains over it. */
  private double lowestReward;

  private final double[] gains = new double[POINTS];

  /** The share of recent sales that said what was paid. */
  private double paidShare = 1;

  /** The state of the test for a change in how buyers answer floors. */
  private long cusum = Cusum.START;

  AuctionPricing(DemandModel model, DemandLearner learner) {
    this.model = model;
    this.learner = learner;
    tuning = model.tuning;
    rules = model.axis.rules();
    lowestFloor = rules.snap(rules.min());
    highestFloor = rules.snap(rules.max());
    level = new PaidLevel(model);
    curve = new RevenueCurve(tuning.auction());
    allocation = new Allocation(tuning.auction());
  }

  /**
   * Whether an outcome switches a segment to auctions, by showing that sales earn something other
   * than their floor. An established segment does not take that step on a price that is far from
   * both its floor and the expected bid, since sales that pay their floor would never undo it.
   */
  static boolean isCalledFor(DemandModel model, Features features, Outcome outcome) {
    boolean differs =
        outcome.hasPaid()
            && Math.abs(outcome.paid() - outcome.price()) > ROUNDING * outcome.price();
    if (!differs || !model.isEstablished()) {
      return differs;
    }
    double logPaid = PortableMath.log(outcome.paid() / model.axis.rules().max());
    double fromFloor = logPaid - model.axis.logPrice(outcome.price());
    double fromBid = logPaid - model.predict(features).location() - model.shift.logFactor();
    return Math.min(Math.abs(fromFloor), Math.abs(fromBid)) <= model.tuning.auction().switchReach();
  }

  /** Whether sales have stopped saying what was paid. */
  boolean lacksPricesPaid() {
    return paidShare < tuning.auction().leastPaidShare();
  }

  Offer offer(Demand demand, long random) {
    double draw = Hashing.toUnit(random);
    boolean probes = 1 - draw < model.probeShare(demand) || model.noSales.closedShare() > 0;
    int point = probes || restarts.isPending() ? -1 : allocation.pick(draw);
    double floor = lowestFloor;
    if (point >= 0) {
      double jitter = Hashing.toUnit(Hashing.mix(random)) - 0.5;
      double logPrice =
          demand.location() + RevenueCurve.relativeFloor(point + jitter) * demand.spread();
      floor = rules.snap(Math.max(rules.max() * share(logPrice), rules.fallback()));
    }
    return new Offer(floor, saleProbability(demand, floor));
  }

  double saleProbability(Demand demand, double floor) {
    return floor <= lowestFloor
        ? demand.bidChance
        : demand.bidChance * Normal.cdf(-relativeFloor(demand, floor));
  }

  double expectedPaid(Demand demand, double floor) {
    double chance = saleProbability(demand, floor);
    double reward = lowestReward;
    if (floor > lowestFloor) {
      double relativeFloor = relativeFloor(demand, floor);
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
    double spread = 1 / model.slope();
    return !restarts.isPending()
        && allocation.isShown(new GainPosterior(curve, spread, tuning.auction()), lowestReward);
  }

  void learn(Features features, Outcome outcome) {
    if (outcome.sold()) {
      paidShare += tuning.averagingRate() * ((outcome.hasPaid() ? 1 : 0) - paidShare);
    }
    Demand demand = learner.begin(features, outcome);
    if (outcome.sold()) {
      restarts.countSale(model.sales());
    }
    learnRevenue(demand, outcome);

    double floor = outcome.price();
    boolean hasPrice = outcome.hasPaid() && outcome.paid() > 0;
    // A sale under its floor shows that the floor was not enforced, not that a bid reached it.
    boolean reached = outcome.sold() && !(outcome.paid() < (1 - ROUNDING) * floor);
    boolean farUnder = floor > lowestFloor && level.isFarUnder(demand, model.logPrice(floor));
    // Where prices paid lie far over prices.max, only the no-sales at that floor can refute them.
    boolean idle = floor <= lowestFloor || (farUnder && floor < highestFloor);
    boolean expected = relativeFloor(demand, floor) < -tuning.auction().idleFloorSpreads();
    // Sales that were all but certain would narrow the spread without end, so at such a floor only
    // a no-sale is evidence about the spread.
    if (idle || (expected && reached)) {
      if (hasPrice && outcome.paid() > tuning.auction().clearOfFloor() * floor) {
        Evidence evidence = Evidence.ofPricePaid(model, demand);
        learner.learnLocation(
            evidence, level.observe(demand, evidence, model.logPrice(outcome.paid())));
      }
    } else {
      Observation observation = learner.learnFloor(demand, floor, reached);
      if (testForChange(observation) && farUnder) {
        // A floor that the prices paid say every bid would reach keeps failing to sell.
        restarts.request();
      }
    }
    if (idle) {
      learner.learnProbe(demand, outcome.sold());
    }
    if (hasPrice) {
      restarts.countPrice(level.isUnusual(demand, model.logPrice(outcome.paid())));
      level.count(demand, model.logPrice(outcome.paid()));
    }
    learner.finish(demand);
    if (!level.isPlausible() || !curve.isPlausible(1 / model.slope())) {
      restarts.request();
    }
  }

  boolean isRestartDue() {
    return restarts.isDue();
  }

  /** Returns the demand model to its prior, and gives the new pricing that replaces this one. */
  AuctionPricing restart() {
    learner.restart();
    AuctionPricing next = new AuctionPricing(model, learner);
    next.restarts.waitFor(tuning.auction().salesBetweenRestarts());
    return next;
  }

  /**
   * Buyers who start to meet floors show it in the sales at floors long before they show it in the
   * revenue, which is far noisier. The search for a gain then starts again.
   *
   * @return whether the test found a change
   */
  private boolean testForChange(Observation sale) {
    cusum = Cusum.of(sale.chance, sale.yes, tuning.auction().responseChange()).after(cusum);
    boolean changed = Cusum.exceeds(cusum, tuning.auction().responseThreshold());
    if (changed) {
      cusum = Cusum.START;
      curve.afterChange();
      learner.afterChange();
    }
    return changed;
  }

  /**
   * The reward is what the impression earned beyond the fallback, as a multiple of what its bids
   * are expected to be worth. Rare high prices are capped, since floors do little to them.
   */
  private void learnRevenue(Demand demand, Outcome outcome) {
    double relativeFloor =
        outcome.price() <= lowestFloor ? Double.NaN : relativeFloor(demand, outcome.price());
    if ((outcome.sold() && !outcome.hasPaid())
        || relativeFloor > RevenueCurve.relativeFloor(POINTS)) {
      return;
    }
    double bidChance = Math.max(demand.bidChance, 1e-4);
    double reward = 0;
    if (outcome.sold()) {
      double cap =
          share(
              Math.max(demand.location(), level.expected(demand))
                  + tuning.auction().rewardCap() * demand.spread());
      double gain =
          Math.min(model.axis.share(outcome.paid()), cap) - model.axis.share(rules.fallback());
      reward = PortableMath.clamp(gain / meanBid(demand), -10, 10) / bidChance;
    }
    // Where some sales do not say what was paid, no-sales are weighted down to match.
    double weight = bidChance * (outcome.sold() ? 1 : paidShare);
    curve.learn(RevenueCurve.point(relativeFloor), reward, weight, gains);
    if (curve.isDue()) {
      decide(1 / model.slope());
    }
  }

  private void decide(double spread) {
    curve.age();
    GainPosterior posterior = new GainPosterior(curve, spread, tuning.auction());
    System.arraycopy(posterior.means, 0, gains, 0, POINTS);
    double rate = Math.max(0.1, 1 / (1 + curve.total() / tuning.auction().recentBids()));
    lowestReward += rate * (Math.max(0, curve.lowestReward(gains)) - lowestReward);
    allocation.decide(posterior, lowestReward, curve.total(), model.outcomes());
  }

  private double relativeFloor(Demand demand, double floor) {
    return (model.logPrice(floor) - demand.location()) / demand.spread();
  }

  private double meanBid(Demand demand) {
    return share(demand.location() + demand.spread() * demand.spread() / 2);
  }

  /** A log price as a share of {@code prices.max}. */
  private double share(double logPrice) {
    return PortableMath.exp(PortableMath.clamp(logPrice + model.shift.logFactor(), -40, 10));
  }

  /** The state of the restarts, as a byte that is never 0. It is stored ahead of the rest. */
  byte restartState() {
    return restarts.toByte();
  }

  void write(ByteBuffer out) {
    out.putDouble(paidShare).putDouble(lowestReward).putLong(cusum);
    Part.putDoubles(out, gains, POINTS);
    level.write(out);
    curve.write(out);
    allocation.write(out);
  }

  void read(byte restartState, ByteBuffer in) {
    restarts.restore(restartState);
    paidShare = in.getDouble();
    lowestReward = in.getDouble();
    cusum = in.getLong();
    Part.getDoubles(in, gains);
    level.read(in);
    curve.read(in);
    allocation.read(in);
  }
}
