package dev.floorline.policy.adaptive.gain;

import dev.floorline.features.Hashing;
import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;

/**
 * Draws an impression's floor by Thompson sampling, within limits on what floors may lose. The
 * limits hold for each impression by its own {@link Gains}, and so for every slice of inventory.
 * Until some floor has shown a gain, floors may cost only a small share of revenue. And whichever
 * earns less, floors or the lowest floor, keeps a few impressions, so that a change is noticed.
 */
public final class FloorGuard {
  private final AuctionHyperparameters tuning;

  public FloorGuard(AuctionHyperparameters tuning) {
    this.tuning = tuning;
  }

  /**
   * Whether the best floor's gain is clear of its uncertainty, and large enough to matter.
   *
   * @param bidChance the usual chance of a bid
   */
  public boolean isShown(Gains gains, double bidChance) {
    return isShown(gains, gains.bestFloor(), bidChance);
  }

  private boolean isShown(Gains gains, double floor, double bidChance) {
    double deviations = tuning.proofDeviations() + tuning.rareBidDeviations() * (1 - bidChance);
    double excess = gains.mean(floor) - tuning.leastGain() * gains.lowestReward;
    return excess > 0 && excess > deviations * gains.deviation(floor);
  }

  /**
   * A relative floor, or NaN for the lowest floor. The best floor u of one draw from the posterior
   * is posted with the chance p. With g* the highest expected gain and n the age:
   *
   * <pre>
   * L = lastingCost · (R + g*)      f = 1 / (1 + n / trialBids)
   *
   * once a gain is shown:    p = 1 − min(lastingShare, L / g*)
   *                              − bidChance · checkShare / (1 + n / checkBids)
   * until then:              p ≤ trialShare / (1 + n / trialShareBids)
   *                          p · (deviation(u) − mean(u)) ≤ L + trialCost · f · max(R, ½)
   * </pre>
   *
   * <p>L is the revenue that may be spent for ever on noticing a change, and the term with f is the
   * further budget for trials while the evidence is young. Until a gain is shown, a share of
   * min(lastingShare, L / loss) + firstShare · f² also gets the <em>watched floor</em>, which is
   * high enough to show when buyers begin to meet floors.
   */
  public double draw(Gains gains, double bidChance, long random) {
    double uniform = Hashing.toUnit(random);
    double best = gains.bestFloor();
    double bestGain = Math.max(0, gains.mean(best));
    double lasting = tuning.lastingCost() * (gains.lowestReward + bestGain);
    if (isShown(gains, best, bidChance)) {
      double check = bidChance * tuning.checkShare() / (1 + gains.age / tuning.checkBids());
      boolean lowest = uniform > 1 - Math.min(tuning.lastingShare(), lasting / bestGain) - check;
      return lowest ? Double.NaN : sample(gains, random);
    }
    double fade = 1 / (1 + gains.age / tuning.trialBids());
    double watched = gains.allowed(-tuning.watchedFloor());
    double loss = Math.max(1e-9, -gains.mean(watched));
    uniform -= Math.min(tuning.lastingShare(), lasting / loss) + tuning.firstShare() * fade * fade;
    if (uniform < 0) {
      return jitter(gains, watched, random);
    }
    if (uniform >= tuning.trialShare() / (1 + gains.age / tuning.trialShareBids())) {
      return Double.NaN;
    }
    double floor = sample(gains, random);
    double budget = lasting + tuning.trialCost() * fade * Math.max(gains.lowestReward, 0.5);
    boolean affordable =
        !Double.isNaN(floor) && uniform * (gains.deviation(floor) - gains.mean(floor)) < budget;
    return affordable ? floor : Double.NaN;
  }

  private double sample(Gains gains, long random) {
    double[] coefficients = gains.draw(random, tuning.samplingWidth());
    double floor = gains.bestFloor(coefficients);
    if (gains.gain(coefficients, floor) <= tuning.leastGain() * gains.lowestReward) {
      return Double.NaN;
    }
    return jitter(gains, floor, random);
  }

  /** Floors that vary a little, whatever the features, keep the spread of bids identifiable. */
  private double jitter(Gains gains, double floor, long random) {
    double uniform = Hashing.toUnit(Hashing.mix(~random));
    return gains.allowed(floor + tuning.floorJitter() * (2 * uniform - 1));
  }
}
