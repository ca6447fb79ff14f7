package dev.floorline.uplift.data;

import dev.floorline.report.Interval;
import dev.floorline.uplift.data.GroupTotals.Moments;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.hipparchus.distribution.continuous.NormalDistribution;

/**
 * The ratio of two groups' revenue per impression, with a normal interval on its log (the delta
 * method).
 *
 * <p>With heavy-tailed prices, a small group usually holds none of the rare high ones. Its mean and
 * its variance are then both too low, and the usual interval shows a gain that is not there. Floors
 * do little to the highest prices, so the variance takes those from both groups together, and only
 * the rest from each group alone.
 *
 * @param logRatio NaN unless both groups earned something
 * @param error its standard error
 */
public record Estimate(double logRatio, double error) {
  /** The shared tail is as large as it can be while the smaller group expects this many in it. */
  private static final double TAIL_COUNT = 100;

  /** With fewer sales than this in a group, a normal interval cannot be trusted. */
  public static final int LEAST_SALES = 30;

  private static final NormalDistribution NORMAL = new NormalDistribution();

  /** {@code designEffect} multiplies the variance; see {@link Clusters}. */
  public static Estimate of(Groups groups, double designEffect) {
    GroupTotals policy = groups.policy();
    GroupTotals control = groups.control();
    if (!(policy.revenue() > 0 && control.revenue() > 0)) {
      return new Estimate(Double.NaN, Double.NaN);
    }
    TreeMap<Integer, Moments> pooled = new TreeMap<>(policy.bins);
    control.bins.forEach((bin, moments) -> pooled.merge(bin, moments, Moments::plus));
    double all = (double) groups.impressions();
    double mostInTail =
        TAIL_COUNT * all / (double) Math.min(policy.impressions(), control.impressions());
    Moments tail = Moments.NONE;
    int firstBin = Integer.MAX_VALUE;
    for (Map.Entry<Integer, Moments> bin : pooled.descendingMap().entrySet()) {
      if (tail.count() + bin.getValue().count() > mostInTail) {
        break;
      }
      tail = tail.plus(bin.getValue());
      firstBin = bin.getKey();
    }
    double variance = 0;
    for (GroupTotals group : List.of(policy, control)) {
      double part = group.weight() / (policy.weight() + control.weight());
      Moments moments = Moments.of(group.bins.headMap(firstBin)).plus(tail.times(part));
      variance += Math.max(0, group.squaredDeviations(moments)) / (moments.sum() * moments.sum());
    }
    return new Estimate(
        Math.log(policy.revenuePerImpression() / control.revenuePerImpression()),
        Math.sqrt(designEffect * variance));
  }

  /** Whether both groups have enough sales for an interval to hold. */
  public static boolean hasEnoughSales(Groups groups) {
    return Math.min(groups.policy().sales(), groups.control().sales()) >= LEAST_SALES;
  }

  /** 0.06 if the policy earned 6% more per impression. */
  public double uplift() {
    return Math.expm1(logRatio);
  }

  /** An interval such that this many of them all hold with a chance of 95% (Bonferroni's rule). */
  public Interval interval(int comparisons) {
    double reach = NORMAL.inverseCumulativeProbability(1 - 0.025 / comparisons) * error;
    return new Interval(Math.expm1(logRatio - reach), Math.expm1(logRatio + reach));
  }

  /** How many times the present traffic finds a true uplift of this size four times in five. */
  public double trafficToFind(double uplift) {
    double deviations =
        NORMAL.inverseCumulativeProbability(0.975) + NORMAL.inverseCumulativeProbability(0.8);
    return Math.pow(deviations * error / Math.log1p(uplift), 2);
  }
}
