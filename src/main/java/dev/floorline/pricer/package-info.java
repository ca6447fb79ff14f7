/**
 * Decides the floor for an impression from a segment's model, and defines the events that pricing
 * takes. The live job, the client and backtests all decide through {@link
 * dev.floorline.pricer.Quoter}, so they give the same floors.
 */
@NullMarked
package dev.floorline.pricer;

import org.jspecify.annotations.NullMarked;
