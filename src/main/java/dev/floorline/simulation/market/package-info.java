/**
 * The simulator of markets, which {@code simulate}, {@code demo}, {@code tune} and the tests share.
 * A {@link dev.floorline.simulation.market.Market} draws impressions from an inventory and bids
 * from each context's {@link dev.floorline.simulation.market.ContextDemand}. Buyers' values scale
 * with the impression's price level, so one revenue curve for each kind of buyers, over the floor
 * divided by that level, gives the expected revenue of any floor.
 */
@NullMarked
package dev.floorline.simulation.market;

import org.jspecify.annotations.NullMarked;
