/**
 * Families of seeded random markets. The tests check the policy on them, and {@code ./floorline
 * tune} chooses its defaults on them. Markets with even seeds are the tuning half, and those with
 * odd seeds the test half.
 */
@NullMarked
package dev.floorline.simulation.families;

import org.jspecify.annotations.NullMarked;
