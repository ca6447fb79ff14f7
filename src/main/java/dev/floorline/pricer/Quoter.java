package dev.floorline.pricer;

import dev.floorline.features.Features;
import dev.floorline.features.Hashing;
import dev.floorline.policy.Model;
import dev.floorline.policy.Offer;
import dev.floorline.policy.PricingPolicy;

/**
 * Sets floors. The job, the client and backtests all quote through here, so they agree exactly.
 *
 * @param safeFloor the lowest floor that the price rules allow
 */
public record Quoter(PricingPolicy policy, Holdout holdout, double safeFloor) {
  /**
   * On the safe floor, this share of impressions keeps the model's floor. Nearly everything may
   * sell at the safe floor, so only these can show that no-sales are reported again.
   */
  private static final double PROBE_SHARE = 0.02;

  /** Makes that choice independent of the other random numbers that come from the same key. */
  private static final long PROBE_SALT = 0x70726f6265L;

  /** The 64 bits that stand for an impression's id in the join, the holdout and exploration. */
  public static long key(String id) {
    return Hashing.of(1, id);
  }

  /** The floor for an impression. Reads the model and changes nothing. */
  public Quote quote(Model model, long key, Features features) {
    if (holdout.contains(key)) {
      double probability = model.saleProbability(features, holdout.price());
      return new Quote(holdout.price(), probability, model.learned(), true);
    }
    Offer offer = model.offer(features, key);
    return new Quote(offer.price(), offer.saleProbability(), model.learned(), false);
  }

  /** The floor for an impression of a segment with this status. */
  public Quote quote(Model model, Status status, long key, Features features) {
    return status.safeFloor() && Hashing.toUnit(Hashing.mix(key ^ PROBE_SALT)) >= PROBE_SHARE
        ? safeQuote(model, key, features)
        : quote(model, key, features);
  }

  /** The safe floor, or the control group's floor for its members. */
  public Quote safeQuote(Model model, long key, Features features) {
    return holdout.contains(key)
        ? quote(model, key, features)
        : new Quote(safeFloor, model.saleProbability(features, safeFloor), model.learned(), false);
  }
}
