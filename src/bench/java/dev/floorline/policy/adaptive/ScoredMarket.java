package dev.floorline.policy.adaptive;

import dev.floorline.config.Config;
import dev.floorline.policy.PricingPolicy;

/** A fixed sequence of impressions and buyers, which any number of policies can play. */
interface ScoredMarket {
  /** The features and the price limits that a seller would configure for this market. */
  Config config();

  /** Plays new models of the policy, and returns their score. Higher is better, and 1 is ideal. */
  double play(PricingPolicy policy);
}
