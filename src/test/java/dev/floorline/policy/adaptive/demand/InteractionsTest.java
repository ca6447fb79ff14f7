package dev.floorline.policy.adaptive.demand;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.adaptive.statistics.Observation;
import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Teaches the interactions alone, so that they are all that moves the location and the spread. */
class InteractionsTest {
  private static final Config CONFIG =
      Config.parse(
          """
          policy: {name: adaptive}
          features: {fields: [{category: site}, {category: device}, {category: format}]}
          prices: {max: 100}
          """);

  private static final int VALUES = 4;
  private static final long SALES = 5000;

  private final Random random = new Random(17);
  private final Hyperparameters tuning = Hyperparameters.DEFAULTS;
  private final PriceAxis axis = new PriceAxis(CONFIG.prices(), tuning.basis());
  private final DemandModel model =
      new DemandModel(tuning, new WeightLayout(CONFIG.features(), axis, tuning), axis);
  private final double slope = model.slope();
  private final double firstLocation;
  private final double firstSpread;

  /** The number and the sum of the scores of each site and format, since they have offsets. */
  private final int[][] counts = new int[VALUES][VALUES];

  private final double[][] sums = new double[VALUES][VALUES];

  InteractionsTest() {
    DemandLearner learner = new DemandLearner(model);
    learner.switchPricing(true);
    for (int i = 0; i < 2000; i++) {
      learner.begin(features(i % VALUES, i % VALUES, i % VALUES), Outcome.of(0, true));
    }
    firstLocation = model.predict(features(0, 0, 0)).location();
    firstSpread = model.predict(features(0, 0, 0)).spread();
  }

  private static Features features(int site, int device, int format) {
    return ((FieldSpec) CONFIG.features())
        .encode(Map.of("site", site, "device", device, "format", format), 0);
  }

  /** The mean and the variance that the interactions add to the price score. */
  private double mean(Features features) {
    return slope * (model.predict(features).location() - firstLocation);
  }

  private double variance(Features features) {
    return slope
        * slope
        * (Math.pow(model.predict(features).spread(), 2) - firstSpread * firstSpread);
  }

  private boolean hasOffsets() {
    return variance(features(0, 0, 0)) > 1e-9;
  }

  /** Learns one price score, in which sites and formats interact by this much, up or down. */
  private void learn(double size, long sales) {
    int site = random.nextInt(VALUES);
    int format = random.nextInt(VALUES);
    Features features = features(site, random.nextInt(VALUES), format);
    double score = ((site + format) % 2 == 0 ? size : -size) + random.nextGaussian();
    if (hasOffsets()) {
      counts[site][format]++;
      sums[site][format] += score;
    }
    Observation observation = new Observation(score - mean(features), 1 + variance(features), 0, 0);
    model.interactions.learn(model.find(features), observation, slope, sales);
  }

  @Test
  void twoFieldsThatInteractGetOffsetsWithTheConjugatePosterior() {
    for (int i = 0; i < 1500 && !hasOffsets(); i++) {
      learn(0.5, SALES);
    }
    double prior = variance(features(0, 0, 0));
    assertThat(prior)
        .as("twice the variance of the interaction")
        .isCloseTo(2 * 0.25, withinPercentage(50));

    for (int i = 0; i < 400; i++) {
      learn(0.5, SALES);
    }

    for (int site = 0; site < VALUES; site++) {
      for (int format = 0; format < VALUES; format++) {
        double precision = 1 / prior + counts[site][format];
        Features features = features(site, random.nextInt(VALUES), format);
        assertThat(mean(features)).isCloseTo(sums[site][format] / precision, within(2e-3));
        assertThat(variance(features)).isCloseTo(1 / precision, withinPercentage(1));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 5000", "0.05, 5000", "0.5, 1999"})
  void noOffsetsAppearWithoutAClearInteractionOrInAYoungSegment(double size, long sales) {
    for (int i = 0; i < 15_000; i++) {
      learn(size, sales);
    }

    assertThat(counts[0][0]).as("outcomes with offsets").isZero();
  }

  @Test
  void offsetsAreDroppedOnceTheyHaveFadedAway() {
    for (int i = 0; i < 1500; i++) {
      learn(0.5, SALES);
    }
    assertThat(hasOffsets()).isTrue();

    for (int i = 0; i < 6000; i++) {
      learn(0, SALES);
    }

    assertThat(hasOffsets()).isFalse();
  }
}
