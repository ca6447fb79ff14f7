package dev.floorline.policy.adaptive.listprice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.policy.PriceRules;
import dev.floorline.policy.adaptive.gain.GrowingEstimator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SurveyTest {
  private static final int FORMATS = 3;

  private final Random random = new Random(13);
  private final Survey survey = new Survey(Math.log(2), PriceRules.none());

  /** Bids have the median 2, and one buyer pays up to 6 for most impressions of the format 1. */
  SurveyTest() {
    for (int i = 0; i < 1800; i++) {
      int format = 1 + random.nextInt(FORMATS);
      double floor = survey.draw(random.nextDouble());
      boolean listed = format == 1 && floor <= 6 && random.nextDouble() < 0.6;
      boolean sold = listed || 2 * Math.exp(0.5 * random.nextGaussian()) >= floor;
      survey.count(GrowingEstimator.context(format), survey.indexOf(floor), sold);
    }
  }

  @Test
  void onlyTheSliceWithAListPriceShowsAClearStepAndThatLiesNearIt() {
    List<Survey.Step> clear =
        survey.findings().get(0).steps().stream().filter(step -> step.evidence() > 3).toList();

    assertThat(clear).extracting(Survey.Step::key).containsExactly(1L);
    assertThat(clear.get(0).logPrice()).isCloseTo(Math.log(6), within(Survey.SPACING / 2));
  }

  @Test
  void aStepIsLikelyOnceItsBayesFactorPassesThePriorOddsAgainstIt() {
    assertThat(new Survey.Step(1, 0, Math.log(0.44)).isLikely()).isTrue();
    assertThat(new Survey.Step(1, 0, Math.log(0.42)).isLikely()).isFalse();
  }

  @Test
  void aFieldsEvidenceIsTheSumOverAllSetsOfSlicesThatMayHaveAStep() {
    Survey.Finding finding = survey.findings().get(0);
    double factor = 0;
    for (int set = 0; set < 1 << FORMATS; set++) {
      double term = 1;
      for (int i = 0; i < FORMATS; i++) {
        term *= (set >> i & 1) == 1 ? 0.7 * Math.exp(finding.steps().get(i).evidence()) : 0.3;
      }
      factor += term;
    }

    double misfit = 0.3 * FORMATS;
    assertThat(finding.evidence()).isCloseTo(Math.log(factor) - misfit, within(1e-3));
  }
}
