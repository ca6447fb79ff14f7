package dev.floorline.simulation.market;

import java.util.Map;

/**
 * What is offered in one impression.
 *
 * @param features the value of each field, which a seller sees
 * @param values the index of each category's value
 * @param id the context's index in {@link Inventory#contexts}, or {@link #NO_ID}
 * @param level the price level, by which all of the bidders' values scale
 * @param minimum the publisher's floor, or 0 if there is none
 * @param fallback what it earns if unsold, or NaN if the seller is not told that beforehand
 */
@SuppressWarnings("ArrayRecordComponent")
public record ImpressionContext(
    Map<String, Object> features,
    int[] values,
    int id,
    double level,
    double minimum,
    double fallback) {
  /** The id of every impression of an inventory whose contexts are too many to list. */
  public static final int NO_ID = -1;

  ImpressionContext withTerms(double otherLevel, double otherMinimum, double otherFallback) {
    return new ImpressionContext(features, values, id, otherLevel, otherMinimum, otherFallback);
  }
}
