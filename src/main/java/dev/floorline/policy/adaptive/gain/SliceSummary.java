package dev.floorline.policy.adaptive.gain;

/**
 * One slice, and the gains of its usual impression.
 *
 * @param field the index of its field, or -1 for the whole segment
 * @param share its share of the segment's recent bids
 * @param pooled whether it follows the segment's curve
 */
public record SliceSummary(
    long key, int field, String label, double share, boolean pooled, Gains gains) {}
