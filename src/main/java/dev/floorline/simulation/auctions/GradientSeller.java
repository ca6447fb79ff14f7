package dev.floorline.simulation.auctions;

import dev.floorline.policy.PriceRules;
import dev.floorline.simulation.market.ImpressionContext;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Seller;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import org.hipparchus.util.FastMath;

/**
 * A peer: gradient ascent on the floor, after Feng, Lahaie, Schneider and Ye, <i>Reserve Price
 * Optimization for First Price Auctions</i> (2021). The floor r is a multiple of a price level, so
 * all contexts share it. Each round alternates between floors 10% above and below r, and estimates
 * the slope of revenue(r) = r·S(r) + premium(r) in two parts, each with less variance than a plain
 * difference has. S is a logistic curve fitted to recent rounds. The premium's difference is
 * measured on the lower bids only, and the highest bids are assumed not to move with the floor.
 */
final class GradientSeller implements Seller {
  private static final double PERTURBATION = 0.1;

  /** The share of sales whose bids are assumed not to move. */
  private static final double TRUNCATED_SHARE = 0.2;

  private static final int OUTCOMES_PER_ROUND = 1000;
  private static final int ROUNDS_IN_DEMAND_FIT = 10;

  /** Round k moves the multiple by this over √k, times the slope as a share of revenue. */
  private static final double STEP_SIZE = 2;

  private static final double MAX_STEP = 0.25;
  private static final double FIRST_MULTIPLE = 1;

  /** A multiple of 0 could not be varied, and so could never rise again. */
  private static final double MIN_MULTIPLE = 0.05;

  /** The outcomes at one of a round's two floors, in units of the price level. */
  private static final class Arm {
    private final double floor;
    private final List<Double> payments = new ArrayList<>();
    private int outcomes;

    Arm(double floor) {
      this.floor = floor;
    }

    double revenue() {
      return payments.stream().mapToDouble(Double::doubleValue).sum() / outcomes;
    }

    double sellThrough() {
      return (double) payments.size() / outcomes;
    }

    /** Half a sale and half a no-sale are added, which keeps the result finite. */
    double logOddsOfSale() {
      return FastMath.log((payments.size() + 0.5) / (outcomes - payments.size() + 0.5));
    }

    /** The premium per impression, without the highest bids in {@code share} of impressions. */
    double truncatedPremium(double share) {
      double[] highestFirst =
          payments.stream().sorted(Comparator.reverseOrder()).mapToDouble(paid -> paid).toArray();
      double sum = 0;
      for (int i = 0; i < highestFirst.length; i++) {
        double kept = Math.max(0, Math.min(1, i + 1 - share * outcomes));
        sum += kept * (highestFirst[i] - floor);
      }
      return sum / outcomes;
    }
  }

  private record DemandPoint(double floor, double logOdds) {}

  private final PriceRules prices;
  private final PriceLevelRegression levels = new PriceLevelRegression(Inventory.STANDARD);
  private final Queue<DemandPoint> recentDemand = new ArrayDeque<>();
  private double multiple = FIRST_MULTIPLE;
  private Arm low = new Arm(multiple * (1 - PERTURBATION));
  private Arm high = new Arm(multiple * (1 + PERTURBATION));
  private long decisions;
  private int rounds;

  GradientSeller(PriceRules prices) {
    this.prices = prices;
  }

  @Override
  public Choice decide(ImpressionContext context) {
    if (!levels.isReady()) {
      return new Choice(0, outcome -> levels.learn(context, 0, outcome.paid()));
    }
    Arm arm = decisions++ % 2 == 0 ? low : high;
    double level = levels.level(context);
    return new Choice(
        prices.snap(arm.floor * level),
        outcome -> {
          levels.learn(context, arm.floor, outcome.paid());
          add(arm, outcome.paid() / level);
        });
  }

  /** An outcome that arrives after its round has ended goes to an arm that is no longer read. */
  private void add(Arm arm, double paid) {
    arm.outcomes++;
    if (!Double.isNaN(paid)) {
      arm.payments.add(paid);
    }
    if (low.outcomes + high.outcomes == OUTCOMES_PER_ROUND) {
      endRound();
    }
  }

  private void endRound() {
    rounds++;
    double revenue = (low.revenue() + high.revenue()) / 2;
    double slope = (floorRevenueDifference() + premiumDifference()) / (high.floor - low.floor);
    double step = revenue > 0 ? STEP_SIZE / Math.sqrt(rounds) * slope / revenue : -MAX_STEP;
    multiple = Math.max(MIN_MULTIPLE, multiple + Math.max(-MAX_STEP, Math.min(MAX_STEP, step)));
    low = new Arm(multiple * (1 - PERTURBATION));
    high = new Arm(multiple * (1 + PERTURBATION));
  }

  /** The difference in r·S(r), after this round has been added to the fit of S. */
  private double floorRevenueDifference() {
    for (Arm arm : List.of(low, high)) {
      recentDemand.add(new DemandPoint(arm.floor, arm.logOddsOfSale()));
      if (recentDemand.size() > 2 * ROUNDS_IN_DEMAND_FIT) {
        recentDemand.remove();
      }
    }
    return high.floor * fittedSellThrough(high.floor) - low.floor * fittedSellThrough(low.floor);
  }

  /** S(r), from a least-squares line through the recent log odds of a sale. */
  private double fittedSellThrough(double floor) {
    double meanFloor =
        recentDemand.stream().mapToDouble(DemandPoint::floor).average().orElseThrow();
    double meanLogOdds =
        recentDemand.stream().mapToDouble(DemandPoint::logOdds).average().orElseThrow();
    double products = 0;
    double squares = 0;
    for (DemandPoint point : recentDemand) {
      double offset = point.floor() - meanFloor;
      products += offset * point.logOdds();
      squares += offset * offset;
    }
    return 1 / (1 + FastMath.exp(-meanLogOdds - products / squares * (floor - meanFloor)));
  }

  /** A bid that does not move loses as much premium as the floor rises. */
  private double premiumDifference() {
    double share = TRUNCATED_SHARE * (low.sellThrough() + high.sellThrough()) / 2;
    return high.truncatedPremium(share)
        - low.truncatedPremium(share)
        - share * (high.floor - low.floor);
  }
}
