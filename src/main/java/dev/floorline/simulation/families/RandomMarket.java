package dev.floorline.simulation.families;

import dev.floorline.config.Config;
import dev.floorline.features.FieldSpec;
import dev.floorline.policy.PricingPolicy;
import dev.floorline.pricer.Quoter;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.MarketTrial;
import dev.floorline.simulation.market.MarketTrial.Revenue;
import dev.floorline.simulation.market.PolicySeller;
import dev.floorline.simulation.market.Seller;
import java.util.function.Supplier;

/** One market of a {@link Family}, which any number of policies can play. Immutable. */
public final class RandomMarket {
  /**
   * Expected revenue as a share of another seller's. Under posted prices no floor earns nothing, so
   * only the first has a meaning there.
   *
   * @param ofBest in the scored auctions, of the seller with the best floors
   * @param ofNoFloor in the scored auctions, of the seller with no floor
   * @param ofNoFloorFromCold the same over the whole run
   * @param worstSliceOfNoFloor the least {@code ofNoFloor} of any value of any category
   * @param ofNoFloorAfterChange of the seller with no floor, between the change of a {@link
   *     DriftFamily} and the scored auctions. It is NaN in other families
   * @param ofBestSinceChange like {@code ofBest}, but with those auctions too
   */
  public record Shares(
      double ofBest,
      double ofNoFloor,
      double ofNoFloorFromCold,
      double worstSliceOfNoFloor,
      double ofNoFloorAfterChange,
      double ofBestSinceChange) {}

  private final Inventory inventory;
  private final Config config;
  private final MarketTrial trial;
  private final long sellerSeed;
  private final Revenue best;
  private final Revenue noFloor;

  RandomMarket(Inventory inventory, double min, double max, MarketTrial trial, long sellerSeed) {
    this(inventory, min, max, 0, trial, sellerSeed);
  }

  RandomMarket(
      Inventory inventory,
      double min,
      double max,
      double tick,
      MarketTrial trial,
      long sellerSeed) {
    this.inventory = inventory;
    this.trial = trial;
    this.sellerSeed = sellerSeed;
    config =
        Config.parse(
            "{policy: {name: adaptive}, features: %s, prices: {min: %s, max: %s, tick: %s}}"
                .formatted(inventory.featuresYaml(), min, max, tick));
    best = trial.withBestFloors(config.prices());
    noFloor = trial.withNoFloor();
  }

  /** The features and the price limits that a seller would configure for this market. */
  public Config config() {
    return config;
  }

  public Inventory inventory() {
    return inventory;
  }

  /** The auctions, for what {@link Shares} does not show. */
  public MarketTrial trial() {
    return trial;
  }

  /** Plays a new model of the default policy. */
  public Shares play() {
    return play(config.policy(), 1);
  }

  /** Plays a new model of a policy, which learns from {@code sampleShare} of the auctions. */
  public Shares play(PricingPolicy policy, double sampleShare) {
    Quoter quoter = config.quoter().withPolicy(policy);
    return play(
        () -> new PolicySeller(quoter, (FieldSpec) config.features(), sampleShare, sellerSeed));
  }

  /** Plays any seller. */
  public Shares play(Supplier<Seller> seller) {
    return shares(trial.run(seller));
  }

  /** The shares of the seller with no floor. */
  public Shares noFloor() {
    return shares(noFloor);
  }

  private Shares shares(Revenue earned) {
    return new Shares(
        earned.scored() / best.scored(),
        earned.scored() / noFloor.scored(),
        earned.total() / noFloor.total(),
        worstSlice(earned.scoredBySlice(), noFloor.scoredBySlice()),
        earned.afterChange() / noFloor.afterChange(),
        (earned.afterChange() + earned.scored()) / (best.afterChange() + best.scored()));
  }

  /** Slices in which the baseline earns nothing are left out. */
  private static double worstSlice(double[][] earned, double[][] baseline) {
    double worst = Double.POSITIVE_INFINITY;
    for (int field = 0; field < earned.length; field++) {
      for (int value = 0; value < earned[field].length; value++) {
        if (baseline[field][value] > 0) {
          worst = Math.min(worst, earned[field][value] / baseline[field][value]);
        }
      }
    }
    return worst;
  }
}
