package dev.floorline.policy;

/**
 * A floor, and the chance of a sale at it.
 *
 * @param expectedRevenue what the impression is expected to earn. It depends on the model, the
 *     features and the fallback, and not on the draw that gave this floor
 */
public record Offer(double price, double saleProbability, double expectedRevenue) {}
