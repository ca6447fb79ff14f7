package dev.floorline.backtest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class LeakTest {
  private static final String YAML =
      """
      policy: {name: adaptive}
      features: {fields: [{category: noise}, %s]}
      prices: {min: 0, max: 30}
      log: {missing_value: no-bid, %s}
      """;
  private static final String POSTED = "value: top";
  private static final String SECOND_PRICE = "value: top, second_bid: second";

  /** Gives a row's top bid, which is 0 for no bid, and its columns {@code a} and {@code b}. */
  private interface Market {
    Row next(Random random);
  }

  private record Row(double top, Object a, Object b) {}

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {POSTED, SECOND_PRICE})
  void aNoisyCopyAndABucketOfTheBidAreNamed(String log) throws IOException {
    BacktestRun run =
        run(
            YAML.formatted("{number: a, range: [0.05, 20], log: true}, {category: b}", log),
            random -> {
              double top = logNormal(random, 0.8);
              return new Row(top, top * logNormal(random, 0.1), Math.round(Math.log(top) / 0.8));
            });

    assertThat(leaks(run)).containsExactly("field a predicts_bid", "field b predicts_bid");
    assertThat(run.summary("/field_importance/0/field").asText()).isEqualTo("a");
    String warning = run.summary("/verdict/1").asText();
    assertThat(warning)
        .startsWith("This may be too good to be true: the field 'a' alone predicts the top bid")
        .endsWith("remove it from features.fields and run again.");
    assertThat(run.cli().out().lines().toList().get(1).strip()).isEqualTo(warning);
    assertThat(run.text("report.html")).contains("class=\"warning\">This may be too good");
  }

  @ParameterizedTest
  @ValueSource(strings = {POSTED, SECOND_PRICE})
  void aWinnerWithNearlyFixedPricesIsNamedAsAFieldAndAsTheSegment(String log) throws IOException {
    BacktestRun run =
        run(
            YAML.formatted("{category: a}", log + ", segment: b"),
            random -> {
              int buyer = random.nextInt(6);
              return new Row(Math.pow(1.5, buyer) * logNormal(random, 0.03), buyer, buyer);
            });

    assertThat(leaks(run)).containsExactly("field a predicts_bid", "segment b predicts_bid");
    assertThat(run.cli().out()).contains("the segment column 'b'", "change log.segment");
  }

  @ParameterizedTest
  @ValueSource(strings = {POSTED, SECOND_PRICE})
  void aFieldAndASegmentThatAreEmptyWithoutABidAreNamed(String log) throws IOException {
    BacktestRun run =
        run(
            YAML.formatted("{category: a}", log + ", segment: b"),
            random ->
                random.nextInt(3) == 0
                    ? new Row(0, "", "")
                    : new Row(logNormal(random, 0.8), random.nextInt(), random.nextInt(3)));

    assertThat(leaks(run))
        .containsExactly("field a predicts_any_bid", "segment b predicts_any_bid");
  }

  @Test
  void aFieldThatTellsWhetherTheLoggedFloorSoldIsNamed() throws IOException {
    BacktestRun run =
        run(
            YAML.formatted("{category: a}", "floor: floor, sold: b")
                .replace("missing_value: no-bid, ", ""),
            random ->
                random.nextBoolean() ? new Row(0, "0x0", false) : new Row(1, "300x250", true));

    assertThat(leaks(run)).containsExactly("field a predicts_sale");
  }

  @Test
  void fieldsThatLeakOnlyTogetherAreCaughtByTheLead() throws IOException {
    BacktestRun run =
        run(
            YAML.formatted(
                "{number: a, range: [0.1, 10], log: true}, {number: b, range: [0.1, 10], log: true}",
                POSTED),
            random -> {
              double a = logNormal(random, 0.6);
              double b = logNormal(random, 0.45);
              return new Row(a * b, a, b);
            });

    assertThat(leaks(run)).containsExactly("field a lead");
  }

  @Test
  void anAppraisalOfLotsOfVeryDifferentSizesIsNoLeak() throws IOException {
    BacktestRun run =
        run(
            YAML.formatted("{number: a, range: [0.001, 30], log: true}", SECOND_PRICE),
            random -> {
              double appraisal = 0.1 * logNormal(random, 1.5);
              return new Row(appraisal * logNormal(random, 0.6), appraisal, "");
            });

    assertThat(leaks(run)).isEmpty();
    assertThat(run.summary("/field_importance/0/field").asText()).isEqualTo("a");
  }

  @Test
  void theExampleLogRaisesNoWarningAndItsLeadingFieldsAreAskedAbout() throws IOException {
    BacktestRun run = example(1);

    assertThat(run.summary("/verdict_warnings")).isEmpty();
    assertThat(run.text("report.html"))
        .containsPattern("Are \\S+format\\S+ and \\S+site\\S+ known before");
  }

  @Test
  void aLogLongerThanTheSampleGivesTheSameImportanceAtAnyParallelism() throws IOException {
    assertThat(example(3).summary("/field_importance"))
        .hasSize(6)
        .isEqualTo(example(1).summary("/field_importance"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "psgd", "psgd-cov"})
  void importanceIsTheMeanChangeOfTheFloor(String policy) throws IOException {
    String settings =
        policy.equals("adaptive")
            ? ""
            : ", link: exp, noise: {family: normal, scale: 0.3}, radius: 4, step_scale: 1";
    BacktestRun run =
        run(
            YAML.formatted("{category: a}, {category: b}", POSTED)
                .replace("adaptive", policy + settings),
            random -> {
              int size = random.nextBoolean() ? 1 : 3;
              return new Row(size * logNormal(random, 0.3), size, "constant");
            });

    // Half of the swaps exchange floors in the ratio of 1 to 3, whose mean is 2.
    assertThat(run.summary("/field_importance").findValuesAsText("field"))
        .containsExactly("a", "noise", "b");
    assertThat(run.number("/field_importance/0/floor")).isCloseTo(0.5, within(0.1));
    assertThat(run.number("/field_importance/1/floor")).isLessThan(0.1);
    assertThat(run.number("/field_importance/2/floor")).isZero();
  }

  @Test
  void whereNoFloorIsSetAFieldStillShowsInTheChanceOfASale() throws IOException {
    BacktestRun run =
        run(
            YAML.formatted("{category: a}", POSTED).replace("max: 30", "max: 30, tick: 30")
                + "auction: {buyers: ignore-floor}",
            random ->
                random.nextBoolean()
                    ? new Row(0, "", "")
                    : new Row(0.1 * logNormal(random, 0.5), "won", ""));

    assertThat(run.summary("/field_importance/0/field").asText()).isEqualTo("a");
    assertThat(run.number("/field_importance/0/sale_probability")).isCloseTo(0.5, within(0.1));
    assertThat(run.text("report.html")).contains("No field moves the floors, only what the model");
  }

  @Test
  void aFieldsNameStaysTextInThePage() throws IOException {
    String yaml = YAML.formatted("{category: '<b>%s'}", POSTED);
    BacktestRun run =
        BacktestRun.on(folder, yaml, "top,noise,<b>%s\n" + "1,n,x\n5,n,y\n".repeat(100))
            .succeeded();

    assertThat(run.cli().out()).contains("the field '<b>%s' alone");
    assertThat(run.text("report.html")).contains("<td>&lt;b&gt;%s</td>").doesNotContain("<b>%s");
  }

  private BacktestRun example(int parallelism) {
    Path out = folder.resolve("out-" + parallelism);
    return BacktestRun.of(
            Path.of("examples/auctions.yaml"),
            out,
            "--parallelism",
            parallelism,
            "examples/auctions.csv")
        .succeeded();
  }

  private BacktestRun run(String yaml, Market market) throws IOException {
    Random random = new Random(1);
    StringBuilder csv = new StringBuilder("top,second,floor,noise,a,b\n");
    for (int i = 0; i < 3000; i++) {
      Row row = market.next(random);
      String bids = row.top() == 0 ? "," : row.top() + "," + row.top() * random.nextDouble();
      csv.append(
          Stream.of(bids, 1, random.nextInt(3), row.a(), row.b())
              .map(String::valueOf)
              .collect(Collectors.joining(",", "", "\n")));
    }
    return BacktestRun.on(folder, yaml, csv.toString()).succeeded();
  }

  private static double logNormal(Random random, double sigma) {
    return Math.exp(sigma * random.nextGaussian());
  }

  private static List<String> leaks(BacktestRun run) throws IOException {
    List<String> leaks = new ArrayList<>();
    for (JsonNode leak : run.summary("/suspected_leaks")) {
      leaks.add(
          Stream.of("source", "name", "evidence")
              .map(key -> leak.get(key).asText())
              .collect(Collectors.joining(" ")));
    }
    return leaks;
  }
}
