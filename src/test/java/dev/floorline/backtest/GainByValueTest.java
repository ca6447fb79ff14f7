package dev.floorline.backtest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The limits hold every floor at 2, so each format's gain follows from its bids. */
class GainByValueTest {
  private static final String YAML =
      """
      policy: {name: psgd}
      features: {fields: [{category: format}, {category: user}]}
      prices: {min: 2, max: 2.001, tick: 0.01}
      """;
  private static final String SECOND_PRICE =
      YAML + "log: {segment: segment, value: top, second_bid: second}";
  private static final String FORMATS = "/gain_by_value/fields/0/values";
  private static final int BATCH_ROWS = 500;
  private static final double[] NATIVE_LEADS = new double[12];

  @TempDir static Path folder;
  private static String log;
  private static BacktestRun run;

  @BeforeAll
  static void runOnce() throws IOException {
    Random random = new Random(1);
    StringBuilder rows = new StringBuilder("segment,user,format,top,second\n");
    for (int i = 0; i < 12 * BATCH_ROWS; i++) {
      String auction;
      if (i % 100 < 40) {
        auction = "video,4,1";
      } else if (i % 100 < 70) {
        auction = i % 2 == 0 ? "banner,1.5,1" : "banner,4,3";
      } else if (i % 100 < 90) {
        boolean sells = random.nextBoolean();
        NATIVE_LEADS[i / BATCH_ROWS] += sells ? 1 : -1;
        auction = sells ? "native,3,1" : "native,1,1";
      } else {
        auction = i % 100 < 99 ? ",5,4" : "<b>rare</b>,1,1";
      }
      rows.append("s" + i % 7 + ",u" + i + "," + auction + "\n");
    }
    log = rows.toString();
    run = backtest("one", SECOND_PRICE, 1);
  }

  private static BacktestRun backtest(String name, String yaml, int parallelism)
      throws IOException {
    return BacktestRun.of(
            Files.writeString(folder.resolve("config.yaml"), yaml),
            folder.resolve(name),
            "--parallelism",
            parallelism,
            Files.writeString(folder.resolve("log.csv"), log))
        .succeeded();
  }

  private static List<String> formats(String key) throws IOException {
    return run.summary(FORMATS).findValuesAsText(key);
  }

  @Test
  void measuresEachFormatAgainstNoFloorBusiestFirst() throws IOException {
    assertThat(run.summary("/gain_by_value/baseline").asText()).isEqualTo("no_floor");
    assertThat(formats("value"))
        .containsExactly("video", "banner", "native", "null", "<b>rare</b>");
    assertThat(formats("impressions")).containsExactly("2400", "1800", "1200", "540", "60");
    assertThat(formats("baseline_revenue")).containsExactly("2400", "3600", "1200", "2160", "60");
    assertThat(formats("gain")).startsWith("1", "-0.25").endsWith("0", "-1");
    assertThat(formats("finding"))
        .containsExactly("gain", "loss", "unclear", "no_change", "too_few_rows");
    assertThat(run.summary(FORMATS + "/4/policy_lead_95").isNull()).isTrue();
  }

  @Test
  void theIntervalIsStudentsOverTwelveStretches() throws IOException {
    double lead = DoubleStream.of(NATIVE_LEADS).sum();
    double variance = (DoubleStream.of(NATIVE_LEADS).map(x -> x * x).sum() - lead * lead / 12) / 11;
    double margin = 2.200985 * Math.sqrt(12 * variance);

    assertThat(run.number(FORMATS + "/2/policy_lead_95/0")).isCloseTo(lead - margin, within(1e-3));
    assertThat(run.number(FORMATS + "/2/policy_lead_95/1")).isCloseTo(lead + margin, within(1e-3));
  }

  @Test
  void eachFieldAddsUpToTheWholeLead() throws IOException {
    for (JsonNode field : run.summary("/gain_by_value/fields")) {
      assertThat(field.findValues("impressions").stream().mapToLong(JsonNode::asLong).sum())
          .isEqualTo(6000);
      assertThat(field.findValues("policy_lead").stream().mapToDouble(JsonNode::asDouble).sum())
          .isEqualTo(run.number("/baselines/no_floor/policy_lead"));
    }
    assertThat(run.number("/gain_by_value/fields/1/others/impressions")).isEqualTo(6000);
  }

  @Test
  void thePageShowsTheFiguresAndTheValuesAsText() throws IOException {
    String html = run.text("report.html");

    assertThat(html).doesNotContain("<b>", "NaN");
    assertThat(html.replaceAll("(<[^>]+>)+", "|").replace("&#61;", "="))
        .contains(
            "It clearly lost most on format=banner.",
            "|banner|-25.0%|loss|-25.0%|1,800|-900|",
            "|(missing)|0.0%|no change|–|540|0|",
            "|&lt;b&gt;rare&lt;/b&gt;|-100.0%|too few rows|–|60|-60|",
            "|(others)|");
  }

  @Test
  void anyParallelismGivesTheSameFigures() throws IOException {
    assertThat(backtest("three", SECOND_PRICE, 3).text("summary.json"))
        .isEqualTo(run.text("summary.json"));
  }

  @Test
  void aFirstPriceLogHasAGainForEachModelOfBuyers() throws IOException {
    String yaml = YAML + "auction: {type: first-price, shading: 0.5}\nlog: {value: top}";
    BacktestRun firstPrice = backtest("first-price", yaml, 1);

    // A bid of 1.5 is lost, raised to 2 or raised to 2.5. One of 4 stays, stays or is raised to 5.
    assertThat(firstPrice.number("/buyer_models/meet-floor" + FORMATS + "/1/gain"))
        .isCloseTo(0.5 / 5.5, within(1e-9));
    assertThat(firstPrice.text("report.html").replaceAll("(<[^>]+>)+", "|"))
        .contains("|banner|-27.3% (loss)|+9.1% (gain)|+36.4% (gain)|1,800|");
  }

  @Test
  void aPostedPriceIsMeasuredAgainstTheBestFixedFloor() throws IOException {
    BacktestRun posted = backtest("posted", YAML + "log: {value: top}", 1);

    assertThat(posted.number("/baselines/best_fixed/floor")).isEqualTo(4);
    assertThat(posted.summary("/gain_by_value/baseline").asText()).isEqualTo("best_fixed");
    assertThat(posted.number(FORMATS + "/0/gain")).isEqualTo(-0.5);
    assertThat(posted.summary(FORMATS + "/2/gain").isNull()).as("the baseline earns 0").isTrue();
  }

  @Test
  void aLogWithoutBidsHasNoGainToShow(@TempDir Path other) throws IOException {
    String yaml = YAML + "log: {floor: floor, sold: sold}";
    BacktestRun bounds =
        BacktestRun.on(other, yaml, "format,user,floor,sold\na,u,1,true\nb,u,3,false\n")
            .succeeded();

    assertThat(bounds.summary("/gain_by_value").isNull()).isTrue();
    assertThat(bounds.text("report.html")).doesNotContain("Where floors gain");
  }
}
