package dev.floorline.policy.psgd;

import dev.floorline.demand.BestPrice;
import dev.floorline.demand.ParametricDemand;
import dev.floorline.features.Decimals;
import dev.floorline.features.FeatureSpec;
import dev.floorline.policy.Model;
import dev.floorline.policy.PriceRules;
import dev.floorline.policy.PricingPolicy;
import dev.floorline.policy.Settings;
import java.util.List;

/** The policies {@code psgd} and {@code psgd-cov}. */
public final class PsgdPolicy implements PricingPolicy {
  /** At this dimension Q_t takes 1 MB a segment, which every checkpoint has to write. */
  static final int MAX_COVARIANCE_DIMENSION = 512;

  private final PsgdSettings parameters;
  private final FeatureSpec features;
  private final PriceRules prices;
  private final BestPrice bestPrice;
  private final double highestFloor;

  private PsgdPolicy(
      Settings settings, PsgdSettings parameters, FeatureSpec features, PriceRules prices) {
    this.parameters = parameters;
    this.features = features;
    this.prices = prices;
    ParametricDemand demand = parameters.demand();
    if (!demand.hasBestPrice()) {
      throw settings.refuse(
          "no finite best price exists with %s: set noise.scale below 1, or link to identity"
              .formatted(parameters.describe()));
    }
    if (Math.max(prices.fallback(), prices.snap(prices.tick())) >= demand.ceiling()) {
      throw settings.refuse(
          ("with link logistic no buyer pays as much as unit, which is %s: set it above prices.min,"
                  + " prices.tick and prices.fallback")
              .formatted(Decimals.canonical(demand.unit())));
    }
    bestPrice = BestPrice.of(demand, prices.fallback(), parameters.radius());
    highestFloor = highestBelow(demand.ceiling(), prices);
    if (!Double.isFinite(floorFor(parameters.radius(), prices.fallback()))) {
      throw settings.refuse(
          "prices overflow with radius %s and %s: lower radius or noise.scale, or set prices.max"
              .formatted(Decimals.canonical(parameters.radius()), parameters.describe()));
    }
  }

  /** {@code psgd}: the step shrinks as 1/√t. */
  public static PricingPolicy plain(Settings settings, FeatureSpec features, PriceRules prices) {
    PsgdSettings parameters = PsgdSettings.read(settings, features, prices, false);
    return new PsgdPolicy(settings, parameters, features, prices);
  }

  /** {@code psgd-cov}: the step shrinks faster as the features come to cover every direction. */
  public static PricingPolicy withCovariance(
      Settings settings, FeatureSpec features, PriceRules prices) {
    PsgdSettings parameters = PsgdSettings.read(settings, features, prices, true);
    if (features.dimension() > MAX_COVARIANCE_DIMENSION) {
      throw settings.refuse(
          ("psgd-cov keeps a matrix for each segment, so it allows a dimension of at most %d, not"
                  + " %d: lower features.dimension or features.hash_dimension, or use psgd")
              .formatted(MAX_COVARIANCE_DIMENSION, features.dimension()));
    }
    return new PsgdPolicy(settings, parameters, features, prices);
  }

  PriceRules prices() {
    return prices;
  }

  private static double highestBelow(double ceiling, PriceRules prices) {
    if (Double.isInfinite(ceiling)) {
      return ceiling;
    }
    double floor = prices.snap(Math.nextDown(ceiling));
    return floor < ceiling ? floor : prices.snap(floor - prices.tick());
  }

  /**
   * The floor to post for a mean. Rounding never takes it to 0 or to the link's ceiling: such a
   * floor earns nothing and teaches nothing, so the model would stay there.
   */
  double floorFor(double mean, double fallback) {
    double best = bestPrice.at(mean, fallback);
    return Math.min(highestFloor, prices.snap(Math.max(prices.tick(), best)));
  }

  PsgdSettings parameters() {
    return parameters;
  }

  FeatureSpec features() {
    return features;
  }

  @Override
  public String name() {
    return parameters.usesCovariance() ? "psgd-cov" : "psgd";
  }

  @Override
  public String describe() {
    return parameters.describe() + ", dimension " + features.dimension();
  }

  @Override
  public Model newModel() {
    return new PsgdModel(this);
  }

  @Override
  public Model load(List<byte[]> parts) {
    return PsgdModel.load(this, parts);
  }
}
