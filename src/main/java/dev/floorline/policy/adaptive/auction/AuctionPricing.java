package dev.floorline.policy.adaptive.auction;

import dev.floorline.features.Features;
import dev.floorline.features.Hashing;
import dev.floorline.policy.Offer;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import dev.floorline.policy.adaptive.demand.Demand;
import dev.floorline.policy.adaptive.demand.DemandLearner;
import dev.floorline.policy.adaptive.demand.DemandModel;
import dev.floorline.policy.adaptive.statistics.Normal;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import java.nio.ByteBuffer;

/**
 * Floors for a segment whose sales say what was paid. The {@link DemandModel} says where an
 * impression's bids lie, and the {@link FloorBandit} finds out what a floor earns. It assumes
 * nothing about the auction's rules or about how buyers answer a floor.
 */
public final class AuctionPricing {
  /** Roughly the heap that an instance takes. It is also an upper bound on the stored form. */
  public static final int HEAP_BYTES = 2200;

  /** While a restart is pending, every impression gets the lowest floor. */
  private final RestartSchedule restarts = new RestartSchedule();

  private final DemandModel model;
  private final DemandLearner learner;
  private final AuctionHyperparameters tuning;
  private final double lowestFloor;
  private final double highestFloor;
  private final PaidLevel level;
  private final FloorBandit bandit;

  public AuctionPricing(DemandModel model, DemandLearner learner) {
    this.model = model;
    this.learner = learner;
    tuning = model.tuning.auction();
    PriceRules rules = model.axis.rules();
    lowestFloor = rules.snap(rules.min());
    highestFloor = rules.snap(rules.max());
    level = new PaidLevel(model);
    bandit = new FloorBandit(model, level, lowestFloor);
  }

  /**
   * Whether an outcome switches a segment to auctions, by showing that sales earn something other
   * than their floor. An established segment does not take that step on a price that is far from
   * both its floor and the expected bid, since sales that pay their floor would never undo it.
   */
  public static boolean isCalledFor(DemandModel model, Features features, Outcome outcome) {
    boolean differs = outcome.paidOtherThanFloor();
    if (!differs || !model.isEstablished()) {
      return differs;
    }
    double logPaid = PortableMath.log(outcome.paid() / model.axis.rules().max());
    double fromFloor = logPaid - model.axis.logPrice(outcome.price());
    double fromBid = logPaid - model.predict(features).location() - model.logShift();
    return Math.min(Math.abs(fromFloor), Math.abs(fromBid)) <= model.tuning.auction().switchReach();
  }

  /** Whether sales have stopped saying what was paid. */
  public boolean lacksPricesPaid() {
    return bandit.paidShare() < tuning.leastPaidShare();
  }

  public Offer offer(Demand demand, long random) {
    // Probes take the top of the draw's range, and the bandit's floors the bottom.
    boolean probes =
        1 - Hashing.toUnit(random) < model.probeShare(demand) || model.closedShare() > 0;
    double floor = probes || restarts.isPending() ? lowestFloor : bandit.floor(demand, random);
    double expected =
        bandit.expectedPaid(demand, lowestFloor, demand.bidChance)
            + (1 - demand.bidChance) * model.axis.rules().fallback();
    return new Offer(floor, saleProbability(demand, floor), expected);
  }

  public double saleProbability(Demand demand, double floor) {
    return floor <= lowestFloor
        ? demand.bidChance
        : demand.bidChance * Normal.cdf(-demand.relativeFloor(floor));
  }

  public double expectedPaid(Demand demand, double floor) {
    return bandit.expectedPaid(demand, floor, saleProbability(demand, floor));
  }

  public boolean hasProvenGain() {
    return !restarts.isPending() && bandit.hasProvenGain();
  }

  /** Teaches an outcome to the bandit and the demand model, and checks that both stay plausible. */
  public void learn(Features features, Outcome outcome) {
    Demand demand = learner.begin(features, outcome);
    bandit.learn(demand, outcome);
    learnDemand(demand, outcome);
    if (outcome.sold()) {
      countSale(demand, outcome.paid());
    }
    learner.finish(demand);
    if (!level.isPlausible() || !bandit.isPlausible()) {
      restarts.request();
    }
  }

  /**
   * A floor that may have mattered teaches the demand model by whether a bid reached it. At any
   * other floor the price paid teaches where bids lie, and a probe also shows if there was a bid.
   */
  private void learnDemand(Demand demand, Outcome outcome) {
    double floor = outcome.price();
    // A sale under its floor shows that the floor was not enforced, not that a bid reached it.
    boolean reached = outcome.sold() && !(outcome.paid() < (1 - Outcome.ROUNDING) * floor);
    boolean farUnder = floor > lowestFloor && level.isFarUnder(demand, model.logPrice(floor));
    // Where prices paid lie far over prices.max, only the no-sales at that floor can refute them.
    boolean isProbe = floor <= lowestFloor || (farUnder && floor < highestFloor);
    // Learning from sales that were all but certain would narrow the spread without end.
    boolean certainSale = reached && demand.relativeFloor(floor) < -tuning.idleFloorSpreads();
    if (!isProbe && !certainSale) {
      learnFloor(demand, floor, reached, farUnder);
    } else if (outcome.hasPaid() && outcome.paid() > tuning.clearOfFloor() * floor) {
      level.learn(learner, demand, model.logPrice(outcome.paid()));
    }
    if (isProbe) {
      learner.learnProbe(demand, outcome.sold());
    }
  }

  private void learnFloor(Demand demand, double floor, boolean reached, boolean farUnder) {
    if (bandit.testSalesForChange(learner.learnFloor(demand, floor, reached))) {
      learner.afterChange();
      if (farUnder) {
        // By the prices paid, every bid should reach this floor, and yet it keeps failing to sell.
        restarts.request();
      }
    }
  }

  /** Counts a sale at any floor. {@code paid} is NaN if it was not reported. */
  private void countSale(Demand demand, double paid) {
    restarts.countSale(model.sales());
    if (paid > 0) {
      double logPaid = model.logPrice(paid);
      restarts.countPrice(level.isUnusual(demand, logPaid));
      level.count(demand, logPaid);
    }
  }

  /** Returns this pricing or, if a restart is due, resets the model and returns a new pricing. */
  public AuctionPricing restartIfDue() {
    if (!restarts.isDue()) {
      return this;
    }
    learner.restart();
    AuctionPricing next = new AuctionPricing(model, learner);
    next.restarts.waitFor(tuning.salesBetweenRestarts());
    return next;
  }

  /** Starts with the pricing byte, which may be anything but 0 and so can hold the schedule. */
  public void write(ByteBuffer out) {
    out.put(restarts.toByte());
    bandit.write(out);
  }

  public void read(byte pricing, ByteBuffer in) {
    restarts.restore(pricing);
    bandit.read(in);
  }
}
