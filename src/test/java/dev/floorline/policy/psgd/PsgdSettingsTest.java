package dev.floorline.policy.psgd;

import static dev.floorline.policy.psgd.Samples.ONE;
import static dev.floorline.policy.psgd.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PsgdSettingsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          name: psgd                 | min: 0           | noise normal 1, link identity, unit 1
          name: psgd                 | min: 0, max: 400 | noise normal 1, link identity, unit 1
          name: psgd                 | min: 1, max: 400 | noise normal 0.8, link exp, unit 20
          name: psgd, unit: 2        | min: 1, max: 400 | noise normal 1, link identity, unit 2
          name: psgd, link: identity | min: 1, max: 400 | noise normal 1, link identity, unit 1
          name: psgd, link: exp      | min: 1, max: 400 | noise normal 0.8, link exp, unit 1
          name: psgd                 | min: 4, max: 4   | noise normal 0.05, link exp, unit 4
          """)
  void defaultsComeFromThePriceRangeUnlessLinkOrUnitIsGiven(
      String keys, String prices, String description) {
    assertThat(policy(keys, "dimension: 1", prices).describe())
        .isEqualTo(description + ", dimension 1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          link: exp, noise: {family: laplace, scale: 1} | 3   | min: 0      | no finite best price
          link: logistic, unit: 5                       | 3   | min: 5      | no buyer pays
          link: logistic, unit: 5                       | 3   | fallback: 6 | no buyer pays
          link: exp, radius: 1000                       | 3   | min: 0      | prices overflow
          link: exp, noise: {scale: 50}                 | 3   | min: 0      | prices overflow
          noise: {scale: 1e-200}                        | 3   | min: 0      | noise.scale
          radius: 1e200                                 | 3   | min: 0      | radius
          radius: 5                                     | 513 | min: 0      | at most 512
          """)
  void settingsThatCannotWorkAreRefusedWithTheCause(
      String keys, int dimension, String prices, String cause) {
    assertThatThrownBy(() -> policy("name: psgd-cov, " + keys, "dimension: " + dimension, prices))
        .hasMessageContaining(cause);
  }

  @Test
  void theFirstImpressionIsPricedLikeAnyOther() {
    assertThat(policy("name: psgd-cov", 1).newModel().offer(ONE, 0).price())
        .isCloseTo(0.751791524694, within(1e-10));
  }

  @Test
  void aHeavyTailUnderTheExpLinkGetsHalfTheDefaultScale() {
    assertThat(policy("name: psgd, link: exp, noise: {family: laplace}", 1).describe())
        .startsWith("noise laplace 0.4,");
  }

  @Test
  void aFallbackRaisesTheFloor() {
    Model model =
        policy("name: psgd, noise: {family: uniform, scale: 10}", "dimension: 1", "fallback: 4")
            .newModel();
    assertThat(model.offer(ONE, 0).price()).isCloseTo(7, within(1e-9));
    assertThat(model.offer(ONE, 0).saleProbability()).isCloseTo(0.15, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"NaN, 7, 4.45", "4, 7, 4.45", "0, 5, 1.25", "8, 9, 8.05", "30, 30, 30"})
  void anImpressionsOwnFallbackReplacesTheConfiguredOne(double own, double floor, double revenue) {
    Model model =
        policy("name: psgd, noise: {family: uniform, scale: 10}", "dimension: 1", "fallback: 4")
            .newModel();
    assertThat(model.offer(ONE, own, 0).price()).isCloseTo(floor, within(1e-9));
    assertThat(model.offer(ONE, own, 0).expectedRevenue()).isCloseTo(revenue, within(1e-9));
  }

  @Test
  void aFallbackThatNoBuyerReachesGivesTheHighestFloor() {
    Model model =
        policy("name: psgd, link: logistic, unit: 5", "dimension: 1", "tick: 0.1").newModel();
    assertThat(model.offer(ONE, 6, 0).price()).isEqualTo(4.9);
  }

  @Test
  void curvatureDefaultsToTheInverseSquareOfTheScale() {
    Model model = policy("name: psgd-cov, noise: {scale: 0.5}, step_scale: 100", 1).newModel();
    model.learn(ONE, Outcome.of(1, true));
    assertThat(model.stepSize()).isCloseTo(6 / (4.0 * (1 + 1)), within(1e-9));
  }

  @Test
  void byDefaultTheStepStopsShrinking() {
    Model model = policy("name: psgd-cov", 1).newModel();
    for (int t = 0; t < 2000; t++) {
      model.learn(ONE, Outcome.of(1, t % 2 == 0));
    }
    assertThat(model.stepSize()).isEqualTo(0.02);
  }
}
