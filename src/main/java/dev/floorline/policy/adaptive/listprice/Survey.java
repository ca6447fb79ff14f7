package dev.floorline.policy.adaptive.listprice;

import dev.floorline.policy.PriceRules;
import dev.floorline.policy.adaptive.gain.Context;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.storage.Part;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * An experiment with floors from one row of prices, drawn whatever the features. Each slice's sales
 * then trace its demand, in which a list price is a step.
 */
final class Survey {
  private static final int PRICES = 24;

  /** The distance between two prices, and from the first up to the median bid, in log price. */
  static final double SPACING = 0.15;

  private static final double UNDER_MEDIAN = 0.9;

  /** A slice is fitted from this many trials on, and at most this many slices are counted. */
  private static final int LEAST_TRIALS = 24;

  static final int MOST_SLICES = 96;

  /** The prior chance that a slice has a step, if the slices of its field can have them. */
  private static final double STEP_CHANCE = 0.7;

  /** What a step adds to a slice's evidence only because smooth demand is never quite the model. */
  private static final double MISFIT = 0.3;

  /** A step in one slice's demand, at this log price. */
  record Step(long key, double logPrice, double evidence) {
    /** Whether the step is more likely than not, given that its field has steps. */
    boolean isLikely() {
      return evidence > PortableMath.log((1 - STEP_CHANCE) / STEP_CHANCE);
    }

    /** The log of the Bayes factor for "this slice may have a step" against "it has none". */
    private double evidenceForField() {
      double limited = Math.min(evidence, 30);
      return evidence
          - limited
          - MISFIT
          + PortableMath.log(1 - STEP_CHANCE + STEP_CHANCE * PortableMath.exp(limited));
    }
  }

  /** The steps in the slices of one field, and the log of their Bayes factor. */
  record Finding(int field, List<Step> steps, double evidence) {}

  private static final class Sales {
    private final int field;
    private final char[] trials = new char[PRICES];
    private final char[] sales = new char[PRICES];

    private Sales(int field) {
      this.field = field;
    }
  }

  private final double logMedian;
  private final double[] prices = new double[PRICES];
  private final Map<Long, Sales> bySlice = new TreeMap<>();

  /** The outcomes counted so far. */
  private int trials;

  /** The other outcomes since the last of those. */
  private int others;

  /** A survey around this log of the usual median bid. */
  Survey(double logMedian, PriceRules rules) {
    this.logMedian = logMedian;
    for (int i = 0; i < PRICES; i++) {
      double price = PortableMath.exp(logPrice(i));
      // A price that the limits or the tick would move far is left out.
      boolean fits = Math.abs(rules.snap(price) / price - 1) < SPACING / 4;
      prices[i] = fits && rules.snap(price) > rules.snap(0) ? rules.snap(price) : Double.NaN;
    }
  }

  private double logPrice(double index) {
    return logMedian - UNDER_MEDIAN + index * SPACING;
  }

  int trials() {
    return trials;
  }

  /** A price for a uniform number from 0 to 1, or NaN for none. */
  double draw(double uniform) {
    return prices[(int) (uniform * PRICES)];
  }

  /** The place of a floor among the survey's prices, or -1. */
  int indexOf(double floor) {
    for (int i = 0; i < PRICES; i++) {
      if (prices[i] == floor) {
        return i;
      }
    }
    return -1;
  }

  /** Counts an outcome that is no trial, and returns how many such have come in a row. */
  int countOther() {
    return ++others;
  }

  void count(Context context, int index, boolean sold) {
    trials++;
    others = 0;
    for (int i = 0; i < context.size(); i++) {
      Sales slice = bySlice.get(context.key(i));
      if (slice == null && bySlice.size() < MOST_SLICES) {
        slice = new Sales(context.field(i));
        bySlice.put(context.key(i), slice);
      }
      if (slice != null) {
        slice.trials[index]++;
        slice.sales[index] += (char) (sold ? 1 : 0);
      }
    }
  }

  /**
   * What the slices of each field show, with the whole segment as a field of its own, best first.
   */
  List<Finding> findings() {
    Map<Integer, List<Step>> byField = new TreeMap<>();
    bySlice.forEach(
        (key, slice) -> {
          if (String.valueOf(slice.trials).chars().sum() >= LEAST_TRIALS) {
            StepFit fit = StepFit.of(slice.trials, slice.sales);
            Step step = new Step(key, logPrice(fit.last() + 0.5), fit.evidence());
            byField.computeIfAbsent(slice.field, field -> new ArrayList<>()).add(step);
          }
        });
    List<Finding> findings = new ArrayList<>();
    byField.forEach(
        (field, steps) -> {
          double evidence = steps.stream().mapToDouble(Step::evidenceForField).sum();
          findings.add(new Finding(field, steps, evidence));
        });
    findings.sort(Comparator.comparingDouble(finding -> -finding.evidence));
    return findings;
  }

  int heapBytes() {
    return 320 + 220 * bySlice.size();
  }

  void write(ByteBuffer out) {
    out.putDouble(logMedian).putInt(trials).putInt(others).put((byte) bySlice.size());
    bySlice.forEach(
        (key, slice) -> {
          out.putLong(key).put((byte) slice.field);
          for (int i = 0; i < PRICES; i++) {
            out.putChar(slice.trials[i]).putChar(slice.sales[i]);
          }
        });
  }

  static Survey read(ByteBuffer in, PriceRules rules) {
    Survey survey = new Survey(in.getDouble(), rules);
    survey.trials = Part.count(in.getInt(), Character.MAX_VALUE, "trials in a survey");
    survey.others = in.getInt();
    for (int left = Part.count(in.get(), MOST_SLICES, "slices in a survey"); left > 0; left--) {
      long key = in.getLong();
      Sales slice = new Sales(in.get());
      for (int i = 0; i < PRICES; i++) {
        slice.trials[i] = in.getChar();
        slice.sales[i] = in.getChar();
      }
      survey.bySlice.put(key, slice);
    }
    return survey;
  }
}
