/**
 * What floors gain over the lowest floor in each slice of inventory, and which floors may be posted
 * on that evidence. {@code GainEstimator} learns from features, assigned floors and rewards, and
 * {@code FloorGuard} draws floors within limits on their risk. Neither knows of a policy's model:
 * floors and amounts come relative to a price level that the caller supplies.
 */
@NullMarked
package dev.floorline.policy.adaptive.gain;

import org.jspecify.annotations.NullMarked;
