package dev.floorline.policy.adaptive.demand;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.policy.Influence;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.adaptive.ReleasedModelsTest;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/**
 * The release that hashed text verbatim wrote the fixture, from 8,000 outcomes with one feature
 * each. Besides the texts of the CSV file, it saw "false" and "y " with low bids, a third as often
 * as "FALSE" and "y".
 */
class Version1KeysTest {
  private static final Config CONFIG =
      Config.parse(
          """
          policy: {name: adaptive}
          prices: {min: 0.1, max: 20}
          features:
            fields:
              - {category: site}
              - {category: [w, h]}
              - {set: tags}
              - {category: n}
              - {number: n, range: [0, 9]}
          """);

  private final Model model;

  Version1KeysTest() throws IOException {
    model = CONFIG.policy().load(ReleasedModelsTest.parts("adaptive-v1-spellings"));
  }

  private static Features features(String name, String text) {
    return ((FieldSpec) CONFIG.features()).encode(Map.of(name, text), 0);
  }

  /** The release that wrote the fixture gave these chances. */
  @ParameterizedTest
  @CsvFileSource(resources = "/fixtures/adaptive-v1-spellings.csv", numLinesToSkip = 1)
  void aTextKeepsItsDemand(String name, String text, double price, double chance) {
    Model storedAgain = CONFIG.policy().load(model.save(model.parts()));

    assertThat(model.saleProbability(features(name, text), price))
        .isCloseTo(chance, within(0.04))
        .isEqualTo(storedAgain.saleProbability(features(name, text), price));
  }

  @Test
  void eachValueIsListedOnceInCanonicalTextAndGoesOnLearning() {
    model.learn(features("site", "True"), Outcome.of(5, true));

    assertThat(model.strongest(100))
        .map(Influence::feature)
        .containsOnlyOnce(
            "site=y",
            "site=true",
            "site=false",
            "site=café",
            "w*h=728*",
            "w*h=a*b*",
            "tags=q",
            "n=1.5")
        .doesNotContain("site=True", "site=FALSE", "site=y ", "tags='q'");
  }
}
