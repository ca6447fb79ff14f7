package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Experiments.PLAIN;
import static dev.floorline.policy.adaptive.gain.Experiments.SPREAD;
import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlicesTest {
  private static final FieldSpec SITE = Experiments.fields("{category: site}");

  private final GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);

  private static Features site(Object name) {
    return SITE.encode(Map.of("site", name), 0);
  }

  private void learn(int count, IntFunction<Features> features) {
    for (int i = 0; i < count; i++) {
      estimator.learn(estimator.admit(features.apply(i)), PLAIN, Double.NaN, 1, 1);
    }
  }

  /** The labels of an impression's slices, other than the whole segment. */
  private List<String> labels(Features features) {
    Context context = estimator.find(features);
    return IntStream.range(1, context.size())
        .mapToObj(i -> summary(context.key(i)).label())
        .toList();
  }

  private SliceSummary summary(long key) {
    return estimator.summaries().filter(slice -> slice.key() == key).findFirst().orElseThrow();
  }

  @Test
  void aValueGetsASliceWithItsThirtySecondOutcomeAndNotByBeingLookedUp() {
    learn(31, i -> site("news"));
    for (int i = 0; i < 100; i++) {
      assertThat(labels(site("news"))).isEmpty();
    }

    learn(1, i -> site("news"));

    assertThat(labels(site("news"))).containsExactly("news");
  }

  @Test
  void rareValuesShareASliceAndEachSliceKnowsItsShare() {
    learn(10_000, i -> site(i % 10 == 0 ? "news" : i % 10 < 4 ? "sport" : "blog" + i));

    assertThat(labels(site("unseen"))).containsExactly("(others)");
    assertThat(estimator.summaries())
        .extracting(SliceSummary::label)
        .containsExactlyInAnyOrder("", "news", "sport", "(others)");
    Map.of("news", 0.1, "sport", 0.3, "unseen", 0.6)
        .forEach(
            (name, share) ->
                assertThat(summary(estimator.find(site(name)).key(1)).share())
                    .isCloseTo(share, within(0.02)));
  }

  @ParameterizedTest
  @CsvSource({
    "-5, lowest", "24, lowest", "26, second", "49, second",
    "51, third", "74, third", "76, highest", "100, highest"
  })
  void aNumberBelongsToAQuarterOfItsRange(double number, String quarter) {
    FieldSpec spec = Experiments.fields("{number: seen, range: [0, 100]}");
    learn(404, i -> spec.encode(Map.of("seen", i % 101), 0));

    assertThat(labels(spec.encode(Map.of("seen", number), 0)))
        .containsExactly("(" + quarter + " quarter)");
  }

  @Test
  void aSetBelongsToOneSliceOfItsCommonMembers() {
    FieldSpec spec = Experiments.fields("{set: tags}");
    IntFunction<Features> tags =
        i -> spec.encode(Map.of("tags", List.of(i % 2 == 0 ? "cars" : "golf", "tag" + i)), 0);
    learn(300, tags);

    for (int i = 1000; i < 1020; i += 2) {
      assertThat(labels(tags.apply(i))).containsExactly("cars");
    }
    assertThat(labels(spec.encode(Map.of("tags", List.of("cars", "golf")), 0))).hasSize(1);
    assertThat(labels(spec.encode(Map.of("tags", List.of("new", "newer")), 0)))
        .containsExactly("(others)");
  }

  @Test
  void aFullTableMakesRoomOnceOneOfItsValuesHasBecomeRare() {
    learn(30_000, i -> site(i % 120));
    assertThat(estimator.summaries()).hasSize(1 + Slices.MOST);
    learn(1000, i -> site("new"));
    assertThat(labels(site("new"))).containsExactly("(others)");

    learn(20_000, i -> site("new"));

    assertThat(labels(site("new"))).containsExactly("new");
  }
}
