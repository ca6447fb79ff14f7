package dev.floorline.policy.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.simulation.families.AuctionFamily;
import dev.floorline.simulation.families.DriftFamily;
import dev.floorline.simulation.families.Family;
import dev.floorline.simulation.families.Half;
import dev.floorline.simulation.families.PostedPriceFamily;
import dev.floorline.simulation.families.RandomMarket.Shares;
import dev.floorline.simulation.families.UnevenFamily;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The share of the clairvoyant's revenue on random markets that no default was chosen on. */
@Tag("slow")
class UnseenMarketsTest {
  @ParameterizedTest
  @CsvSource({
    "PLAIN, 0.93, 0.93, 0.98",
    "OTHER_LAWS, 0.82, 0.85, 0.97",
    "RARE_VALUES, 0.92, 0.92, 0.96",
    "SPIKES, 0.75, 0.75, 0.90",
    "LATE_OUTCOMES, 0.93, 0.93, 0.98",
    "SOME_BIDS, 0.78, 0.78, 0.91",
    "FEW_BIDS, 0.82, 0.82, 0.89",
    "DRIFT, 0.77, 0.92, 0.97",
    "SHIFT, 0.6, 0.6, 0.93",
    "NEW_TASTES, 0.83, 0.85, 0.95"
  })
  void earnsItsShareInTheWorstMarketsAndAtTheMedian(
      PostedPriceFamily family, double worst, double nextWorst, double median) {
    double[] scores =
        family
            .seeds(Half.TEST)
            .parallel()
            .mapToObj(family::market)
            .mapToDouble(market -> market.play().ofBest())
            .sorted()
            .toArray();

    assertThat(scores[0]).isGreaterThan(worst);
    assertThat(scores[1]).isGreaterThan(nextWorst);
    assertThat(scores[scores.length / 2]).isBetween(median, 1.0);
  }

  @ParameterizedTest
  @CsvSource({
    "CROWDED_SECOND_PRICE, 0.97",
    "THIN_SECOND_PRICE, 0.96",
    "IGNORED_FLOORS, 0.99",
    "MET_FLOORS, 0.96",
    "TOPPED_FLOORS, 0.97",
    "SHADED_TO_FLOORS, 0.96",
    "LOWER_BIDS, 0.99",
    "MIXED_BUYERS, 0.96",
    "UNENFORCED_FLOORS, 0.99",
    "SPARSE_SECOND_PRICE, 0.85",
    "SPARSE_FIRST_PRICE, 0.97"
  })
  void nearsTheBestFloorsOfAnAuctionAndKeepsUpWithNoFloor(AuctionFamily family, double ofBest) {
    assertThat(
            family
                .seeds(Half.TEST)
                .limit(4)
                .parallel()
                .mapToObj(family::market)
                .map(market -> market.play()))
        .hasSize(4)
        .allSatisfy(
            shares -> {
              assertThat(shares.ofBest()).isGreaterThan(ofBest);
              assertThat(shares.ofNoFloor()).isGreaterThan(0.99);
              assertThat(shares.ofNoFloorFromCold()).isGreaterThan(0.97);
            });
  }

  @ParameterizedTest
  @EnumSource(UnevenFamily.class)
  void nearsTheBestFloorsOfUnevenInventoryAndLosesOnNoSlice(UnevenFamily family) {
    assertThat(play(family))
        .hasSize(6)
        .allSatisfy(
            shares -> {
              assertThat(shares.ofBest())
                  .isGreaterThan(family.name().startsWith("LIST") ? 0.9 : 0.97);
              assertThat(shares.worstSliceOfNoFloor()).isGreaterThan(0.97);
            });
  }

  @ParameterizedTest
  @EnumSource(DriftFamily.class)
  void followsAChangeOfBuyers(DriftFamily family) {
    assertThat(play(family))
        .hasSize(6)
        .allSatisfy(
            shares -> {
              assertThat(shares.ofNoFloorAfterChange()).isGreaterThan(0.9);
              assertThat(shares.ofBest())
                  .isGreaterThan(family == DriftFamily.START_ANSWERING ? 0.93 : 0.95);
            });
  }

  private static List<Shares> play(Family family) {
    return family.seeds(Half.TEST).parallel().mapToObj(seed -> family.market(seed).play()).toList();
  }
}
