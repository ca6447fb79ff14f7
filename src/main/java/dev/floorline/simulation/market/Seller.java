package dev.floorline.simulation.market;

import dev.floorline.policy.Outcome;
import java.util.function.Consumer;

/** Sets the floors of one trial, and learns from their outcomes. */
public interface Seller {
  /**
   * A floor that was set.
   *
   * @param learn is later given its outcome
   */
  record Decision(double floor, Consumer<Outcome> learn) {}

  Decision decide(ImpressionContext context);
}
