package dev.floorline.policy.adaptive;

import static dev.floorline.auction.BuyerModel.IGNORE_FLOOR;
import static dev.floorline.auction.BuyerModel.MEET_FLOOR;
import static dev.floorline.policy.adaptive.FirstPriceBuyers.shareOfNoFloor;
import static dev.floorline.policy.adaptive.SyntheticBuyers.LOG_NORMAL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.PricingPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whether a segment posts prices or floors auctions, by its config and by its sales. */
class AuctionTypeTest {
  private final FirstPriceBuyers buyers = new FirstPriceBuyers("min: 0, max: 500");
  private final PricingPolicy forAuctions = buyers.market.policy.forAuctions();
  private final Features impression = buyers.market.impression(3, 0.5, 0);

  @ParameterizedTest
  @CsvSource({"first-price, true", "second-price, true", "posted-price, false"})
  void theTypeDecidesHowASegmentStartsAndStaysOutOfTheFingerprint(String type, boolean auction) {
    String yaml = "policy: {name: adaptive}\nfeatures: {dimension: 2}\nprices: {max: 20}\n";
    Config typed = Config.parse(yaml + "auction: {type: " + type + "}");

    assertThat(typed.policy().newModel().pricesAuctions()).isEqualTo(auction);
    assertThat(typed.fingerprint()).isEqualTo(Config.parse(yaml).fingerprint());
  }

  @Test
  void aColdAuctionStartsAtTheLowestFloorAndFindsAGain() {
    Model model = forAuctions.newModel();

    assertThat(SyntheticBuyers.usualFloor(model, impression)).isZero();
    assertThat(shareOfNoFloor(buyers.play(model, IGNORE_FLOOR, 100))).isGreaterThan(0.95);
    buyers.play(model, MEET_FLOOR, 5000);
    assertThat(shareOfNoFloor(buyers.play(model, MEET_FLOOR, 5000))).isGreaterThan(1.16);
  }

  @Test
  void salesWithoutPaidSoonOverrideTheType() {
    Model model = forAuctions.newModel();

    buyers.market.play(model, LOG_NORMAL, 20);
    assertThat(model.pricesAuctions()).isFalse();
    buyers.market.play(model, LOG_NORMAL, 3000);
    assertThat(SyntheticBuyers.share(buyers.market.play(model, LOG_NORMAL, 4000)))
        .isGreaterThan(0.54);
  }

  @Test
  void oneSaleWithoutPaidDoesNot() {
    Model model = forAuctions.newModel();

    model.learn(impression, Outcome.of(0, true));
    buyers.play(model, IGNORE_FLOOR, 1);

    assertThat(model.pricesAuctions()).isTrue();
  }

  @Test
  void aStoredModelOfPostedPricesStaysOne() {
    Model posted = buyers.market.trained(LOG_NORMAL, 500);

    assertThat(forAuctions.load(posted.save(posted.parts())).pricesAuctions()).isFalse();
  }
}
