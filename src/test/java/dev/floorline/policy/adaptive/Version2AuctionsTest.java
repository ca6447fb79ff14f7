package dev.floorline.policy.adaptive;

import static dev.floorline.auction.BuyerModel.MEET_FLOOR;
import static dev.floorline.policy.adaptive.Version2Auctions.FALLBACK_ONLY;
import static dev.floorline.policy.adaptive.Version2Auctions.GAIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.policy.Model;
import dev.floorline.policy.adaptive.Version2Auctions.Figures;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Auction segments of format 2 go on much as they did in the release that stored them. */
class Version2AuctionsTest {
  private static List<byte[]> stored(Version2Auctions market) throws IOException {
    return ReleasedModelsTest.parts(market.fixture());
  }

  private static Model open(Version2Auctions market) throws IOException {
    return market.market().market.policy.load(stored(market));
  }

  /** Each market has a row for the first 50 bids, and one for the first 10,000. */
  @ParameterizedTest
  @CsvFileSource(resources = "/fixtures/adaptive-v2-auctions.csv", numLinesToSkip = 1)
  void postsAndEarnsAboutWhatTheReleaseDid(
      Version2Auctions market,
      boolean shown,
      int runs,
      int bids,
      double floored,
      double floor,
      double paid,
      double revenue)
      throws IOException {
    Figures now = market.after(stored(market), runs, bids);

    // A segment that finds its gain during a run may find it earlier or later.
    boolean findsGain = !shown && floored > 0.5;
    assertThat(now.revenue()).isCloseTo(revenue, within(findsGain ? 0.05 : 0.015));
    if (market == FALLBACK_ONLY) {
      return;
    }
    assertThat(open(market).hasProvenGain()).isEqualTo(shown);
    assertThat(now.floored()).isCloseTo(floored, within(findsGain ? 0.3 : 0.05));
    assertThat(now.paid()).isCloseTo(paid, withinPercentage(5));
    if (shown) {
      assertThat(now.floor()).isCloseTo(floor, withinPercentage(5));
    }
  }

  /** The release took the best floor to gain 14% of the mean bid. The fallback gains 1%. */
  @Test
  void aSegmentThatPostedItsFallbackLosesTheGainThatNoFloorCaused() throws IOException {
    assertThat(open(FALLBACK_ONLY).sliceGains().get(0).gain()).isBetween(0.0, 0.02);
    assertThat(FALLBACK_ONLY.after(stored(FALLBACK_ONLY), 400, 50).revenue()).isGreaterThan(1.002);
  }

  @ParameterizedTest
  @EnumSource
  void learnsTheSameWhetherOrNotItIsStoredAgainFirst(Version2Auctions market) throws IOException {
    Model model = open(market);
    Model reloaded = market.market().market.policy.load(model.save(model.parts()));

    assertThat(model.learned()).isEqualTo(market.outcomes);
    assertThat(market.market().play(reloaded, MEET_FLOOR, 3000))
        .isEqualTo(market.market().play(model, MEET_FLOOR, 3000));
    assertThat(reloaded.save(reloaded.parts()))
        .containsExactlyElementsOf(model.save(model.parts()));
  }

  @Test
  void isStoredAgainWholeAfterItsNextOutcome() throws IOException {
    Model model = open(GAIN);

    GAIN.market().play(model, MEET_FLOOR, 1);

    assertThat(model.patchSince(GAIN.outcomes, model.parts())).isEmpty();
    for (int part = 0; part < model.parts(); part++) {
      assertThat(model.changedSince(part, GAIN.outcomes)).isTrue();
      assertThat(model.part(part)[0]).isEqualTo((byte) ModelFormat.VERSION);
    }
  }
}
