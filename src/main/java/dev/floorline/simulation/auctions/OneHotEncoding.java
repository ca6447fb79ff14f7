package dev.floorline.simulation.auctions;

import dev.floorline.simulation.market.ImpressionContext;
import dev.floorline.simulation.market.Inventory;

/** The peers' features: a term for each value of each category, and then an intercept. */
final class OneHotEncoding {
  /** The index of each category's first value, and lastly that of the intercept. */
  private final int[] offsets;

  OneHotEncoding(Inventory inventory) {
    offsets = new int[inventory.categories().size() + 1];
    for (int field = 1; field < offsets.length; field++) {
      offsets[field] = offsets[field - 1] + inventory.categories().get(field - 1).values().size();
    }
  }

  int intercept() {
    return offsets[offsets.length - 1];
  }

  int size() {
    return intercept() + 1;
  }

  /** The terms that are 1 for an impression, in ascending order. */
  int[] indices(ImpressionContext context) {
    int[] indices = offsets.clone();
    for (int field = 0; field < context.values().length; field++) {
      indices[field] += context.values()[field];
    }
    return indices;
  }
}
