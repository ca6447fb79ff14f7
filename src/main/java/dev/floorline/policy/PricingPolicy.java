package dev.floorline.policy;

import java.util.List;

/** A pricing method with its settings, features and price rules. Immutable and thread-safe. */
public interface PricingPolicy {
  /** The value of {@code policy.name}. */
  String name();

  /**
   * The settings without which a stored model means nothing, such as the link or the price range,
   * as text that is the same on every release. Settings that may change under a running model, such
   * as a step size, stay out. The name and the features are added by the caller.
   */
  String describe();

  /** This policy for segments that are known to be auctions from their first impression. */
  default PricingPolicy forAuctions() {
    return this;
  }

  /** The model of a segment that has learned nothing. */
  Model newModel();

  /**
   * Rebuilds a model from all of its {@linkplain Model#part parts}, or from its {@linkplain
   * Model#pricingParts pricing parts} alone; the latter prices exactly as the original did.
   *
   * @throws IllegalArgumentException if the parts are damaged or in an unknown format
   */
  Model load(List<byte[]> parts);

  /**
   * Rebuilds a model from its latest part 0, its other parts as they were first stored, and the
   * {@linkplain Model#patchSince patches} to those, oldest first.
   */
  default Model load(List<byte[]> parts, List<byte[]> patches) {
    if (!patches.isEmpty()) {
      throw new IllegalArgumentException("a " + name() + " model has no patches");
    }
    return load(parts);
  }
}
