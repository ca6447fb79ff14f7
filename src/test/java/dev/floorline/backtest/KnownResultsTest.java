package dev.floorline.backtest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class KnownResultsTest {
  private static final Path REFERENCE = Path.of("src/test/resources/reference");

  /** Limits that leave one floor, so that results can be worked out on paper. */
  private static final String ALWAYS_FOUR =
      """
      policy: {name: psgd}
      features: {fields: [{category: site}]}
      prices: {min: 4, max: 4, fallback: %s}
      log: %s
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"psgd-normal", "psgd-cov-normal", "psgd-cov-logistic-exp"})
  void reproducesAReferenceTrace(String name) throws IOException {
    Path log = REFERENCE.resolve(name + ".csv");
    BacktestRun run = BacktestRun.of(REFERENCE.resolve(name + ".yaml"), folder, log).succeeded();

    List<CSVRecord> expected = BacktestRun.rows(log);
    List<CSVRecord> actual = BacktestRun.rows(folder.resolve("prices.csv"));
    assertThat(run.text("prices.csv")).startsWith("id,time,segment,price,sold,revenue\n");
    assertThat(actual).hasSize(1000);
    for (int i = 0; i < expected.size(); i++) {
      double price = Double.parseDouble(expected.get(i).get("expected_price"));
      assertThat(actual.get(i).get("id")).isEqualTo(expected.get(i).get("id"));
      assertThat(Double.parseDouble(actual.get(i).get("price")))
          .isCloseTo(price, within(1e-6 * price));
    }
  }

  @Test
  void givesThePublishedTotalsOfTheIpinyouWeek() throws IOException {
    String data = System.getProperty("floorline.data", "");
    assumeFalse(data.isEmpty(), "floorline.data is not set");
    String yaml =
        """
        policy: {name: psgd, link: exp, unit: 50}
        features: {fields: [{category: domain}]}
        prices: {min: 4, max: 300, tick: 1}
        log:
          columns: [id, time, c3, c4, c5, c6, c7, c8, exchange, domain, c11, c12, c13, c14, c15,
                    c16, c17, floor, c19, c20, paid, c22, c23, c24]
          id: id
          time: time
          time_format: yyyyMMddHHmmssSSS
          segment: exchange
          value: paid
          floor: floor
        """;
    Path config = Files.writeString(folder.resolve("config.yaml"), yaml);
    BacktestRun run =
        BacktestRun.of(config, folder.resolve("out"), Path.of(data, "ipinyou-week")).succeeded();

    assertThat(run.column("prices.csv", "id")).hasSize(42_000);
    assertThat(run.number("/value_total")).isEqualTo(3_299_173);
    assertThat(run.number("/baselines/best_fixed/revenue")).isEqualTo(1_498_910);
    assertThat(run.number("/baselines/best_fixed_per_segment/value_share"))
        .isCloseTo(0.476, within(5e-4));
    assertThat(run.number("/baselines/logged_floor/value_share")).isCloseTo(0.339, within(5e-4));
  }

  @Test
  void countsPostedPricesWithAFallback() throws IOException {
    BacktestRun run =
        BacktestRun.on(
                folder,
                ALWAYS_FOUR.formatted(1, "{segment: site, value: bid, floor: floor}"),
                "site,bid,floor\na,4,2\na,3,5\nb,10,2\nb,9,2\n")
            .succeeded();

    assertThat(run.text("prices.csv"))
        .endsWith("\n1,,a,4,true,4\n2,,a,4,false,1\n3,,b,4,true,4\n4,,b,4,true,4\n");
    assertThat(run.number("/policy/revenue")).isEqualTo(13);
    assertThat(run.number("/policy/value_share")).isEqualTo(0.5);
    assertThat(run.number("/policy/sell_through")).isEqualTo(0.75);
    assertThat(run.number("/baselines/logged_floor/revenue")).isEqualTo(2 + 1 + 2 + 2);
    assertThat(run.number("/baselines/best_fixed/floor")).isEqualTo(9);
    assertThat(run.number("/baselines/best_fixed/revenue")).isEqualTo(1 + 1 + 9 + 9);
    assertThat(run.number("/baselines/best_fixed_per_segment/revenue")).isEqualTo(3 + 3 + 9 + 9);
    assertThat(run.column("segments.csv", "best_fixed_floor")).containsExactlyInAnyOrder("3", "9");
    assertThat(run.cli().out())
        .contains("earned 13 USD, 50.0%", "35.0% less than the best fixed floor in hindsight")
        .contains("too few rows");
  }

  @Test
  void countsSecondPriceAuctionsBesideNoFloor() throws IOException {
    BacktestRun run =
        BacktestRun.on(
                folder,
                ALWAYS_FOUR.formatted(0, "{value: bid, second_bid: second}"),
                "site,bid,second\na,10,7\na,5,1\na,3,2\n")
            .succeeded();

    assertThat(run.summary("/accounting").asText()).isEqualTo("second-price");
    assertThat(run.column("prices.csv", "revenue")).containsExactly("7", "4", "0");
    assertThat(run.number("/policy/revenue")).isEqualTo(11);
    assertThat(run.number("/baselines/no_floor/revenue")).isEqualTo(7 + 1 + 2);
    assertThat(run.number("/baselines/best_fixed/revenue")).isEqualTo(7 + 3 + 3);
    assertThat(run.summary("/baselines/logged_floor").isNull()).isTrue();
  }

  @Test
  void givesOnlyBoundsForALogWithoutBids() throws IOException {
    BacktestRun run =
        BacktestRun.on(
                folder,
                ALWAYS_FOUR.formatted(0, "{floor: floor, sold: sold}"),
                "site,floor,sold\na,5,1\na,3,1\na,5,0\na,3,0\na,4,1\na,4,0\n")
            .succeeded();

    assertThat(run.column("prices.csv", "sold"))
        .containsExactly("true", "", "", "false", "true", "false");
    assertThat(run.column("prices.csv", "revenue")).containsExactly("4", "", "", "0", "4", "0");
    assertThat(run.number("/policy/revenue_low")).isEqualTo(8);
    assertThat(run.number("/policy/revenue_high")).isEqualTo(16);
    assertThat(run.number("/baselines/logged_floor/revenue")).isEqualTo(12);
    for (String unknown :
        List.of(
            "/value_total", "/policy/revenue", "/policy/value_share", "/baselines/best_fixed")) {
      assertThat(run.summary(unknown).isNull()).as(unknown).isTrue();
    }
    assertThat(run.cli().out()).contains("8 to 16 USD", "can't show whether");
  }
}
