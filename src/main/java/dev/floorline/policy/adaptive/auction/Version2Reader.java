package dev.floorline.policy.adaptive.auction;

import static dev.floorline.policy.adaptive.gain.Version2Curve.POINTS;

import dev.floorline.policy.adaptive.demand.DemandModel;
import dev.floorline.policy.adaptive.gain.Conditions;
import dev.floorline.policy.adaptive.gain.Version2Curve;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.storage.Part;
import java.nio.ByteBuffer;

/**
 * Reads what follows the pricing byte of an auction segment in format 2. Format 1 had no auctions.
 *
 * <p>The evidence on gains becomes that of the segment's curve. The posterior follows from it, so
 * it is skipped, as are the tests for a change and the averages of the last few outcomes. Slices,
 * list prices and the learned fallback start empty.
 */
final class Version2Reader {
  /** Format 2 added this many bids with this variance to its estimate of the noise. */
  private static final double PRIOR_NOISE_BIDS = 10;

  private static final double FIRST_NOISE = 0.5;

  private Version2Reader() {}

  /** Fills a new level and a new bandit, given the segment's demand model. */
  static void read(ByteBuffer in, DemandModel model, PaidLevel level, FloorBandit bandit) {
    Version2Curve curve = new Version2Curve();
    bandit.paidShare = in.getDouble();
    curve.lowestReward = in.getDouble();
    skip(in, 1 + POINTS); // The test on sales, and the posterior's means.
    level.readVersion2(in);
    readSymmetric(in, curve.information);
    Part.getDoubles(in, curve.moments);
    skip(in, POINTS + 1); // The recent averages of the regressors and of the reward.
    curve.age = in.getDouble();
    skip(in, 1); // The bids since the evidence last faded.
    double squaredResiduals = in.getDouble();
    double leverage = in.getDouble();
    curve.noise =
        (squaredResiduals + PRIOR_NOISE_BIDS * FIRST_NOISE) / (leverage + PRIOR_NOISE_BIDS);
    skip(in, 1); // The test on rewards.
    Part.getDoubles(in, curve.shares);

    curve.copyTo(bandit.estimator, usualConditions(model), model.usualBidChance());
    // Otherwise every segment with a large gain would pay for a survey right after the upgrade.
    bandit.listPrices.postponeRoutineSurvey();
  }

  private static Conditions usualConditions(DemandModel model) {
    double spread = 1 / model.slope();
    double logMeanBid = model.usualLocation() + model.logShift() + spread * spread / 2;
    double meanBid = PortableMath.exp(PortableMath.clamp(logMeanBid, -40, 10));
    double fallback = model.axis.share(model.axis.rules().fallback());
    return Conditions.of(spread, Math.min(10, fallback / meanBid));
  }

  private static void readSymmetric(ByteBuffer in, double[][] matrix) {
    for (int i = 0; i < POINTS; i++) {
      for (int j = 0; j <= i; j++) {
        matrix[i][j] = in.getDouble();
        matrix[j][i] = matrix[i][j];
      }
    }
  }

  /** Skips this many numbers of eight bytes. */
  private static void skip(ByteBuffer in, int numbers) {
    in.get(new byte[numbers * Double.BYTES]);
  }
}
