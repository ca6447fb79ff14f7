package dev.floorline.simulation.auctions;

import static dev.floorline.simulation.market.MarketTrial.MAX_DELAY;

import dev.floorline.auction.AuctionType;
import dev.floorline.config.AuctionConfig;
import dev.floorline.config.BadInputException;
import dev.floorline.config.Config;
import dev.floorline.simulation.SimulationFlags;
import dev.floorline.simulation.market.BuyerResponse;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.Inventory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Which auctions to simulate: the flags of {@code simulate}. Bad values throw {@link
 * BadInputException}.
 *
 * @param scenario a scenario's label, or {@link AuctionScenario#ALL}
 * @param settings keys of the policy, and {@code auction.*} keys that change the scenario's market
 * @param delay how many later impressions are priced before an outcome arrives
 * @param saleDelay the same for a sale, if that differs
 */
public record AuctionPlan(
    String scenario,
    String policy,
    Map<String, String> settings,
    long steps,
    int delay,
    int saleDelay,
    int trials,
    long seed) {
  public static final String AUCTION_PREFIX = "auction.";

  private static final String PRICES = "{min: 0, max: 50, tick: 0.01}";

  public AuctionPlan {
    settings = Map.copyOf(settings);
    SimulationFlags.checkPolicy(policy);
    SimulationFlags.checkSize(steps, trials);
    SimulationFlags.require(
        delay >= 0 && delay <= MAX_DELAY, "--delay", delay, "from 0 to " + MAX_DELAY);
    SimulationFlags.require(
        saleDelay >= 0 && saleDelay <= MAX_DELAY,
        "--sale-delay",
        saleDelay,
        "from 0 to " + MAX_DELAY);
    settings.forEach((key, value) -> SimulationFlags.checkSetting(key, value, Set.of("name")));
  }

  /**
   * The config that the policy runs under. Its {@code auction} section holds only what was set, and
   * is for the market.
   */
  Config config() {
    Map<String, String> policyKeys = new LinkedHashMap<>(Map.of("name", policy));
    Map<String, String> auctionKeys = new LinkedHashMap<>();
    for (Map.Entry<String, String> setting : new TreeMap<>(settings).entrySet()) {
      String key = setting.getKey();
      if (key.startsWith(AUCTION_PREFIX)) {
        auctionKeys.put(key.substring(AUCTION_PREFIX.length()), setting.getValue());
      } else {
        policyKeys.put(key, setting.getValue());
      }
    }
    return Config.parse(
        "policy: %s\nfeatures: %s\nprices: %s\nauction: %s\n"
            .formatted(
                SimulationFlags.yaml(policyKeys),
                Inventory.STANDARD.featuresYaml(),
                PRICES,
                SimulationFlags.yaml(auctionKeys)));
  }

  /** The scenarios to run, with the {@code auction.*} keys applied. */
  List<AuctionScenario> scenarios() {
    boolean changed = settings.keySet().stream().anyMatch(key -> key.startsWith(AUCTION_PREFIX));
    if (scenario.equals(AuctionScenario.ALL)) {
      refuseIf(changed, "auction.* keys change one market; name one scenario, such as meet-floor");
      return AuctionScenario.SCENARIOS;
    }
    AuctionScenario named =
        AuctionScenario.SCENARIOS.stream()
            .filter(candidate -> candidate.label().equals(scenario))
            .findFirst()
            .orElseThrow(() -> new BadInputException("no auction scenario is named " + scenario));
    return List.of(changed ? withAuctionKeys(named, config().auction()) : named);
  }

  private AuctionScenario withAuctionKeys(AuctionScenario named, AuctionConfig auction) {
    refuseIf(
        !named.isStationary()
            && (settings.containsKey("auction.type") || auction.buyers().isPresent()),
        "the buyers change during the run, so only auction.shading can be set");
    Buyers before = withAuctionKeys(named.before(), auction);
    Buyers after = named.changesMidway() ? withAuctionKeys(named.after(), auction) : before;
    boolean sameBuyers = before.responses().equals(named.before().responses());
    String description =
        sameBuyers
            ? named.description()
            : "The bidders of %s, with %s."
                .formatted(
                    scenario,
                    before.isSecondPrice()
                        ? "second-price auctions"
                        : "first-price auctions and the buyer model "
                            + settings.get("auction.buyers"));
    return new AuctionScenario(scenario, description, before, after)
        .with(named.segments(), named.minimumShare());
  }

  private Buyers withAuctionKeys(Buyers buyers, AuctionConfig auction) {
    AuctionType type =
        auction
            .type()
            .orElse(buyers.isSecondPrice() ? AuctionType.SECOND_PRICE : AuctionType.FIRST_PRICE);
    boolean shadingSet = settings.containsKey("auction.shading");
    refuseIf(
        type == AuctionType.POSTED_PRICE,
        "auction.type cannot be posted-price; the scenario named paper posts prices");
    if (type == AuctionType.SECOND_PRICE) {
      return Buyers.secondPrice(buyers.bidders());
    }
    refuseIf(
        buyers.isSecondPrice() && auction.buyers().isEmpty(),
        "a first-price auction needs auction.buyers too");
    return new Buyers(
        buyers.bidders(),
        auction.buyers().map(model -> List.of(BuyerResponse.of(model))).orElse(buyers.responses()),
        shadingSet || buyers.isSecondPrice() ? auction.shading() : buyers.shading());
  }

  private void refuseIf(boolean invalid, String reason) {
    if (invalid) {
      throw new BadInputException("--set: in scenario %s, %s".formatted(scenario, reason));
    }
  }
}
