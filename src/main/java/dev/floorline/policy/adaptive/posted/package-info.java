/**
 * Floors for a segment whose sales pay their floor. {@code PostedPricing} searches an impression's
 * demand for the best price and varies it to explore. It keeps no state of its own.
 */
@NullMarked
package dev.floorline.policy.adaptive.posted;

import org.jspecify.annotations.NullMarked;
