package dev.floorline.backtest.results;

import dev.floorline.report.Interval;
import java.util.Locale;
import java.util.stream.DoubleStream;

/** What the policy and a baseline earned on the rows that have one value of a field. */
final class ValueGain {
  /**
   * A floor changes the revenue of only some rows. With fewer of those than this, a few small gains
   * could pass for a lead before the first lost sale has been seen.
   */
  static final int LEAST_CHANGED_ROWS = 30;

  /** What the interval allows the report to say. */
  enum Finding {
    GAIN,
    LOSS,
    UNCLEAR,
    NO_CHANGE,
    TOO_FEW_ROWS;

    /** The value of {@code finding} in summary.json. */
    String key() {
      return name().toLowerCase(Locale.ROOT);
    }

    String label() {
      return key().replace('_', ' ');
    }
  }

  /** The value's text, which is empty for a missing value. */
  final String value;

  /** The most rows that may have had this value before it was counted. */
  final long missedRows;

  private final double[] leadByBatch = new double[BatchMeans.BATCHES];
  private double baselineRevenue;
  private long rows;
  private long changedRows;

  ValueGain(String value, long missedRows) {
    this.value = value;
    this.missedRows = missedRows;
  }

  void add(int batch, double revenue, double baseline) {
    leadByBatch[batch] += revenue - baseline;
    baselineRevenue += baseline;
    rows++;
    changedRows += revenue == baseline ? 0 : 1;
  }

  void add(ValueGain other) {
    for (int batch = 0; batch < leadByBatch.length; batch++) {
      leadByBatch[batch] += other.leadByBatch[batch];
    }
    baselineRevenue += other.baselineRevenue;
    rows += other.rows;
    changedRows += other.changedRows;
  }

  long rows() {
    return rows;
  }

  double baselineRevenue() {
    return baselineRevenue;
  }

  /** The policy's revenue minus the baseline's. */
  double lead() {
    return DoubleStream.of(leadByBatch).sum();
  }

  /** The lead as a share of the baseline's revenue. It is not finite if that is 0. */
  double gain() {
    return lead() / baselineRevenue;
  }

  /** The 95% interval on the lead, or NaN if there are too few rows. */
  Interval interval() {
    boolean enough = rows >= Timeline.SLICES && changedRows >= LEAST_CHANGED_ROWS;
    double margin = enough ? BatchMeans.marginOfSum(leadByBatch) : Double.NaN;
    return new Interval(lead() - margin, lead() + margin);
  }

  Finding finding() {
    if (changedRows == 0) {
      return Finding.NO_CHANGE;
    }
    Interval lead = interval();
    if (Double.isNaN(lead.low())) {
      return Finding.TOO_FEW_ROWS;
    }
    return lead.low() > 0 ? Finding.GAIN : lead.high() < 0 ? Finding.LOSS : Finding.UNCLEAR;
  }
}
