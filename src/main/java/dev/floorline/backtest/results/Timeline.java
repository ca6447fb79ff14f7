package dev.floorline.backtest.results;

import dev.floorline.backtest.data.BacktestRecord.PricedAuction;
import dev.floorline.backtest.data.Strategy;
import dev.floorline.backtest.data.StrategyTotals;
import dev.floorline.report.Interval;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.hipparchus.util.ResizableDoubleArray;

/**
 * Totals over time. The log is cut into consecutive slices whose numbers of rows differ by at most
 * one.
 */
final class Timeline {
  static final int SLICES = 240;

  private static final int FLOORS_SAMPLED = 500;

  /**
   * A run of consecutive rows, with its time span, its totals and an evenly spaced sample of the
   * policy's floors.
   */
  static final class Slice {
    final StrategyTotals totals = new StrategyTotals();
    final ResizableDoubleArray floors = new ResizableDoubleArray();
    final long firstTime;
    final long rowsBefore;
    long lastTime;

    private Slice(long firstTime, long rowsBefore) {
      this.firstTime = firstTime;
      this.rowsBefore = rowsBefore;
    }
  }

  private final List<Slice> slices = new ArrayList<>();
  private long rows;

  /**
   * Assigns the next of {@code totalRows} rows to a slice, and returns that slice's totals for the
   * caller to add the row to.
   */
  StrategyTotals next(PricedAuction row, long totalRows) {
    if (rows * Math.min(SLICES, totalRows) / totalRows == slices.size()) {
      slices.add(new Slice(row.time(), rows));
    }
    Slice slice = slices.get(slices.size() - 1);
    slice.lastTime = row.time();
    if ((rows++ - slice.rowsBefore) % (totalRows / SLICES / FLOORS_SAMPLED + 1) == 0) {
      slice.floors.addElement(row.floor());
    }
    return slice.totals;
  }

  List<Slice> slices() {
    return slices;
  }

  /** The slices merged into at most {@code count} longer ones. */
  List<Slice> merged(int count) {
    int parts = Math.min(count, slices.size());
    List<Slice> merged = new ArrayList<>();
    for (int i = 0; i < slices.size(); i++) {
      Slice slice = slices.get(i);
      if (i * parts / slices.size() == merged.size()) {
        merged.add(new Slice(slice.firstTime, slice.rowsBefore));
      }
      Slice longer = merged.get(merged.size() - 1);
      longer.totals.add(slice.totals);
      longer.floors.addElements(slice.floors.getElements());
      longer.lastTime = slice.lastTime;
    }
    return merged;
  }

  StrategyTotals total() {
    return merged(1).get(0).totals;
  }

  long firstTime() {
    return slices.get(0).firstTime;
  }

  long lastTime() {
    return slices.get(slices.size() - 1).lastTime;
  }

  /**
   * Whether charts can have a time axis. They cannot if the log has no times, or if outliers leave
   * the middle 90% of the rows with no more than a quarter of the time span.
   */
  boolean suitsTimeAxis() {
    int margin = slices.size() / 20;
    long middleSpan =
        slices.get(slices.size() - 1 - margin).lastTime - slices.get(margin).firstTime;
    return middleSpan > (lastTime() - firstTime()) / 4;
  }

  /** Half the width of the 95% interval on the policy's lead; empty if the log is too short. */
  Optional<Double> margin(Strategy baseline) {
    if (slices.size() < SLICES) {
      return Optional.empty();
    }
    double[] leads =
        merged(BatchMeans.BATCHES).stream()
            .mapToDouble(batch -> batch.totals.leadOver(baseline).exact())
            .toArray();
    return Optional.of(BatchMeans.marginOfSum(leads)).filter(Double::isFinite);
  }

  /** The 95% interval on the policy's lead over a baseline. */
  Optional<Interval> interval(Strategy baseline) {
    double lead = total().leadOver(baseline).exact();
    return margin(baseline).map(margin -> new Interval(lead - margin, lead + margin));
  }
}
