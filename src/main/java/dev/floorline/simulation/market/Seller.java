package dev.floorline.simulation.market;

import dev.floorline.policy.Outcome;
import java.util.function.Consumer;

/** Sets one segment's floors in one trial, and learns from their outcomes. */
public interface Seller {
  /**
   * A floor that was set.
   *
   * @param learn is later given its outcome
   */
  record Choice(double floor, Consumer<Outcome> learn) {}

  Choice decide(ImpressionContext context);
}
