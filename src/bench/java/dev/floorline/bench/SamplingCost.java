package dev.floorline.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.floorline.simulation.families.AuctionFamily;
import dev.floorline.simulation.families.Half;
import dev.floorline.simulation.families.RandomMarket;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * What learning from a sample costs in revenue, on markets that the defaults were not chosen on.
 * Seeded.
 */
final class SamplingCost {
  private static final int AUCTIONS = 500_000;
  private static final int MARKETS_PER_FAMILY = 2;
  private static final double[] SHARES = {0.25, 0.05, 0.01};

  /**
   * Revenue in the second half and from cold, over that without sampling; and the former over no
   * floor.
   */
  private record Ratios(double secondHalf, double fromCold, double ofNoFloor) {}

  private SamplingCost() {}

  static void measure(ObjectNode results) {
    Map<Double, List<Ratios>> byShare = new LinkedHashMap<>();
    for (AuctionFamily family : AuctionFamily.values()) {
      for (int seed : family.seeds(Half.TEST).limit(MARKETS_PER_FAMILY).toArray()) {
        RandomMarket market = family.market(seed, AUCTIONS);
        RandomMarket.Shares whole = market.play();
        for (double share : SHARES) {
          RandomMarket.Shares sampled = market.play(market.config().policy(), share);
          byShare
              .computeIfAbsent(share, absent -> new ArrayList<>())
              .add(
                  new Ratios(
                      sampled.ofNoFloor() / whole.ofNoFloor(),
                      sampled.ofNoFloorFromCold() / whole.ofNoFloorFromCold(),
                      sampled.ofNoFloor()));
        }
      }
    }
    byShare.forEach(
        (share, ratios) -> {
          ObjectNode row = results.withObjectProperty("sampling_cost").putObject(share.toString());
          summarise(row.putObject("second_half"), ratios, Ratios::secondHalf);
          summarise(row.putObject("from_cold"), ratios, Ratios::fromCold);
          summarise(row.putObject("second_half_vs_no_floor"), ratios, Ratios::ofNoFloor);
        });
  }

  private static void summarise(
      ObjectNode node, List<Ratios> markets, ToDoubleFunction<Ratios> figure) {
    double[] sorted = markets.stream().mapToDouble(figure).sorted().toArray();
    node.put("median", (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2)
        .put("worst", sorted[0]);
  }
}
