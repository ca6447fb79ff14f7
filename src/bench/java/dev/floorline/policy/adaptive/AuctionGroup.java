package dev.floorline.policy.adaptive;

import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.auctions.RidgeSeller;
import dev.floorline.simulation.families.AuctionFamily;
import dev.floorline.simulation.families.DriftFamily;
import dev.floorline.simulation.families.Family;
import dev.floorline.simulation.families.Half;
import dev.floorline.simulation.families.RandomMarket;
import dev.floorline.simulation.families.RandomMarket.Shares;
import dev.floorline.simulation.families.UnevenFamily;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** The auction families that one flag of {@link Tune} selects, and the table that reports them. */
enum AuctionGroup {
  EVEN("worst", "median", "worst of no floor, from cold"),
  UNEVEN(
      "worst",
      "median",
      "worst slice of no floor",
      "no floor: worst",
      "median",
      "yardstick: worst",
      "median"),
  DRIFT("worst of no floor, first 5,000", "worst, next 35,000", "median");

  private final String[] columns;

  AuctionGroup(String... columns) {
    this.columns = columns;
  }

  List<Family> families() {
    return switch (this) {
      case EVEN -> List.of(AuctionFamily.values());
      case UNEVEN -> List.of(UnevenFamily.values());
      case DRIFT -> List.of(DriftFamily.values());
    };
  }

  /** Prints a row for each family. Figures are shares of the best floors unless labelled. */
  void report(Half half, Hyperparameters tuning) {
    System.out.println("| markets | runs | " + String.join(" | ", columns) + " |");
    System.out.println("|---".repeat(columns.length + 2) + "|");
    for (Family family : families()) {
      List<RandomMarket> markets = family.seeds(half).parallel().mapToObj(family::market).toList();
      System.out.println(
          "| %s | %s | %s |"
              .formatted(
                  MarketSet.label(family),
                  markets.size(),
                  String.join(" | ", cells(markets, tuning))));
    }
  }

  private List<String> cells(List<RandomMarket> markets, Hyperparameters tuning) {
    List<Shares> adaptive =
        play(markets, market -> market.play(MarketSet.policy(market.config(), tuning), 1));
    return switch (this) {
      case EVEN -> List.of(ofBest(adaptive), worst(adaptive, Shares::ofNoFloorFromCold));
      case UNEVEN ->
          List.of(
              ofBest(adaptive),
              worst(adaptive, Shares::worstSliceOfNoFloor),
              ofBest(play(markets, RandomMarket::noFloor)),
              ofBest(play(markets, AuctionGroup::playYardstick)));
      case DRIFT -> List.of(worst(adaptive, Shares::ofNoFloorAfterChange), ofBest(adaptive));
    };
  }

  private static List<Shares> play(
      List<RandomMarket> markets, Function<RandomMarket, Shares> seller) {
    return markets.parallelStream().map(seller).toList();
  }

  private static Shares playYardstick(RandomMarket market) {
    return market.play(
        () -> new RidgeSeller(market.inventory(), market.config().prices(), new PortableRandom(1)));
  }

  /** Two cells: the worst and the median share of the best floors. */
  private static String ofBest(List<Shares> runs) {
    MarketSet.Scores scores = MarketSet.Scores.of(runs.stream().mapToDouble(Shares::ofBest));
    return String.format(Locale.ROOT, "%.3f | %.3f", scores.worst(), scores.median());
  }

  private static String worst(List<Shares> runs, ToDoubleFunction<Shares> share) {
    return String.format(Locale.ROOT, "%.3f", runs.stream().mapToDouble(share).min().orElseThrow());
  }
}
