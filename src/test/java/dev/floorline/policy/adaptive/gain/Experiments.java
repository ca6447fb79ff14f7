package dev.floorline.policy.adaptive.gain;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.features.ReadyVector;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Impressions and random floors for tests of the estimator. */
final class Experiments {
  static final double SPREAD = 0.6;
  static final Conditions PLAIN = Conditions.of(SPREAD, 0);

  /** An impression that belongs to the whole segment alone. */
  static final Features NO_SLICES = ReadyVector.of(new double[] {0});

  private static final FieldSpec SITE_AND_FORMAT = fields("{category: site}, {category: format}");

  private Experiments() {}

  static FieldSpec fields(String fields) {
    String yaml = "{policy: {name: adaptive}, features: {fields: [%s]}, prices: {max: 100}}";
    return (FieldSpec) Config.parse(yaml.formatted(fields)).features();
  }

  static Features impression(int site, int format) {
    return SITE_AND_FORMAT.encode(Map.of("site", site, "format", format), 0);
  }

  /** With this chance a relative floor from −3 to 2, and otherwise the lowest floor. */
  static double floor(Random random, double chance) {
    return random.nextDouble() < chance ? random.nextDouble(-3, 2) : Double.NaN;
  }

  /** A gain that peaks with this height at the relative floor −0.5. */
  static double hill(double relativeFloor, double height) {
    return Double.isNaN(relativeFloor)
        ? 0
        : height * Math.exp(-Math.pow(relativeFloor + 0.5, 2) / 2);
  }

  static Gains gains(GainEstimator estimator, Features features) {
    return estimator.gains(estimator.find(features), PLAIN);
  }

  /** The slices that have a curve of their own. */
  static List<SliceSummary> separated(GainEstimator estimator) {
    return estimator.summaries().filter(slice -> slice.field() >= 0 && !slice.pooled()).toList();
  }
}
