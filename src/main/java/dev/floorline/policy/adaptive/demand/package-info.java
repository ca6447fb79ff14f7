/**
 * A segment's posterior over demand: a probit model of whether an impression gets a bid, and
 * another of whether that bid reaches a price. Other packages read it through {@code DemandModel}
 * and {@code Demand}, and change it only through {@code DemandLearner} and {@code DemandFormat}.
 */
@NullMarked
package dev.floorline.policy.adaptive.demand;

import org.jspecify.annotations.NullMarked;
