package dev.floorline.policy.adaptive.listprice;

import java.util.ArrayList;
import java.util.List;

/**
 * Page's statistic by its definition, as an oracle: it tries every time at which a change began.
 */
final class PagesStatistic {
  private final List<Double> ratios = new ArrayList<>();

  /** Adds an outcome whose chance of a sale is {@code usual} before the change. */
  void add(boolean sold, double usual, double changed) {
    ratios.add(sold ? changed / usual : (1 - changed) / (1 - usual));
  }

  /** The largest log-likelihood ratio of the outcomes from any one on. */
  double value() {
    double largest = 0;
    double sum = 0;
    for (int start = ratios.size() - 1; start >= 0; start--) {
      sum += Math.log(ratios.get(start));
      largest = Math.max(largest, sum);
    }
    return largest;
  }
}
