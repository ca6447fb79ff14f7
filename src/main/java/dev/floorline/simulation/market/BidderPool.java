package dev.floorline.simulation.market;

import dev.floorline.simulation.PortableRandom;
import org.hipparchus.util.FastMath;

/**
 * Six bidders and what an impression is worth to them. Bidder i's value, in units of the price
 * level, is exp(commonSpread·c)·z_i, where z_i follows the law. All bidders share the standard
 * normal c, which stands for what they know of the impression and the seller does not.
 *
 * @param coverage the chance that an impression is of interest to any bidder
 * @param firstParticipation the chance that the first bidder takes part in such an auction
 * @param participation the same for each of the others
 */
public record BidderPool(
    double coverage,
    double firstParticipation,
    double participation,
    ValueLaw law,
    double spread,
    double commonSpread) {
  /** Three bidders in an average auction. */
  public static final BidderPool TYPICAL = alike(1, 0.5);

  public static final BidderPool CROWDED = alike(1, 0.57);

  /** One bidder in an average auction. */
  public static final BidderPool THIN = alike(1, 0.17);

  /** Nine impressions in ten get no bid. */
  public static final BidderPool SPARSE = alike(0.6, 0.03);

  private static final int OTHERS = 5;

  /** The integral over c is a sum in these steps, out to six standard deviations. */
  private static final double COMMON_STEP = 0.5;

  private static final int COMMON_STEPS = 12;

  private static BidderPool alike(double coverage, double participation) {
    return new BidderPool(coverage, participation, participation, ValueLaw.LOG_NORMAL, 0.5, 0.4);
  }

  /** One bidder, who takes part in every auction. */
  public static BidderPool single(ValueLaw law, double spread) {
    return new BidderPool(1, 1, 0, law, spread, 0);
  }

  /** The same bidders, each of whom takes part {@code factor} times as often. */
  public BidderPool scaleParticipation(double factor) {
    return new BidderPool(
        coverage, factor * firstParticipation, factor * participation, law, spread, commonSpread);
  }

  public BidderPool withValues(ValueLaw otherLaw, double otherSpread) {
    return new BidderPool(
        coverage, firstParticipation, participation, otherLaw, otherSpread, commonSpread);
  }

  /** Each bidder's value at a price level, or 0 for one who takes no part. */
  double[] draw(double level, PortableRandom random) {
    double[] values = new double[1 + OTHERS];
    if (random.uniform() < coverage) {
      double common = commonSpread * random.normal();
      for (int i = 0; i < values.length; i++) {
        if (random.uniform() < (i == 0 ? firstParticipation : participation)) {
          values[i] = level * FastMath.exp(common + law.drawLog(spread, random));
        }
      }
    }
    return values;
  }

  /**
   * The chances that the highest and the second highest value lie above exp({@code logValue}).
   * Given c the bidders are independent.
   */
  double[] topTwoSurvival(double logValue) {
    double top = 0;
    double runnerUp = 0;
    double weights = 0;
    int steps = commonSpread == 0 ? 0 : COMMON_STEPS;
    for (int step = -steps; step <= steps; step++) {
      double c = step * COMMON_STEP;
      double above = law.survival(spread, logValue - commonSpread * c);
      double first = firstParticipation * above;
      double other = participation * above;
      double noOther = FastMath.pow(1 - other, OTHERS);
      double oneOther = OTHERS * other * FastMath.pow(1 - other, OTHERS - 1);
      double none = (1 - first) * noOther;
      double one = first * noOther + (1 - first) * oneOther;
      double weight = FastMath.exp(-c * c / 2);
      top += weight * (1 - none);
      runnerUp += weight * (1 - none - one);
      weights += weight;
    }
    return new double[] {coverage * top / weights, coverage * runnerUp / weights};
  }
}
