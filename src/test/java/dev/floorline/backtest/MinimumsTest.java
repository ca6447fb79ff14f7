package dev.floorline.backtest;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Backtests of logs with {@code log.minimum} and {@code log.fallback}. */
class MinimumsTest {
  private static final String ALWAYS_FOUR =
      """
      policy: {name: psgd}
      features: {fields: []}
      prices: {min: 4, max: 4, fallback: 0.25}
      """;

  @TempDir Path folder;

  @Test
  void everyStrategyButTheLoggedFloorsIsHeldToTheMinimum() throws IOException {
    String log = "log: {auction: a, value: bid, floor: floor, minimum: low, fallback: house}\n";
    String csv =
        """
        a,bid,floor,low,house
        w,10,1,,
        w,2,1,7,
        x,5,1,6,1.5
        y,3,4,,
        z,8,9,,2
        z,1,9,,
        """;
    BacktestRun run = BacktestRun.on(folder, ALWAYS_FOUR + log, csv).succeeded();

    assertThat(run.column("prices.csv", "price"))
        .map(Double::valueOf)
        .containsExactly(7.0, 6.0, 4.0, 4.0);
    assertThat(run.number("/policy/revenue")).isEqualTo(7 + 1.5 + 0.25 + 4);
    assertThat(run.number("/baselines/no_floor/revenue")).isEqualTo(7 + 1.5 + 0 + 1);
    assertThat(run.number("/baselines/logged_floor/revenue")).isEqualTo(2 + 1 + 0.25 + 2);
    assertThat(run.number("/baselines/best_fixed/floor")).isEqualTo(8);
    assertThat(run.number("/baselines/best_fixed/revenue")).isEqualTo(8 + 1.5 + 0.25 + 8);
    assertThat(run.number("/baselines/best_fixed_per_segment/revenue")).isEqualTo(17.75);
    assertThat(run.cli().out()).contains("the minimums alone").doesNotContain("no floor");
    assertThat(run.text("report.html"))
        .contains("Minimums alone", "log.fallback")
        .doesNotContain("No floor", "over no floor", "With no floor");
  }

  @Test
  void thePolicysFloorFollowsItsRowsFallback() throws IOException {
    String yaml =
        """
        policy: {name: psgd, noise: {family: uniform, scale: 10}}
        features: {fields: []}
        prices: {tick: 1}
        log: {value: bid, fallback: house}
        """;
    BacktestRun run = BacktestRun.on(folder, yaml, "bid,house\n5,8\n").succeeded();

    // Values are taken to be uniform up to 10, so the best floor lies halfway from 8 to 10.
    assertThat(run.column("prices.csv", "price")).map(Double::valueOf).containsExactly(9.0);
  }

  @Test
  void aFloorCanPayWhereBuyersIgnoreItIfRowsHaveFallbacks() throws IOException {
    String yaml =
        ALWAYS_FOUR.replace(", fallback: 0.25", "")
            + "auction: {type: first-price, buyers: ignore-floor}\n"
            + "log: {value: bid, minimum: low, fallback: house}";
    BacktestRun run = BacktestRun.on(folder, yaml, "bid,low,house\n1,,3\n5,,3\n").succeeded();

    assertThat(run.number("/baselines/best_fixed/revenue")).isEqualTo(3 + 5);
    assertThat(run.summary("/no_floor_is_best").asBoolean()).isFalse();
    assertThat(run.cli().out()).contains("than no floor");
  }

  @Test
  void aLogWithoutBidsHasBoundsFromItsOwnFallbacks() throws IOException {
    String log = "log: {floor: floor, sold: sold, minimum: low, fallback: house}";
    String csv = "floor,sold,low,house\n2,1,5,1\n3,0,,2\n";
    BacktestRun run = BacktestRun.on(folder, ALWAYS_FOUR + log, csv).succeeded();

    assertThat(run.number("/policy/revenue_low")).isEqualTo(1 + 2);
    assertThat(run.number("/policy/revenue_high")).isEqualTo(5 + 2);
    assertThat(run.number("/baselines/logged_floor/revenue")).isEqualTo(2 + 2);
  }

  @Test
  void minimumsOnBetterInventoryAreNotTakenForAGainFromFloors() throws IOException {
    int rows = 40_000;
    Random random = new Random(1);
    StringBuilder csv = new StringBuilder("site,bid,low\n");
    double[] minimums = new double[rows];
    double minimumsAlone = 0;
    for (int row = 0; row < rows; row++) {
      boolean better = random.nextInt(3) == 0;
      double bid = Math.rint(200 * (better ? 2 : 1) * Math.exp(0.5 * random.nextGaussian())) / 100;
      minimums[row] = better ? 1.5 : 0;
      minimumsAlone += row >= rows / 2 && bid >= minimums[row] ? bid : 0;
      csv.append(
          String.format(Locale.ROOT, "s%d,%.2f,%s\n", random.nextInt(4), bid, better ? "1.5" : ""));
    }
    String yaml =
        """
        policy: {name: adaptive}
        features: {fields: [{category: site}]}
        prices: {min: 0, max: 10, tick: 0.01}
        auction: {type: first-price, buyers: ignore-floor}
        log: {value: bid, minimum: low}
        """;
    BacktestRun run = BacktestRun.on(folder, yaml, csv.toString()).succeeded();

    List<String> prices = run.column("prices.csv", "price");
    for (int row = 0; row < rows; row++) {
      assertThat(Double.parseDouble(prices.get(row))).isGreaterThanOrEqualTo(minimums[row]);
    }
    double earned =
        run.column("prices.csv", "revenue").stream()
            .skip(rows / 2)
            .mapToDouble(Double::parseDouble)
            .sum();
    assertThat(earned / minimumsAlone).isGreaterThanOrEqualTo(0.99);
    assertThat(run.cli().out()).contains("The minimums alone are best");
  }
}
