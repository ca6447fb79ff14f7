/**
 * Floors for a segment whose sales say what was paid. {@code AuctionPricing} runs a bandit over
 * floors relative to the predicted bids, teaches the demand model from the prices paid, and
 * restarts a model that has become implausible.
 */
@NullMarked
package dev.floorline.policy.adaptive.auction;

import org.jspecify.annotations.NullMarked;
