package dev.floorline.policy.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Second-price auctions of three log-normal bidders and, for video, a buyer with a list price. */
class ListPriceAuctionsTest {
  private final Config config =
      Config.parse(
          """
          policy: {name: adaptive}
          features: {fields: [{category: format}]}
          prices: {min: 0, max: 100, tick: 0.05}
          auction: {type: second-price}
          """);
  private final Model model = config.policy().newModel();
  private final Random random = new Random(3);

  /** What the exchange makes of a floor. Its feedback gives only that. */
  private DoubleUnaryOperator exchange = floor -> floor;

  /** Plays auctions of both formats, and returns the floors that one of them was given. */
  private List<Double> play(int auctions, double listPrice, String ofFormat) {
    List<Double> floors = new ArrayList<>();
    for (int i = 0; i < auctions; i++) {
      String format = random.nextBoolean() ? "video" : "banner";
      Features features = ((FieldSpec) config.features()).encode(Map.of("format", format), 0);
      double offered = model.offer(features, random.nextLong()).price();
      if (format.equals(ofFormat)) {
        floors.add(offered);
      }
      double[] bids = new double[4];
      Arrays.setAll(bids, bidder -> Math.exp(0.5 * random.nextGaussian()));
      bids[0] = format.equals("video") && random.nextDouble() < 0.6 ? listPrice : 0;
      Arrays.sort(bids);
      double floor = exchange.applyAsDouble(offered);
      boolean sold = bids[3] >= floor;
      double paid = sold ? Math.max(floor, bids[2]) : Double.NaN;
      model.learn(features, new Outcome(floor, sold, Double.NaN, paid));
    }
    return floors;
  }

  private static double share(List<Double> floors, double from, double to) {
    return floors.stream().filter(floor -> floor > from && floor < to).count()
        / (double) floors.size();
  }

  /**
   * Hardly any other bid comes near, so the list price is not among the prices paid. High floors
   * show the one at 12. The one at 4.52 looks like the tail of the other bids, and waits for the
   * survey that every old segment runs.
   */
  @ParameterizedTest
  @CsvSource({"4.52, 560000", "12.02, 120000"})
  void postsTheLastTickUnderAListPriceAndOnlyForItsFormat(double listPrice, int learning) {
    play(learning, listPrice, "");

    List<Double> video = play(10_000, listPrice, "video");
    List<Double> banner = play(10_000, listPrice, "banner");

    assertThat(share(video, listPrice * 0.99 - 0.05, listPrice)).isGreaterThan(0.9);
    assertThat(share(video, listPrice, 100)).isLessThan(0.02);
    assertThat(share(banner, 3, 100)).isLessThan(0.01);
  }

  @Test
  void aSurveyWhoseFloorsNeverComeBackEnds() {
    exchange = floor -> floor * 1.013;

    List<Double> banner = play(120_000, 12.02, "banner");

    // A survey that went on would give over 4% of banners a floor this high.
    assertThat(share(banner, 13, 100)).isBetween(0.0001, 0.005);
  }
}
