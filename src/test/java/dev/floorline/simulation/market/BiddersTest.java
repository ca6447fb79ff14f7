package dev.floorline.simulation.market;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.policy.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BiddersTest {
  @ParameterizedTest
  @CsvSource({
    "POSTED_PRICE, 2, 0, 2",
    "POSTED_PRICE, 11, 0, NaN",
    "NOT_ENFORCED, 11, 0, 5",
    "SECOND_PRICE, 0, 0, 3",
    "SECOND_PRICE, 6, 0, 6",
    "SECOND_PRICE, 11, 0, NaN",
    "IGNORE_FLOOR, 4, 0, 5",
    "IGNORE_FLOOR, 6, 0, NaN",
    "MEET_FLOOR, 6, 0, 6",
    "SHADE_TO_FLOOR, 4, 0, 7",
    "TOP_FLOOR, 6, 0, 6.12",
    "TOP_FLOOR, 9.9, 0, 10",
    "BID_LESS, 0, 0, 5",
    "BID_LESS, 0.01, 0, 4.5",
    "BID_LESS, 4.8, 0, NaN",
    "SHADE_TO_USUAL_FLOOR, 4, 0, 5",
    "SHADE_TO_USUAL_FLOOR, 4, 4, 7",
    "SHADE_TO_USUAL_FLOOR, 0, 30, 10"
  })
  void valuesOfTenAndThreeWithShadingOfAHalfClearByTheBuyersRule(
      BuyerResponse response, double floor, double usualFloor, double paid) {
    assertThat(new Bidders(new double[] {3, 10}, response, 0.5, usualFloor).paid(floor))
        .isCloseTo(paid, within(1e-12));
  }

  /** The segments' values are 10, 3 and 6, and first-price buyers bid half of them. */
  @ParameterizedTest
  @CsvSource({
    "SECOND_PRICE, 0, 0, 0, 6",
    "SECOND_PRICE, 0, 7, 0, 3",
    "SECOND_PRICE, 11, 4, 2, 4",
    "IGNORE_FLOOR, 5.5, 0, 2, 3",
    "MEET_FLOOR, 0, 5.5, 2, 5.5"
  })
  void oneSegmentWinsAndTheOthersAreToldWhatItPaid(
      BuyerResponse response, double firstFloor, double lastFloor, int winner, double paid) {
    Outcome[] outcomes =
        new Bidders(new double[] {10, 3, 6}, response, 0.5, 0)
            .clear(new double[] {firstFloor, 0, lastFloor});

    for (int i = 0; i < outcomes.length; i++) {
      assertThat(outcomes[i].sold()).isEqualTo(i == winner);
      assertThat(outcomes[i].revenue(0)).isEqualTo(paid);
    }
  }

  @Test
  void withNoFloorALoneSecondPriceBidderBuysForNothingAndNoBidderMeansNoSale() {
    assertThat(new Bidders(new double[] {10, 0}, BuyerResponse.SECOND_PRICE, 1, 0).paid(0))
        .isZero();
    assertThat(new Bidders(new double[] {0, 0}, BuyerResponse.SECOND_PRICE, 1, 0).paid(0)).isNaN();
  }
}
