package dev.floorline.backtest.data;

import dev.floorline.backtest.data.BacktestRecord.BidCount;
import java.math.BigDecimal;

/**
 * Finds the fixed floor that would have earned the most, in constant memory, from bid counts that
 * arrive in descending order of amount. Raising a floor loses no sale until it passes a top bid, so
 * only the top bids need to be tried.
 *
 * <p>Under the fixed floor r, a sale with the minimum m earns w · max(r, m, second bid) + (1 − w) ·
 * max(r, m), and gives up its fallback. With a weight w of 1 that is a second-price auction, and
 * {@link AuctionAccounting#bidCounts} puts the others in this form. The second bids that it counts
 * are already raised to their minimums.
 */
public final class BestFixedFloor {
  private final double fallback;
  private final double weight;
  private double amount = Double.POSITIVE_INFINITY;
  private long topBidsAtAmount;
  private long secondBidsAtAmount;
  private long minimumsAtAmount;
  private long sales;
  private long paidBySecondBid;
  private double secondBidRevenue;
  private long heldByMinimum;
  private double minimumRevenue;

  /**
   * How far the sales' own fallbacks exceed the usual one, in total. The sum is exact, because the
   * counts of one amount arrive in no fixed order.
   */
  private BigDecimal exactExtraFallback = BigDecimal.ZERO;

  private double extraFallback;
  private double best = Double.POSITIVE_INFINITY;

  /** What the best floor earns beyond selling nothing. */
  private double bestGain;

  BestFixedFloor(double fallback, double weight) {
    this.weight = weight;
    this.fallback = fallback;
  }

  public void add(BidCount bidCount) {
    // All counts of one amount are summed as integers before any floating-point arithmetic, so the
    // result does not depend on how they were split into records.
    if (bidCount.amount() != amount) {
      evaluateAmount();
      amount = bidCount.amount();
    }
    topBidsAtAmount += bidCount.topBids();
    secondBidsAtAmount += bidCount.secondBids();
    minimumsAtAmount += bidCount.minimums();
    if (!Double.isNaN(bidCount.fallback())) {
      BigDecimal each =
          BigDecimal.valueOf(bidCount.fallback()).subtract(BigDecimal.valueOf(fallback));
      exactExtraFallback =
          exactExtraFallback.add(each.multiply(BigDecimal.valueOf(bidCount.topBids())));
    }
  }

  /**
   * The lowest of the best floors: 0 if no floor adds anything, and infinite if no sale beats the
   * fallback.
   */
  public double floor() {
    evaluateAmount();
    return sales > 0 && gain(0) >= bestGain ? 0 : best;
  }

  private void evaluateAmount() {
    sales += topBidsAtAmount;
    if (secondBidsAtAmount > 0) {
      paidBySecondBid += secondBidsAtAmount;
      secondBidRevenue += amount * (double) secondBidsAtAmount;
    }
    if (minimumsAtAmount > 0) {
      heldByMinimum += minimumsAtAmount;
      minimumRevenue += amount * (double) minimumsAtAmount;
    }
    if (topBidsAtAmount > 0) {
      extraFallback = exactExtraFallback.doubleValue();
      double gain = gain(amount);
      if (gain >= bestGain) {
        bestGain = gain;
        best = amount;
      }
    }
    topBidsAtAmount = 0;
    secondBidsAtAmount = 0;
    minimumsAtAmount = 0;
  }

  /** What the auctions counted so far earn beyond the fallback, at a floor under all their bids. */
  private double gain(double floor) {
    double secondPrice = floor * (double) (sales - paidBySecondBid) + secondBidRevenue;
    double atFloor = ((1 - weight) * floor - fallback) * (double) (sales - heldByMinimum);
    double atMinimum = (1 - weight) * minimumRevenue - fallback * (double) heldByMinimum;
    return weight * secondPrice + atFloor + atMinimum - extraFallback;
  }
}
