package dev.floorline.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.policy.PriceRules;
import dev.floorline.simulation.market.Bidders;
import dev.floorline.simulation.market.BuyerResponse;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ScoreboardTest {
  private final Scoreboard score =
      new Scoreboard(new PriceRules(0, 40, 0.01, 0), List.of("second", "less"));

  private static DemoMarket.Auction secondPrice(double top, double second) {
    return new DemoMarket.Auction(
        "second",
        Map.of(),
        new Bidders(new double[] {top, second}, BuyerResponse.SECOND_PRICE, 1, 0),
        4);
  }

  @Test
  void everySellerIsPaidWhatTheSameBiddersWouldPayAtItsFloor() {
    assertThat(score.add(secondPrice(10, 3), 2)).isEqualTo(3);
    assertThat(score.add(secondPrice(6, 1), 5)).isEqualTo(5);
    assertThat(score.add(secondPrice(0, 0), 0)).isZero();

    Scoreboard.Sellers total = score.total();
    assertThat(total.noFloor().revenue()).isEqualTo(4);
    assertThat(total.clairvoyant().revenue()).isEqualTo(8);
    assertThat(total.gainOverNoFloor(total.floorline().revenue())).isEqualTo(1);
    assertThat(score.bestFixed().floor()).isBetween(5.7, 6.0);
    assertThat(score.bestFixed().revenue()).isEqualTo(2 * score.bestFixed().floor());
  }

  @Test
  void theBestFixedFloorIsNoneWhereAnyFloorLowersBids() {
    score.add(
        new DemoMarket.Auction(
            "less", Map.of(), new Bidders(new double[] {10}, BuyerResponse.BID_LESS, 0.5, 0), 0),
        1);
    assertThat(score.bestFixed()).isEqualTo(new Scoreboard.FixedFloor(0, 5));
  }

  @Test
  void aNewPeriodClearsOnlyTheRecentFigures() {
    score.add(secondPrice(10, 3), 2);
    score.startPeriod();
    score.add(secondPrice(10, 3), 7);

    assertThat(score.recent().get("second").floorline().revenue()).isEqualTo(7);
    assertThat(score.bySegment().get("second").floorline().revenue()).isEqualTo(10);
    assertThat(score.bySegment().get("less").floorline().impressions()).isZero();
  }
}
