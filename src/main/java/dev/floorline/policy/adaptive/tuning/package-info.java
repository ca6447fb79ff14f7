/**
 * The constants of the adaptive policy, each with its reason. {@code ./floorline tune} finds them
 * by the names of the records' components.
 */
@NullMarked
package dev.floorline.policy.adaptive.tuning;

import org.jspecify.annotations.NullMarked;
