package dev.floorline.simulation.families;

import dev.floorline.config.Config;
import dev.floorline.features.FieldSpec;
import dev.floorline.policy.PricingPolicy;
import dev.floorline.pricer.Quoter;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.MarketTrial;
import dev.floorline.simulation.market.MarketTrial.Revenue;
import dev.floorline.simulation.market.PolicySeller;

/** One market of a {@link Family}, which any number of policies can play. Immutable. */
public final class RandomMarket {
  /**
   * Expected revenue as a share of another seller's. Under posted prices no floor earns nothing, so
   * only the first has a meaning there.
   *
   * @param ofBest in the scored auctions, of the seller with the best floors
   * @param ofNoFloor in the scored auctions, of the seller with no floor
   * @param ofNoFloorFromCold the same over the whole run
   */
  public record Shares(double ofBest, double ofNoFloor, double ofNoFloorFromCold) {}

  private final Config config;
  private final MarketTrial trial;
  private final long sellerSeed;
  private final Revenue best;
  private final Revenue noFloor;

  RandomMarket(Inventory inventory, double min, double max, MarketTrial trial, long sellerSeed) {
    this.trial = trial;
    this.sellerSeed = sellerSeed;
    config =
        Config.parse(
            "{policy: {name: adaptive}, features: %s, prices: {min: %s, max: %s}}"
                .formatted(inventory.featuresYaml(), min, max));
    best = trial.withBestFloors(config.prices());
    noFloor = trial.withNoFloor();
  }

  /** The features and the price limits that a seller would configure for this market. */
  public Config config() {
    return config;
  }

  /** Plays a new model of the default policy. */
  public Shares play() {
    return play(config.policy(), 1);
  }

  /** Plays a new model of a policy, which learns from {@code sampleShare} of the auctions. */
  public Shares play(PricingPolicy policy, double sampleShare) {
    Quoter quoter = config.quoter().withPolicy(policy);
    Revenue earned =
        trial.run(
            () -> new PolicySeller(quoter, (FieldSpec) config.features(), sampleShare, sellerSeed));
    return new Shares(
        earned.scored() / best.scored(),
        earned.scored() / noFloor.scored(),
        earned.total() / noFloor.total());
  }
}
