package dev.floorline.logs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.floorline.config.BadInputException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MinimumAndFallbackTest {
  @TempDir Path folder;

  private LogFixture read(String settings, String text) {
    String log = "value: bid, minimum: low, fallback: house" + settings;
    return LogFixture.read(folder, text, LogFixture.config("fields: []", log));
  }

  private static List<Double> terms(LogRow row) {
    return List.of(row.minimum(), row.fallback());
  }

  @Test
  void anEmptyCellIsNoMinimumOrTheUsualFallback() {
    assertThat(read("", "bid;low;house\n3,5;1,25 €;0,5 €\n2;;n/a\n2;0;0\n").rows())
        .map(MinimumAndFallbackTest::terms)
        .containsExactly(List.of(1.25, 0.5), List.of(0.0, Double.NaN), List.of(0.0, 0.0));
  }

  @Test
  void theyAreScaledWithTheOtherAmountsOrOnTheirOwn() {
    String text = "bid,low,house\n3,2,1\n";
    assertThat(terms(read(", scale: 10", text).rows().get(0))).containsExactly(20.0, 10.0);
    assertThat(terms(read(", scale: {fallback: 0.1}", text).rows().get(0)))
        .containsExactly(2.0, 0.1);
  }

  @Test
  void aBadCellRejectsItsRow() {
    assertThat(read("", "bid,low,house\n$3,1,1\n3,-1,1\n3,1,soon\n3,€1,1\n").reasons())
        .satisfiesExactly(
            reason -> assertThat(reason).startsWith("3: minimum is negative"),
            reason -> assertThat(reason).startsWith("4: fallback is not a number"),
            reason -> assertThat(reason).startsWith("5: minimum is not in $"));
  }

  @Test
  void aMissingColumnIsNamedWithItsKey() {
    assertThatThrownBy(() -> read("", "bid,low\n3,1\n"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no column 'house', which log.fallback names");
  }

  @Test
  void anAuctionHasTheHighestOfItsRowsInAnyOrder() {
    List<LogRow> rows =
        read(", auction: a", "a,bid,low,house\nx,9,,\nx,3,2,0.5\nx,4,1,0.7\n").rows();
    for (int first = 0; first < 3; first++) {
      BidGroup group = new BidGroup(BidGroup.Bid.of(rows.get(first)));
      group.add(BidGroup.Bid.of(rows.get((first + 1) % 3)));
      group.add(BidGroup.Bid.of(rows.get((first + 2) % 3)));
      assertThat(terms(group.auction())).containsExactly(2.0, 0.7);
    }
  }

  @Test
  void eachAdSlotOfAnObjectHasItsOwn() {
    String log = "value: bids.*.price, minimum: imp.*.low, fallback: house";
    String text =
        """
        {"id":"r","house":0.5,"imp":[{"id":"1","low":2},{"id":"2"}],"bids":[{"impid":"1","price":3}]}
        """;
    assertThat(LogFixture.read(folder, text, LogFixture.config("fields: []", log)).rows())
        .map(MinimumAndFallbackTest::terms)
        .containsExactly(List.of(2.0, 0.5), List.of(0.0, 0.5));
  }
}
