package dev.floorline.policy.adaptive.auction;

import static dev.floorline.policy.adaptive.auction.RevenueCurve.POINTS;

import dev.floorline.features.Hashing;
import dev.floorline.policy.adaptive.storage.Part;
import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The share of impressions that each point of the {@link RevenueCurve} gets. The rest get the
 * lowest floor. The shares come from Thompson sampling, with two limits. Until some floor has shown
 * a gain, floors may cost only a small share of revenue. And whichever earns less, floors or the
 * lowest floor, keeps a few impressions, so that a change in buyers' behaviour is noticed.
 */
final class Allocation {
  private static final int DRAWS = 24;

  private final AuctionHyperparameters tuning;
  private final double[] shares = new double[POINTS];

  Allocation(AuctionHyperparameters tuning) {
    this.tuning = tuning;
  }

  /** The point that a number from 0 to 1 picks, or -1 for the lowest floor. */
  int pick(double draw) {
    double left = draw;
    for (int point = 0; point < POINTS; point++) {
      left -= shares[point];
      if (left < 0) {
        return point;
      }
    }
    return -1;
  }

  /**
   * Sets the shares sᵢ from the gains, which have the means gᵢ and the standard deviations σᵢ.
   * Thompson sampling proposes the shares, and they are then scaled to fit these limits:
   *
   * <pre>
   * g* = max(0, max gᵢ)      L = lastingCost · (R + g*)      f = 1 / (1 + n / trialBids)
   *
   * once a gain is shown:    Σ sᵢ ≤ 1 − min(lastingShare, L / g*)
   * until then:              Σ sᵢ ≤ trialShare / (1 + n / trialShareBids)
   *                          Σ sᵢ · max(0, σᵢ − gᵢ) ≤ L + trialCost · f · max(R, ½)
   * </pre>
   *
   * <p>L is the revenue that may be spent for ever on noticing a change, and the term with f is the
   * further budget for a young segment's trials. The last sum is what the trials lose if every gain
   * is one standard deviation under its mean.
   *
   * @param lowestReward R, what the lowest floor earns, in the unit of the gains
   * @param bidChance the usual chance of a bid
   * @param age n, the number of bids that have been learned from
   */
  void decide(GainPosterior gains, double lowestReward, double bidChance, double age, long seed) {
    sample(gains, tuning.leastGain() * lowestReward, seed);
    double bestGain = 0;
    for (int point = 0; point < POINTS; point++) {
      bestGain = Math.max(bestGain, gains.means[point]);
    }
    double lastingBudget = tuning.lastingCost() * (lowestReward + bestGain);
    if (isShown(gains, lowestReward, bidChance)) {
      limit(1 - Math.min(tuning.lastingShare(), lastingBudget / bestGain));
      return;
    }
    double fade = 1 / (1 + age / tuning.trialBids());
    double risk = 0;
    for (int point = 0; point < POINTS; point++) {
      risk += shares[point] * Math.max(0, gains.deviation(point) - gains.means[point]);
    }
    double budget = lastingBudget + tuning.trialCost() * fade * Math.max(lowestReward, 0.5);
    double mostShare = tuning.trialShare() / (1 + age / tuning.trialShareBids());
    limit(Math.min(mostShare, total() * budget / Math.max(risk, budget)));
    addWatchedFloor(gains, lastingBudget, fade);
  }

  /**
   * Keeps some floors high enough to show when buyers begin to meet them. The point k of {@code
   * watchedFloor} gets what the points from k − 1 up lack of min(lastingShare, L / loss) +
   * firstShare · f², where the loss is −gₖ. This comes on top of the limits in {@link #decide}.
   */
  private void addWatchedFloor(GainPosterior gains, double lastingBudget, double fade) {
    int point = (int) Math.rint(RevenueCurve.point(-tuning.watchedFloor()));
    double loss = Math.max(1e-9, -gains.means[point]);
    double least =
        Math.min(tuning.lastingShare(), lastingBudget / loss) + tuning.firstShare() * fade * fade;
    shares[point] += Math.max(0, least - Arrays.stream(shares, point - 1, POINTS).sum());
  }

  /** Whether some floor's gain is clear of its uncertainty, and large enough to matter. */
  boolean isShown(GainPosterior gains, double lowestReward, double bidChance) {
    double deviations = tuning.proofDeviations() + tuning.rareBidDeviations() * (1 - bidChance);
    double margin = tuning.leastGain() * lowestReward;
    for (int point = 0; point < POINTS; point++) {
      if (gains.means[point] - deviations * gains.deviation(point) > margin) {
        return true;
      }
    }
    return false;
  }

  private void sample(GainPosterior gains, double margin, long seed) {
    Arrays.fill(shares, 0);
    double[] normals = new double[GainPosterior.DIMENSIONS];
    long random = seed;
    for (int draw = 0; draw < DRAWS; draw++) {
      for (int i = 0; i < normals.length; i++) {
        random = Hashing.mix(random + 1);
        // The ones among 64 random bits are nearly normal, with the mean 32 and the deviation 4.
        normals[i] = tuning.samplingWidth() * (Long.bitCount(random) - 32) / 4.0;
      }
      int winner = -1;
      double most = margin;
      for (int point = 0; point < POINTS; point++) {
        double gain = gains.sample(point, normals);
        if (gain > most) {
          most = gain;
          winner = point;
        }
      }
      if (winner >= 0) {
        shares[winner] += 1.0 / DRAWS;
      }
    }
  }

  private double total() {
    return Arrays.stream(shares).sum();
  }

  private void limit(double most) {
    double total = total();
    for (int point = 0; total > most && point < POINTS; point++) {
      shares[point] *= most / total;
    }
  }

  void write(ByteBuffer out) {
    Part.putDoubles(out, shares, POINTS);
  }

  void read(ByteBuffer in) {
    Part.getDoubles(in, shares);
  }
}
