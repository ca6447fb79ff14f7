package dev.floorline.simulation.auctions;

import dev.floorline.simulation.market.ImpressionContext;
import java.util.function.DoubleConsumer;

/** Sets the floors of one trial, and learns from their outcomes. */
interface Seller {
  /**
   * A floor that was set.
   *
   * @param learn is later given what the auction paid, or NaN if there was no sale
   */
  record Decision(double floor, DoubleConsumer learn) {}

  Decision decide(ImpressionContext context);
}
