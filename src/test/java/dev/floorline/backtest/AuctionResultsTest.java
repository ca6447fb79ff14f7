package dev.floorline.backtest;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Auctions at a floor that is always 4, so that the results can be worked out on paper. */
@Tag("slow")
class AuctionResultsTest {
  private static final String ALWAYS_FOUR =
      """
      policy: {name: psgd}
      features: {fields: [{category: site}]}
      prices: {min: 4, max: 4}
      auction: {%s}
      log: {%s}
      """;

  /** At a shading of 0.5 the buyers' values are 20, 6 and 2. */
  private static final String BIDS = "site,bid,floor\na,10,2\na,3,2\na,1,2\n";

  private static final String PAID_ONLY =
      ALWAYS_FOUR.formatted("", "floor: floor, sold: sold, paid: paid, max_rejected: 0.5");

  @TempDir Path folder;

  private BacktestRun run(String yaml, String log) throws IOException {
    BacktestRun run = BacktestRun.on(folder, yaml, log).succeeded();
    assertThat(run.text("report.html") + run.cli().out()).doesNotContain("NaN", "Infinity");
    return run;
  }

  @Test
  void aFirstPriceLogLeadsWithTheRangeAcrossTheModelsOfBuyers() throws IOException {
    BacktestRun run =
        run(
            ALWAYS_FOUR.formatted("type: first-price, shading: 0.5", "value: bid, floor: floor"),
            BIDS);

    assertThat(run.column("prices.csv", "revenue")).containsExactly("10", "0", "0");
    assertThat(run.summary("/buyers").asText()).isEqualTo("ignore-floor");
    assertThat(run.number("/policy/revenue")).isEqualTo(10);
    assertThat(run.number("/baselines/best_fixed/floor")).isZero();
    assertThat(run.summary("/no_floor_is_best").asBoolean()).isTrue();
    assertThat(run.number("/buyer_range/revenue/0")).isEqualTo(10);
    assertThat(run.number("/buyer_range/revenue/1")).isEqualTo(12 + 5);
    assertThat(run.number("/buyer_range/gain_over_no_floor/1")).isEqualTo(3 / 14.0);
    assertThat(run.number("/buyer_models/meet-floor/policy/revenue")).isEqualTo(10 + 4);
    assertThat(run.number("/buyer_models/meet-floor/baselines/best_fixed/revenue")).isEqualTo(20);
    assertThat(run.summary("/buyer_models/meet-floor/no_floor_is_best").asBoolean()).isFalse();
    for (String buyers : new String[] {"ignore-floor", "meet-floor", "shade-to-floor"}) {
      String baselines = "/buyer_models/" + buyers + "/baselines/";
      assertThat(run.number(baselines + "no_floor/revenue")).isEqualTo(10 + 3 + 1);
      assertThat(run.number(baselines + "logged_revenue/revenue")).isEqualTo(10 + 3);
    }
    String range = "from 28.6% less to 21.4% more than no floor (14 USD)";
    assertThat(run.cli().out())
        .containsSubsequence(
            range, "Having no floor is best", "really earned 13 USD", "models.bin");
    assertThat(run.text("report.html")).containsSubsequence(range, "Three models of buyers");
  }

  @Test
  void bidsThatTheLoggedFloorsMayHaveRaisedDrawAWarning() throws IOException {
    String config =
        ALWAYS_FOUR.formatted("buyers: meet-floor, shading: 0.5", "value: bid, floor: floor");

    assertThat(run(config, BIDS).cli().err()).contains("the learned floors are too high");
    assertThat(run(config, BIDS.replace(",2", ",0")).cli().err()).doesNotContain("too high");
    assertThat(run(config.replace("meet", "ignore"), BIDS).cli().err()).doesNotContain("too high");
  }

  @Test
  void aChosenModelOfBuyersGivesOneResultAndTheHoldoutCountsWhatWasPaid() throws IOException {
    String auction = "type: first-price, buyers: shade-to-floor, shading: 0.5";
    BacktestRun run =
        run(ALWAYS_FOUR.formatted(auction, "value: bid") + "holdout: {share: 1, price: 2}", BIDS);

    assertThat(run.column("prices.csv", "revenue")).containsExactly("11", "4", "2");
    assertThat(run.number("/holdout/control/revenue")).isEqualTo(17);
    assertThat(run.summary("").has("buyer_range")).isFalse();
    assertThat(run.summary("/baselines/logged_revenue").isNull()).isTrue();
    assertThat(run.cli().out())
        .containsSubsequence("17 USD if buyers shade", "more than no floor", "in hindsight")
        .doesNotContain("no floor is best");
  }

  @Test
  void closeSecondBidsMakeNoFloorBest() throws IOException {
    BacktestRun run =
        run(
            ALWAYS_FOUR.formatted("", "value: bid, second_bid: second, paid: paid"),
            "site,bid,second,paid\na,10,9,8.5\na,3,3,\n");

    assertThat(run.number("/baselines/logged_revenue/revenue")).isEqualTo(8.5);
    assertThat(run.number("/baselines/logged_revenue/sell_through")).isEqualTo(0.5);
    assertThat(run.column("segments.csv", "no_floor_revenue")).containsExactly("12");
    assertThat(run.cli().out()).contains("25.0% less than no floor", "Having no floor is best");
    assertThat(run.text("report.html")).contains("psgd sets floors as if a sale earned only");
  }

  @Test
  void aPostedPriceIgnoresSecondBidsAndWarnsOfWhatWasPaid() throws IOException {
    BacktestRun run =
        run(
            ALWAYS_FOUR.formatted(
                "type: posted-price", "value: bid, second_bid: second, paid: paid"),
            "site,bid,second,paid\na,10,9,9\na,3,3,3\n");

    assertThat(run.column("prices.csv", "revenue")).containsExactly("4", "0");
    assertThat(run.number("/baselines/best_fixed/revenue")).isEqualTo(10);
    assertThat(run.summary("/no_floor_is_best").isNull()).isTrue();
    assertThat(run.cli().err()).contains("count at their floors");
  }

  @Test
  void aLogOfPricesPaidReportsOnlyWhatItEarned() throws IOException {
    BacktestRun run =
        run(
            PAID_ONLY,
            """
            site,floor,sold,paid
            a,,1,2.5
            a,0,1,0
            a,4,1,3
            a,5,0,
            a,5,0,0
            a,1,1,-2
            a,1,0,2
            a,1,1,
            """);

    assertThat(run.summary("/accounting").asText()).isEqualTo("paid-only");
    assertThat(run.number("/baselines/logged_revenue/revenue")).isEqualTo(5.5);
    assertThat(run.number("/baselines/logged_revenue/sell_through")).isEqualTo(0.6);
    assertThat(run.column("prices.csv", "revenue")).containsExactly("", "", "3", "", "");
    for (String unknown : new String[] {"/policy/revenue", "/baselines/no_floor"}) {
      assertThat(run.summary(unknown).isNull()).as(unknown).isTrue();
    }
    assertThat(run.column("rejected.csv", "reason"))
        .satisfiesExactly(
            reason -> assertThat(reason).startsWith("paid is negative"),
            reason -> assertThat(reason).isEqualTo("paid is above 0 on a no-sale: 2"),
            reason -> assertThat(reason).isEqualTo("paid is missing on a sale"));
    assertThat(run.cli().out()).contains("the log really earned 5.5 USD", "--warm-start");
  }

  @Test
  void aLogOfPricesPaidWithNoFloorsShowsWhatNoFloorEarns() throws IOException {
    BacktestRun run = run(PAID_ONLY, "site,floor,sold,paid\na,,1,2.5\na,0,0,\n");

    assertThat(run.number("/baselines/no_floor/revenue")).isEqualTo(2.5);
    assertThat(run.cli().out()).contains("also what no floor earns");
  }
}
