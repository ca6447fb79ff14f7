package dev.floorline.backtest.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.auction.BuyerModel;
import dev.floorline.backtest.data.AuctionAccounting.Rule;
import dev.floorline.backtest.data.BacktestRecord.BidCount;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class BestFixedFloorTest {
  @Property(seed = "1", tries = 2000)
  void noOtherFloorEarnsMore(
      @ForAll @Size(min = 2, max = 40) List<@IntRange(max = 20) Integer> amounts,
      @ForAll @IntRange(max = 22) int fallback,
      @ForAll Rule rule,
      @ForAll BuyerModel buyers,
      @ForAll @IntRange(min = 2, max = 5) int fifths) {
    AuctionAccounting accounting =
        new AuctionAccounting(rule, buyers, fifths / 5.0, fallback, List.of());
    Assume.that(accounting.hasBids());
    List<Bids> auctions = new ArrayList<>();
    for (int i = 0; i + 1 < amounts.size(); i += 2) {
      int top = amounts.get(i);
      auctions.add(new Bids(top, false, Math.min(top, amounts.get(i + 1)), 0, false, Double.NaN));
    }
    assertBestByBruteForce(accounting, auctions);
  }

  @Property(seed = "2", tries = 3000)
  void noOtherFloorEarnsMoreWithMinimumsAndFallbacks(
      @ForAll long seed,
      @ForAll @IntRange(max = 8) int fallback,
      @ForAll Rule rule,
      @ForAll BuyerModel buyers,
      @ForAll @IntRange(min = 2, max = 5) int fifths) {
    AuctionAccounting accounting =
        new AuctionAccounting(rule, buyers, fifths / 5.0, fallback, List.of());
    Assume.that(accounting.hasBids());
    Random random = new Random(seed);
    List<Bids> auctions = new ArrayList<>();
    for (int left = 1 + random.nextInt(30); left > 0; left--) {
      boolean noBid = random.nextInt(10) == 0;
      int top = noBid ? 0 : random.nextInt(21);
      int second = random.nextInt(top + 1);
      int minimum = random.nextBoolean() ? 0 : random.nextInt(25);
      double own = random.nextBoolean() ? Double.NaN : random.nextInt(150) / 10.0;
      auctions.add(new Bids(top, noBid, second, 0, false, Double.NaN, minimum, own));
    }
    assertBestByBruteForce(accounting, auctions);

    double floor = bestFloor(accounting, auctions);
    Collections.shuffle(auctions, random);
    assertThat(bestFloor(accounting, auctions)).isEqualTo(floor);
  }

  private static double bestFloor(AuctionAccounting accounting, List<Bids> auctions) {
    BestFixedFloor best = accounting.newBestFixedFloor();
    auctions.stream()
        .flatMap(bids -> accounting.bidCounts("", bids).stream())
        .sorted(Comparator.comparing(BidCount::amount).reversed())
        .forEach(best::add);
    return best.floor();
  }

  private static void assertBestByBruteForce(AuctionAccounting accounting, List<Bids> auctions) {
    // Every value is a multiple of 1/12, and a floor just under it is safe from rounding.
    double most =
        IntStream.rangeClosed(0, 12 * 51)
            .mapToDouble(step -> revenue(accounting, auctions, Math.max(0, step / 12.0 - 1e-10)))
            .max()
            .orElseThrow();
    assertThat(revenue(accounting, auctions, bestFloor(accounting, auctions)))
        .isCloseTo(most, within(1e-7));
  }

  private static double revenue(AuctionAccounting accounting, List<Bids> auctions, double floor) {
    return auctions.stream()
        .mapToDouble(bids -> accounting.at(Math.max(floor, bids.minimum()), bids).revenue().exact())
        .sum();
  }
}
