package dev.floorline.report;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/** An axis fitted to data: where a value lies along it, and where its labels go. */
record Scale(boolean log, double low, double high, List<Tick> ticks) {
  private static final int MAX_STEPS = 6;

  record Tick(double value, String label) {}

  /** Fits an axis. With {@code roundEnds} it starts and ends on a label. */
  static Scale fit(Axis axis, DoubleStream data, boolean roundEnds) {
    DoubleSummaryStatistics range =
        DoubleStream.concat(data, DoubleStream.of(axis.low(), axis.high()))
            .filter(axis::shows)
            .summaryStatistics();
    double low = range.getCount() == 0 ? 1 : range.getMin();
    double high = range.getCount() == 0 ? 1 : range.getMax();
    return switch (axis.kind()) {
      case LINEAR -> linear(low, high, roundEnds, false);
      case PERCENT -> linear(low, high, roundEnds, true);
      case LOG -> low == high ? log(low / 2, high * 2, roundEnds) : log(low, high, roundEnds);
      case TIME -> low == high ? time(low - 1000, high + 1000) : time(low, high);
    };
  }

  private static Scale time(double low, double high) {
    return new Scale(false, low, high, TimeTicks.between((long) low, (long) high));
  }

  private static Scale linear(double least, double most, boolean roundEnds, boolean percent) {
    boolean flat = most - least <= 1e-6 * Math.abs(most) + 1e-300;
    double margin = Math.abs(most) < 1e-290 ? 1 : Math.abs(most) / 2;
    double low = flat && least != 0 ? least - margin : least;
    double high = flat ? most + margin : most;
    double step = roundStep((high - low) / MAX_STEPS);
    if (roundEnds) {
      low = Math.floor(low / step + 1e-9) * step;
      high = Math.ceil(high / step - 1e-9) * step;
    }
    List<Tick> ticks = new ArrayList<>();
    for (long i = (long) Math.ceil(low / step - 1e-9); i <= high / step + 1e-9; i++) {
      double value = i * step;
      ticks.add(
          new Tick(value, percent ? Numbers.compact(100 * value) + "%" : Numbers.compact(value)));
    }
    return new Scale(false, low, high, ticks);
  }

  /** The least of 1, 2 or 5 times a power of ten that is no smaller than {@code least}. */
  private static double roundStep(double least) {
    double power = Math.pow(10, Math.floor(Math.log10(least)));
    return DoubleStream.of(1, 2, 5, 10).map(m -> m * power).filter(s -> s >= least).min().orElse(1);
  }

  private static Scale log(double least, double most, boolean roundEnds) {
    double decades = Math.log10(most) - Math.log10(least);
    int stride = (int) Math.ceil(decades / (MAX_STEPS + 1));
    List<Integer> multiples = decades <= 2 ? List.of(1, 2, 5) : List.of(1);
    List<Double> candidates = new ArrayList<>();
    int last = (int) Math.ceil(Math.log10(most)) + stride;
    for (int e = (int) Math.floor(Math.log10(least)); e < last; e += Math.max(1, stride)) {
      for (int multiple : multiples) {
        candidates.add(multiple * Math.pow(10, e));
      }
    }
    boolean round = roundEnds || decades < 1;
    double low =
        round ? candidates.stream().filter(m -> m <= least).reduce(least, (a, b) -> b) : least;
    double high =
        round ? candidates.stream().filter(m -> m >= most).findFirst().orElse(most) : most;
    List<Tick> ticks =
        candidates.stream()
            .filter(value -> value >= low && value <= high)
            .map(value -> new Tick(value, Numbers.compact(value)))
            .toList();
    return new Scale(true, low, high, ticks);
  }

  /**
   * A value's position, from 0 at the low end to 1 at the high end. Values beyond an end are
   * clamped to it.
   */
  double position(double value) {
    double within = Math.max(low, Math.min(high, value));
    return log ? Math.log(within / low) / Math.log(high / low) : (within - low) / (high - low);
  }
}
