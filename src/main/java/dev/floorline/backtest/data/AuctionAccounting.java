package dev.floorline.backtest.data;

import dev.floorline.auction.AuctionType;
import dev.floorline.auction.BuyerModel;
import dev.floorline.backtest.data.BacktestRecord.BidCount;
import dev.floorline.config.BadInputException;
import dev.floorline.config.Config;
import dev.floorline.config.FeedbackConfig.Reveal;
import dev.floorline.config.LogConfig;
import dev.floorline.policy.Outcome;
import dev.floorline.report.Interval;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Clears a logged auction at a floor: what the floor would have earned, and what the policy is
 * told. Backtests and replays both count with this class.
 *
 * @param buyers how first-price buyers answer a floor; unused under the other rules
 * @param fallback what an unsold impression earns, unless its row has a fallback of its own
 * @param strategies the strategies that can be evaluated on this kind of log, with the policy first
 */
public record AuctionAccounting(
    Rule rule, BuyerModel buyers, double shading, double fallback, List<Strategy> strategies) {
  /** How revenue is counted, which follows from {@code auction.type} and the log's columns. */
  public enum Rule {
    /** A sale earns the floor. */
    POSTED_PRICE,
    /** A sale earns the floor or the second bid, whichever is higher. */
    SECOND_PRICE,
    /** A sale earns the top bid, as it would have been made at that floor. */
    FIRST_PRICE,
    /**
     * A sale earns the floor. The log has no bids and records only whether its own floor sold, so
     * the revenue of another floor is known only within bounds.
     */
    BOUNDS,
    /**
     * The log has no bids and records what was paid at its own floor. Another floor may change what
     * buyers bid, so its revenue is unknown.
     */
    PAID_ONLY;

    /** The value of {@code accounting} in summary.json. */
    public String key() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /**
   * One auction's result. {@code sales} is exactly 0 or 1, or the interval from 0 to 1 if the log
   * only bounds it. Both figures are NaN if the log says nothing of them.
   */
  public record Result(Interval revenue, Interval sales) {}

  private static final Result UNKNOWN =
      new Result(new Interval(Double.NaN, Double.NaN), new Interval(Double.NaN, Double.NaN));

  /**
   * The accounting that a config asks for. First-price buyers ignore floors unless it says
   * otherwise.
   *
   * @throws BadInputException if the log lacks a column that the {@code auction} section needs
   */
  public static AuctionAccounting of(Config config) {
    LogConfig log = config.log();
    Rule rule = log.value().isPresent() ? ruleWithBids(config) : ruleWithoutBids(config);
    return new AuctionAccounting(
        rule,
        config.auction().buyers().orElse(BuyerModel.IGNORE_FLOOR),
        config.auction().shading(),
        config.prices().fallback(),
        Stream.of(Strategy.values()).filter(each -> canEvaluate(each, rule, log)).toList());
  }

  private static Rule ruleWithBids(Config config) {
    boolean hasSecondBid = config.log().hasSecondBids();
    AuctionType byDefault = hasSecondBid ? AuctionType.SECOND_PRICE : AuctionType.POSTED_PRICE;
    AuctionType type = config.auction().type().orElse(byDefault);
    if (type == AuctionType.SECOND_PRICE && !hasSecondBid) {
      throw new BadInputException(
          "auction.type is second-price, but without second bids nothing says what a winner pays."
              + " Name their column in log.second_bid, or choose another auction.type");
    }
    return switch (type) {
      case POSTED_PRICE -> Rule.POSTED_PRICE;
      case SECOND_PRICE -> Rule.SECOND_PRICE;
      case FIRST_PRICE -> Rule.FIRST_PRICE;
    };
  }

  private static Rule ruleWithoutBids(Config config) {
    boolean hasPaid = config.log().paid().isPresent();
    boolean isAuction =
        config.auction().type().map(type -> type != AuctionType.POSTED_PRICE).orElse(hasPaid);
    if (isAuction && !hasPaid) {
      throw new BadInputException(
          "auction.type asks for an auction, but the log has neither bids nor prices paid. Name the"
              + " top bid's column in log.value or the price's in log.paid, or remove auction.type");
    }
    if (config.auction().buyers().isPresent()) {
      throw new BadInputException(
          "auction.buyers says how a log's bids answer a floor, but this log has no bids. Name the"
              + " top bid's column in log.value, or remove auction.buyers");
    }
    return isAuction ? Rule.PAID_ONLY : Rule.BOUNDS;
  }

  private static boolean canEvaluate(Strategy strategy, Rule rule, LogConfig log) {
    return switch (strategy) {
      case POLICY -> true;
      case NO_FLOOR -> rule != Rule.POSTED_PRICE && rule != Rule.BOUNDS;
      case LOGGED_FLOOR -> log.floor().isPresent();
      case LOGGED_REVENUE ->
          log.paid().isPresent() || (rule == Rule.FIRST_PRICE && log.floor().isPresent());
      case BEST_FIXED, BEST_FIXED_PER_SEGMENT -> log.value().isPresent();
    };
  }

  public boolean hasBids() {
    return rule != Rule.BOUNDS && rule != Rule.PAID_ONLY;
  }

  /** Whether the policy's revenue is known only within bounds. */
  public boolean givesBounds() {
    return rule == Rule.BOUNDS;
  }

  /** Whether a sale can earn more than its floor, so that the policy is told what was paid. */
  public boolean isAuction() {
    return rule != Rule.POSTED_PRICE && rule != Rule.BOUNDS;
  }

  public List<Strategy> baselines() {
    return strategies.subList(1, strategies.size());
  }

  /** What the winner pays at a floor, or NaN if there is no sale. The log must have bids. */
  private double paidAt(double floor, Bids bids) {
    if (rule == Rule.FIRST_PRICE) {
      return bids.noBid() ? Double.NaN : buyers.bid(bids.top(), shading, floor);
    }
    if (!bids.sellsAt(floor)) {
      return Double.NaN;
    }
    return rule == Rule.SECOND_PRICE ? Math.max(floor, bids.second()) : floor;
  }

  /**
   * What the policy learns after it has set {@code floor}. A log without bids can only tell it what
   * came of the logged floor.
   */
  public Outcome outcome(double floor, Bids bids, Reveal reveal) {
    if (!hasBids()) {
      double paid = isAuction() && bids.loggedSale() ? bids.loggedPaid() : Double.NaN;
      return new Outcome(bids.loggedFloor(), bids.loggedSale(), Double.NaN, paid);
    }
    double paid = paidAt(floor, bids);
    boolean sold = !Double.isNaN(paid);
    double value = reveal.revealedValue(bidAsMade(floor, bids, paid), sold);
    return new Outcome(floor, sold, value, isAuction() ? paid : Double.NaN);
  }

  /**
   * The top bid that the exchange sees, or NaN if it sees none. Buyers who react to a floor make no
   * bid unless they meet it. For other buyers, a missing bid is reported as a bid of 0, except at a
   * floor of 0, where such a bid would contradict the no-sale.
   */
  private double bidAsMade(double floor, Bids bids, double paid) {
    if (buyersReact()) {
      return paid;
    }
    return bids.noBid() && floor == 0 ? Double.NaN : bids.top();
  }

  /** Whether a floor changes what buyers bid. */
  public boolean buyersReact() {
    return rule == Rule.FIRST_PRICE && buyers != BuyerModel.IGNORE_FLOOR;
  }

  /** The revenue and the sale that {@code floor} would have given in an auction with these bids. */
  public Result at(double floor, Bids bids) {
    if (hasBids()) {
      double paid = paidAt(floor, bids);
      return exactResult(!Double.isNaN(paid), paid, bids);
    }
    if (rule == Rule.PAID_ONLY) {
      return floor == bids.loggedFloor() ? asLogged(bids) : UNKNOWN;
    }
    // A buyer who paid the logged floor would pay less, and one who refused it would refuse more.
    if (bids.loggedSale() ? floor <= bids.loggedFloor() : floor >= bids.loggedFloor()) {
      return exactResult(bids.loggedSale(), floor, bids);
    }
    double unsold = fallback(bids);
    return new Result(
        new Interval(Math.min(floor, unsold), Math.max(floor, unsold)), new Interval(0, 1));
  }

  /**
   * What the auction really earned: the logged price paid or, in a first-price log without one, a
   * top bid that reached the logged floor.
   */
  public Result asLogged(Bids bids) {
    return Double.isNaN(bids.loggedPaid())
        ? exactResult(bids.sellsAt(bids.loggedFloor()), bids.top(), bids)
        : exactResult(bids.loggedSale(), bids.loggedPaid(), bids);
  }

  /** What this auction earns if it does not sell. */
  public double fallback(Bids bids) {
    return Double.isNaN(bids.fallback()) ? fallback : bids.fallback();
  }

  private Result exactResult(boolean sold, double paid, Bids bids) {
    double revenue = sold ? paid : fallback(bids);
    int sales = sold ? 1 : 0;
    return new Result(new Interval(revenue, revenue), new Interval(sales, sales));
  }

  /** The highest floor at which an auction that had a bid sells. */
  public double highestFloorMet(Bids bids) {
    return rule == Rule.FIRST_PRICE ? buyers.highestFloorMet(bids.top(), shading) : bids.top();
  }

  /**
   * Restates an auction in the form that {@link BestFixedFloor} needs. At a floor r that sells, a
   * first-price buyer with the value v pays max(r, b) under {@code ignore-floor} and {@code
   * meet-floor}, and shading · max(r, v) + (1 − shading) · r under {@code shade-to-floor}. An
   * auction that sells at no allowed floor earns the same at all of them, and so gives no counts.
   */
  public List<BidCount> bidCounts(String segment, Bids bids) {
    double top = highestFloorMet(bids);
    if (!hasBids() || bids.noBid() || top < bids.minimum()) {
      return List.of();
    }
    List<BidCount> counts = new ArrayList<>(3);
    counts.add(new BidCount(segment, top, 1, 0, 0, bids.fallback()));
    if (isAuction() || bids.minimum() > 0) {
      double second = bids.raisedToMinimum(secondBid(bids));
      counts.add(new BidCount(segment, second, 0, 1, 0, Double.NaN));
    }
    if (shadesToFloor() && bids.minimum() > 0) {
      counts.add(new BidCount(segment, bids.minimum(), 0, 0, 1, Double.NaN));
    }
    return counts;
  }

  /** The amount that stands for the second bid in the formula of {@link BestFixedFloor}. */
  private double secondBid(Bids bids) {
    if (rule == Rule.FIRST_PRICE) {
      return shadesToFloor() ? highestFloorMet(bids) : bids.top();
    }
    return rule == Rule.SECOND_PRICE ? bids.second() : 0;
  }

  /** A new search for the best fixed floor, to be given the {@link #bidCounts}. */
  public BestFixedFloor newBestFixedFloor() {
    return new BestFixedFloor(fallback, shadesToFloor() ? shading : 1);
  }

  private boolean shadesToFloor() {
    return rule == Rule.FIRST_PRICE && buyers == BuyerModel.SHADE_TO_FLOOR;
  }
}
