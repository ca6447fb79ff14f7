package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Experiments.PLAIN;
import static dev.floorline.policy.adaptive.gain.Experiments.SPREAD;
import static dev.floorline.policy.adaptive.gain.Experiments.impression;
import static dev.floorline.policy.adaptive.tuning.AuctionHyperparameters.DEFAULTS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

/** Uses the estimator and the guard alone, on first-price auctions with a known level of bids. */
class GainsWithoutAModelTest {
  private static final int VIDEO = 0;
  private static final int BANNER = 1;

  /** Buyers of video bid this share of the most that they would pay, unless a floor asks more. */
  private static final double SHADING = 0.4;

  private final Random random = new Random(10);
  private final GainEstimator estimator = new GainEstimator(DEFAULTS, SPREAD);
  private final FloorGuard guard = new FloorGuard(DEFAULTS);

  /** A floor, or the highest floor that a buyer meets, as a multiple of the latter's mean. */
  private static double amount(double relative) {
    return Math.exp(SPREAD * relative - SPREAD * SPREAD / 2);
  }

  private static double paid(int format, double most, double relativeFloor) {
    double floor = Double.isNaN(relativeFloor) ? 0 : amount(relativeFloor);
    double bid = format == VIDEO ? SHADING * most : most;
    return most < floor ? 0 : Math.max(bid, floor);
  }

  /** Plays this many auctions, and returns each format's revenue over that without floors. */
  private double[] play(int count) {
    double[] revenue = new double[2];
    double[] unfloored = new double[2];
    for (int i = 0; i < count; i++) {
      int format = random.nextInt(2);
      Context context = estimator.admit(impression(random.nextInt(5), format));
      double floor = guard.draw(estimator.gains(context, PLAIN), 1, random.nextLong());
      double most = amount(random.nextGaussian());
      double paid = paid(format, most, floor);
      estimator.learn(context, PLAIN, floor, paid, 1);
      revenue[format] += paid;
      unfloored[format] += paid(format, most, Double.NaN);
    }
    return new double[] {revenue[VIDEO] / unfloored[VIDEO], revenue[BANNER] / unfloored[BANNER]};
  }

  @Test
  void floorsGainOnTheFormatWhoseBuyersMeetThemAndSpareTheOther() {
    play(60_000);

    double[] revenue = play(30_000);

    assertThat(revenue[VIDEO]).isGreaterThan(1.08);
    assertThat(revenue[BANNER]).isGreaterThan(0.99);
    assertThat(guard.isShown(Experiments.gains(estimator, impression(0, VIDEO)), 1)).isTrue();
    assertThat(guard.isShown(Experiments.gains(estimator, impression(0, BANNER)), 1)).isFalse();
  }
}
