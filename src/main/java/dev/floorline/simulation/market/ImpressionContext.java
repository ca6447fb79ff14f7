package dev.floorline.simulation.market;

import java.util.Map;

/**
 * What is offered in one impression.
 *
 * @param features the value of each field, which is all that a seller sees
 * @param values the index of each category's value
 * @param level the price level, by which all of the bidders' values scale
 * @param minimum the publisher's floor, or 0 if there is none
 */
@SuppressWarnings("ArrayRecordComponent")
public record ImpressionContext(
    Map<String, Object> features, int[] values, double level, double minimum) {}
