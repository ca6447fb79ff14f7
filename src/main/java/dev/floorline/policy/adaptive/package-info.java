/**
 * The {@code adaptive} policy, which gives each segment a model of {@code demand} and prices it by
 * {@code posted} or {@code auction}. This package chooses between those two and assembles the
 * stored parts, and docs/adaptive-model.md has the equations. All arithmetic is in units of {@code
 * prices.max} and gives the same bits on every JVM.
 */
@NullMarked
package dev.floorline.policy.adaptive;

import org.jspecify.annotations.NullMarked;
