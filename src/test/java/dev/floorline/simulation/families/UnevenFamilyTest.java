package dev.floorline.simulation.families;

import static dev.floorline.simulation.families.SiteMarket.FORMAT;
import static dev.floorline.simulation.families.SiteMarket.SITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.families.RandomMarket.Shares;
import dev.floorline.simulation.market.BuyerResponse;
import dev.floorline.simulation.market.MarketTrial.Revenue;
import dev.floorline.simulation.market.Seller;
import dev.floorline.simulation.market.SimulatedAuction;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class UnevenFamilyTest {
  private static List<SimulatedAuction> draw(RandomMarket market, int auctions) {
    return Stream.generate(market.trial().markets().get()::next).limit(auctions).toList();
  }

  private static void assertExpectedRevenueIsEarned(
      List<SimulatedAuction> auctions, ToDoubleFunction<SimulatedAuction> floors) {
    double sum = 0;
    double squares = 0;
    for (SimulatedAuction auction : auctions) {
      double floor = floors.applyAsDouble(auction);
      double paid = auction.clear(floor)[0].revenue(0);
      double error = (paid - auction.expectedRevenue(floor)) / auction.context().level();
      sum += error;
      squares += error * error;
    }
    assertThat(sum).isCloseTo(0, within(4 * Math.sqrt(squares) + 1e-4 * auctions.size()));
  }

  @ParameterizedTest
  @EnumSource
  void clearedAuctionsEarnTheirExpectedRevenue(UnevenFamily family) {
    // These seeds have a fallback on the impression and a noisy one in the feedback.
    for (int seed : new int[] {0, 6}) {
      List<SimulatedAuction> auctions = draw(family.market(seed, 2), 40_000);
      for (double multiple : new double[] {0, 0.4, 1, 2.5}) {
        assertExpectedRevenueIsEarned(auctions, auction -> multiple * auction.context().level());
      }
      for (double share : new double[] {0.7, 1, 1.0001}) {
        assertExpectedRevenueIsEarned(auctions, one -> share * one.demand().listBuyer().price());
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void noOtherFloorBeatsTheBestFloorOfAContext(UnevenFamily family) {
    RandomMarket market = family.market(4, 2);
    PriceRules rules = market.config().prices();
    for (SimulatedAuction auction : draw(market, 30)) {
      double best = auction.expectedRevenue(auction.bestFloor(rules));
      for (double multiple = 0.01; multiple < 100; multiple *= 1.013) {
        double floor = rules.snap(multiple * auction.context().level());
        assertThat(auction.expectedRevenue(floor)).isLessThan(1.0005 * best);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "LIST_PRICE_SECOND_PRICE, 0, false",
    "LIST_PRICE_SECOND_PRICE, 4, true",
    "LIST_PRICE_FIRST_PRICE, 0, false",
    "LIST_PRICE_FIRST_PRICE, 4, true"
  })
  void whereOthersBidFarLessTheBestFloorIsTheLastOneThatTheListBuyerMeets(
      UnevenFamily family, int seed, boolean hasTick) {
    RandomMarket market = family.market(seed, 2);
    PriceRules rules = market.config().prices();
    assertThat(rules.tick() > 0).isEqualTo(hasTick);
    assertThat(draw(market, 300))
        .filteredOn(one -> one.demand().listBuyer().price() > 5 * one.context().level())
        .isNotEmpty()
        .allSatisfy(
            auction -> {
              double list = auction.demand().listBuyer().price();
              double best = auction.bestFloor(rules);
              assertThat(best).isBetween(list - rules.tick(), list).isEqualTo(rules.snap(best));
              assertThat(auction.expectedRevenue(Math.nextUp(list)))
                  .isLessThan(auction.expectedRevenue(best) / 2);
            });
  }

  @ParameterizedTest
  @CsvSource({"0, true, false", "3, false, false", "7, false, true"})
  void theFallbackIsOnTheImpressionOrInTheFeedback(int seed, boolean carried, boolean noisy) {
    for (SimulatedAuction auction : draw(UnevenFamily.FALLBACK_BY_SITE.market(seed, 2), 50)) {
      double mean = auction.demand().fallback().mean();
      Outcome unsold = auction.clear(Double.MAX_VALUE)[0];
      assertThat(auction.context().fallback() == mean).isEqualTo(carried);
      assertThat(Double.isNaN(unsold.elsewhere())).isEqualTo(carried);
      assertThat(unsold.revenue(0) != mean).isEqualTo(noisy);
    }
  }

  @ParameterizedTest
  @EnumSource(names = "ANSWER_.*", mode = EnumSource.Mode.MATCH_ALL)
  void someBuyersIgnoreFloorsAndSomeAnswer(UnevenFamily family) {
    for (int seed = 0; seed < 12; seed++) {
      assertThat(
              family.draw(0, new PortableRandom(seed)).demands().stream()
                  .map(demand -> demand.buyers().responses().contains(BuyerResponse.IGNORE_FLOOR)))
          .contains(true, false);
    }
  }

  @Test
  void all192ContextsOccurInUnevenVolumesAndTheirIdsNameThem() {
    RandomMarket market = UnevenFamily.HEAVY_TAILS.market(0, 2);
    List<int[]> contexts = market.trial().markets().get().inventory().contexts();
    double[] counts = new double[contexts.size()];
    for (SimulatedAuction auction : draw(market, 30_000)) {
      assertThat(auction.context().values()).isEqualTo(contexts.get(auction.context().id()));
      counts[auction.context().id()]++;
    }
    DoubleSummaryStatistics volumes = Arrays.stream(counts).summaryStatistics();
    assertThat(volumes.getCount()).isEqualTo(192);
    assertThat(volumes.getMin()).isPositive().isLessThan(volumes.getMax() / 10);
  }

  @Test
  void theSlicesOfEachCategoryAddUpToTheScoredRevenue() {
    Revenue revenue = UnevenFamily.FALLBACK_BY_SITE.market(1, 4000).trial().withNoFloor();
    assertThat(Stream.of(revenue.scoredBySlice()).map(values -> values.length))
        .containsExactly(24, 4, 2);
    for (double[] values : revenue.scoredBySlice()) {
      assertThat(Arrays.stream(values).sum() / revenue.scored()).isCloseTo(1, within(1e-9));
    }
  }

  @ParameterizedTest
  @CsvSource({SITE + ", 23", FORMAT + ", 3"})
  void theWorstSliceShowsALossThatTheTotalHides(int field, int value) {
    RandomMarket market = UnevenFamily.ANSWER_BY_USER.market(0, 4000);
    Seller blocksOneValue =
        context -> new Seller.Choice(context.values()[field] == value ? 1e12 : 0, outcome -> {});
    Shares shares = market.play(() -> blocksOneValue);
    assertThat(shares.worstSliceOfNoFloor()).isZero();
    assertThat(shares.ofNoFloor()).isBetween(0.5, 1.0);
    assertThat(market.noFloor().worstSliceOfNoFloor()).isEqualTo(1);
  }

  @Test
  void aSeedGivesTheSameSharesEachTime() {
    Shares shares = UnevenFamily.FALLBACK_BY_SITE.market(7, 3000).play();
    assertThat(UnevenFamily.FALLBACK_BY_SITE.market(7, 3000).play()).isEqualTo(shares);
    assertThat(UnevenFamily.FALLBACK_BY_SITE.market(9, 3000).play()).isNotEqualTo(shares);
  }
}
