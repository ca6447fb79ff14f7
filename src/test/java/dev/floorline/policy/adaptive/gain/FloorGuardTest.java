package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Experiments.NO_SLICES;
import static dev.floorline.policy.adaptive.gain.Experiments.PLAIN;
import static dev.floorline.policy.adaptive.gain.Experiments.SPREAD;
import static dev.floorline.policy.adaptive.gain.Experiments.hill;
import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import dev.floorline.policy.adaptive.tuning.Constants;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Counts the guard's draws, and compares their shares with the limits that it states. */
class FloorGuardTest {
  private static final AuctionHyperparameters NO_CHECKS =
      Constants.with(Map.of("checkShare", 0.0)).auction();
  private static final int DRAWS = 100_000;

  private final Random random = new Random(9);
  private final GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);

  /** The gains after this many outcomes, in which floors gain this function of themselves. */
  private Gains after(int count, DoubleUnaryOperator gain) {
    for (int i = 0; i < count; i++) {
      double u = Experiments.floor(random, 0.6);
      double reward =
          1 + (Double.isNaN(u) ? 0 : gain.applyAsDouble(u)) + random.nextGaussian(0, 0.1);
      estimator.learn(estimator.admit(NO_SLICES), PLAIN, u, reward, 1);
    }
    return Experiments.gains(estimator, NO_SLICES);
  }

  /** The relative floors among many draws. The other draws gave the lowest floor. */
  private double[] floors(AuctionHyperparameters tuning, Gains gains) {
    FloorGuard guard = new FloorGuard(tuning);
    return random
        .longs(DRAWS)
        .mapToDouble(bits -> guard.draw(gains, 1, bits))
        .filter(u -> !Double.isNaN(u))
        .toArray();
  }

  /** Allows four standard errors. */
  private static void assertShare(int count, double share) {
    assertThat((double) count / DRAWS).isCloseTo(share, within(4 * Math.sqrt(share / DRAWS)));
  }

  /** No gain is ever shown, no floor is watched, and every draw from the posterior asks for one. */
  private static AuctionHyperparameters onlyTrials(double trialCost) {
    return Constants.with(
            Map.of(
                "proofDeviations", 1e9,
                "leastGain", -10.0,
                "firstShare", 0.0,
                "lastingShare", 0.0,
                "trialCost", trialCost))
        .auction();
  }

  @Test
  void underASmallGainTheLowestFloorKeepsTheLastingShare() {
    Gains gains = after(10_000, u -> hill(u, 0.04));

    assertShare(DRAWS - floors(NO_CHECKS, gains).length, DEFAULTS.lastingShare());
  }

  @Test
  void aYoungSegmentKeepsTheLowestFloorForAFurtherShare() {
    Gains gains = after(10_000, u -> hill(u, 0.04));

    assertShare(DRAWS - floors(DEFAULTS, gains).length, 0.03 + 0.02 / 1.25);
  }

  @Test
  void underALargeGainTheLowestFloorCostsTheLastingCost() {
    Gains gains = after(10_000, u -> hill(u, 0.3));
    double gain = gains.mean(gains.bestFloor());

    double[] floors = floors(NO_CHECKS, gains);

    assertShare(DRAWS - floors.length, DEFAULTS.lastingCost() * (gains.lowestReward + gain) / gain);
    assertThat(Arrays.stream(floors).average().orElseThrow()).isCloseTo(-0.5, within(0.1));
  }

  @ParameterizedTest
  @CsvSource({"2000, 0.2", "12000, 0.2", "12000, 0.03"})
  void whereEveryFloorLosesOnlyTheWatchedFloorIsPosted(int age, double loss) {
    Gains gains = after(age, u -> -loss);
    double watched = -DEFAULTS.watchedFloor();
    double affordable = DEFAULTS.lastingCost() * gains.lowestReward / -gains.mean(watched);
    double first =
        DEFAULTS.firstShare() * Math.pow(DEFAULTS.trialBids() / (DEFAULTS.trialBids() + age), 2);

    double[] floors = floors(DEFAULTS, gains);

    assertShare(floors.length, Math.min(DEFAULTS.lastingShare(), affordable) + first);
    Arrays.sort(floors);
    assertThat(floors[0]).isCloseTo(watched - DEFAULTS.floorJitter(), within(0.005));
    assertThat(floors[floors.length - 1])
        .isCloseTo(watched + DEFAULTS.floorJitter(), within(0.005));
  }

  @Test
  void cheapTrialsTakeAShareThatFallsWithAge() {
    Gains gains = after((int) DEFAULTS.trialShareBids(), u -> 0);

    assertShare(floors(onlyTrials(1e9), gains).length, DEFAULTS.trialShare() / 2);
  }

  @Test
  void costlyTrialsPutTheirBudgetAtRiskAndNoMore() {
    Gains gains = after((int) DEFAULTS.trialBids(), u -> -0.1);

    double[] floors = floors(onlyTrials(DEFAULTS.trialCost()), gains);

    double risk = Arrays.stream(floors).map(u -> gains.deviation(u) - gains.mean(u)).sum() / DRAWS;
    double budget = (DEFAULTS.lastingCost() + DEFAULTS.trialCost() / 2) * gains.lowestReward;
    assertThat(risk).isCloseTo(budget, withinPercentage(4));
  }

  @Test
  void aGainNeedsMoreProofWhereBidsAreRare() {
    Gains gains = after(1000, u -> hill(u, 0.1));
    double best = gains.bestFloor();
    double score =
        (gains.mean(best) - DEFAULTS.leastGain() * gains.lowestReward) / gains.deviation(best);
    FloorGuard guard =
        new FloorGuard(Constants.with(Map.of("proofDeviations", score - 0.75)).auction());

    // Half of the further 1.5 standard deviations are asked for at the chance 0.5.
    assertThat(guard.isShown(gains, 0.51)).isTrue();
    assertThat(guard.isShown(gains, 0.49)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"0.2, 1", "-2, -1.2"})
  void floorsStayWithinTheirLimitsAndGatherAtTheOneNearestToThePeak(double least, double most) {
    after(5000, u -> hill(u, 0.3));
    Gains gains =
        estimator.gains(estimator.find(NO_SLICES), new Conditions(SPREAD, 0, least, most, 0));

    double[] floors = floors(DEFAULTS, gains);

    Arrays.sort(floors);
    assertThat(floors[0]).isGreaterThanOrEqualTo(least);
    assertThat(floors[floors.length - 1]).isLessThanOrEqualTo(most);
    assertThat(floors[floors.length / 2]).isCloseTo(least > 0 ? least : most, within(0.02));
  }

  @Test
  void theDrawsBehindTheFloorsHaveThePosteriorsMeanAndAShareOfItsDeviation() {
    Gains gains = after(300, u -> hill(u, 0.1));

    double[] errors =
        random
            .longs(20_000)
            .mapToDouble(bits -> gains.gain(gains.draw(bits, 0.5), -0.5) - gains.mean(-0.5))
            .toArray();

    double deviation = 0.5 * gains.deviation(-0.5);
    assertThat(Arrays.stream(errors).average().orElseThrow())
        .isCloseTo(0, within(0.15 * deviation));
    assertThat(Math.sqrt(Arrays.stream(errors).map(e -> e * e).average().orElseThrow()))
        .isCloseTo(deviation, withinPercentage(8));
  }
}
