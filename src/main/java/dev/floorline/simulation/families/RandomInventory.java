package dev.floorline.simulation.families;

import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Inventory.Category;
import java.util.ArrayList;
import java.util.List;

/** Draws an inventory with one to three useful categories, useless ones, and up to two numbers. */
final class RandomInventory {
  private RandomInventory() {}

  /** {@code rareValues} adds a category with hundreds or thousands of values. */
  static Inventory draw(PortableRandom random, boolean rareValues) {
    int useful = 1 + random.below(3);
    double spread = random.uniform(0.2, 0.8) / Math.sqrt(useful);
    int count = useful + random.below(4);
    List<Category> categories = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      categories.add(Category.numbered("c" + i, i < useful ? spread : 0, 2 + random.below(11)));
    }
    if (rareValues) {
      categories.add(Category.numbered("rare", random.uniform(0, 0.25), 500 + random.below(4500)));
    }
    Inventory.Numbers numbers =
        new Inventory.Numbers(
            random.below(3),
            random.nextBoolean(),
            random.uniform(0, 0.7),
            random.uniform(-0.15, 0.15));
    return new Inventory(categories, numbers, random.uniform());
  }
}
