package dev.floorline.backtest.data;

import dev.floorline.backtest.data.BacktestRecord.PricedAuction;
import dev.floorline.report.Interval;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** What each strategy earned and sold over some rows. */
public final class StrategyTotals {
  private static final int ROWS = 0;
  private static final int TOP_BIDS = 1;
  private static final int FIRST_STRATEGY = 2;

  /**
   * Offsets within one strategy's sums: the lower and upper bounds of revenue, the same for sales,
   * and the sum of its floors.
   */
  private static final int REVENUE = 0;

  private static final int SALES = 2;
  private static final int FLOORS = 4;
  private static final int SUMS_PER_STRATEGY = 5;

  private final double[] sums =
      new double[FIRST_STRATEGY + SUMS_PER_STRATEGY * Strategy.values().length];

  public void add(PricedAuction row, AuctionAccounting accounting, double bestFixedFloor) {
    sums[ROWS]++;
    sums[TOP_BIDS] += row.bids().top();
    for (Strategy strategy : accounting.strategies()) {
      double floor = row.floor(strategy, bestFixedFloor);
      AuctionAccounting.Result result =
          strategy == Strategy.LOGGED_REVENUE
              ? accounting.asLogged(row.bids())
              : accounting.at(floor, row.bids());
      int offset = offset(strategy);
      add(offset + REVENUE, result.revenue());
      add(offset + SALES, result.sales());
      sums[offset + FLOORS] += floor;
    }
  }

  private void add(int index, Interval interval) {
    sums[index] += interval.low();
    sums[index + 1] += interval.high();
  }

  public void add(StrategyTotals other) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += other.sums[i];
    }
  }

  @SuppressWarnings("EnumOrdinal") // The sums are never stored.
  private static int offset(Strategy strategy) {
    return FIRST_STRATEGY + SUMS_PER_STRATEGY * strategy.ordinal();
  }

  private Interval interval(int index) {
    return new Interval(sums[index], sums[index + 1]);
  }

  public long rows() {
    return (long) sums[ROWS];
  }

  /** The sum of the top bids; NaN for a log without them. */
  public double topBidSum() {
    return sums[TOP_BIDS];
  }

  public Interval revenue(Strategy strategy) {
    return interval(offset(strategy) + REVENUE);
  }

  public Interval valueShare(Strategy strategy) {
    return revenue(strategy).dividedBy(topBidSum());
  }

  public Interval perImpression(Strategy strategy) {
    return revenue(strategy).dividedBy(sums[ROWS]);
  }

  public Interval sellThrough(Strategy strategy) {
    return interval(offset(strategy) + SALES).dividedBy(sums[ROWS]);
  }

  public double meanFloor(Strategy strategy) {
    return sums[offset(strategy) + FLOORS] / sums[ROWS];
  }

  /**
   * The policy's revenue minus a baseline's. A baseline's revenue is known exactly or not at all,
   * so either of its bounds will do.
   */
  public Interval leadOver(Strategy baseline) {
    return revenue(Strategy.POLICY).minus(revenue(baseline).low());
  }

  void write(DataOutput out) throws IOException {
    for (double sum : sums) {
      out.writeDouble(sum);
    }
  }

  static StrategyTotals read(DataInput in) throws IOException {
    StrategyTotals totals = new StrategyTotals();
    for (int i = 0; i < totals.sums.length; i++) {
      totals.sums[i] = in.readDouble();
    }
    return totals;
  }
}
