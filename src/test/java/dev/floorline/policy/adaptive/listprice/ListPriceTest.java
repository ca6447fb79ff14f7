package dev.floorline.policy.adaptive.listprice;

import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.policy.PriceRules;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListPriceTest {
  private static final double PRICE = 4;

  private final Random random = new Random(14);
  private final ListPrice listPrice =
      new ListPrice(1, 0, new Cliff(Math.log(PRICE), PriceRules.none()), 0);

  /** Learns revenues of one arm at a level, which lie evenly within a reach of this mean. */
  private double[] learn(int level, boolean listed, int count, double mean, double reach) {
    double[] revenues = random.doubles(count, mean - reach, mean + reach).toArray();
    for (double revenue : revenues) {
      listPrice.learn(level, listed, revenue);
    }
    return revenues;
  }

  private static double mean(double[] revenues) {
    return Arrays.stream(revenues).average().orElseThrow();
  }

  /** A draw from the Bayesian bootstrap's posterior over the mean of these revenues. */
  private double drawMean(double[] revenues) {
    double[] weights =
        DoubleStream.generate(random::nextExponential).limit(revenues.length).toArray();
    return new SimpleMatrix(weights).dot(new SimpleMatrix(revenues)) / Arrays.stream(weights).sum();
  }

  @Test
  void eachLevelKnowsTheMeanRevenueOfItsOwnListedFloors() {
    double[] low = learn(2, true, 200, 2, 2);
    double[] high = learn(3, true, 200, 3, 2);
    learn(3, false, 20, 9, 2);

    assertThat(listPrice.revenue(2)).isCloseTo(mean(low), within(0.005));
    assertThat(listPrice.revenue(3)).isCloseTo(mean(high), within(0.005));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.15, 0.25})
  void theListPriceGetsThePosteriorChanceThatItEarnsMore(double lead) {
    double[] ordinary = learn(0, false, 150, 3, 3);
    double usual = mean(ordinary);
    double[] listed = Arrays.stream(ordinary).map(one -> (one + usual) / 2 + lead).toArray();
    Arrays.stream(listed).forEach(revenue -> listPrice.learn(0, true, revenue));

    long wins = IntStream.range(0, 5000).filter(i -> drawMean(listed) > drawMean(ordinary)).count();

    assertThat(listPrice.share(0, DEFAULTS)).isCloseTo(wins / 5000.0, within(0.02));
  }

  @ParameterizedTest
  @CsvSource({
    // The worse arm may cost 0.2% of the better one's revenue, and keeps at most 3%.
    "1, 2, 0.996",
    "4, 3, 0.008",
    "4, 3.9, 0.03"
  })
  void theArmThatClearlyEarnsLessKeepsAFewImpressions(
      double ordinary, double listed, double share) {
    learn(0, false, 1000, ordinary, 1e-3);
    learn(0, true, 1000, listed, 1e-3);

    assertThat(listPrice.share(0, DEFAULTS)).isCloseTo(share, within(1e-4));
  }

  @Test
  void theShareAheadCountsTheLevelsWithAClearLeadUntilThatIsForgotten() {
    learn(0, false, 50, 1, 1);
    learn(0, true, 50, 2, 1);
    learn(7, false, 150, 6, 1);
    learn(7, true, 150, 4, 1);
    assertThat(listPrice.shareAhead()).isCloseTo(0.25, within(0.005));

    listPrice.forget(0.02);

    assertThat(listPrice.shareAhead()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"0.01, 0", "0.88, 0", "0.9, 1", "3.99, 5", "4.01, 6", "5.5, 7", "500, 7"})
  void levelsAreStepsOfTheLogOfTheMedianBid(double medianBid, int level) {
    assertThat(listPrice.level(Math.log(medianBid))).isEqualTo(level);
  }
}
