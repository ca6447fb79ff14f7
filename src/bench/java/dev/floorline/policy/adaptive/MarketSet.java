package dev.floorline.policy.adaptive;

import dev.floorline.bench.peers.Case;
import dev.floorline.bench.peers.Source;
import dev.floorline.config.Config;
import dev.floorline.logs.LogRow;
import dev.floorline.logs.file.LogFiles;
import dev.floorline.policy.PricingPolicy;
import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import dev.floorline.simulation.families.Family;
import dev.floorline.simulation.families.Half;
import dev.floorline.simulation.families.RandomMarket;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One half of a family of random markets, or of a public log under several seeds. */
record MarketSet(String name, List<ScoredMarket> markets) {
  private static final int SEEDS_PER_LOG = 6;

  /** The scores of one set of constants over the markets. */
  record Scores(double worst, double median, double mean) {
    static Scores of(DoubleStream byMarket) {
      double[] scores = byMarket.sorted().toArray();
      double median = (scores[scores.length / 2] + scores[(scores.length - 1) / 2]) / 2;
      return new Scores(scores[0], median, Arrays.stream(scores).average().orElseThrow());
    }
  }

  private record Simulated(RandomMarket market) implements ScoredMarket {
    @Override
    public Config config() {
      return market.config();
    }

    @Override
    public double play(PricingPolicy policy) {
      return market.play(policy, 1).ofBestSinceChange();
    }
  }

  static String label(Family family) {
    return family.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  static MarketSet of(Family family, Half half) {
    return new MarketSet(
        label(family),
        family
            .seeds(half)
            .parallel()
            .<ScoredMarket>mapToObj(seed -> new Simulated(family.market(seed)))
            .toList());
  }

  /** The earlier rows of a log are its tuning half, and the later ones its test half. */
  static MarketSet of(Source source, Path data, Half half) {
    Case log =
        Case.of(source, LogFiles.list(List.of(data.resolve(source.path()).toString())), "{}");
    int size = log.rows().size();
    List<LogRow> rows =
        half == Half.TUNING ? log.rows().subList(0, size / 2) : log.rows().subList(size / 2, size);
    return new MarketSet(
        source.path(),
        IntStream.range(0, SEEDS_PER_LOG)
            .<ScoredMarket>mapToObj(seed -> new LogMarket(log.config(), rows, seed))
            .toList());
  }

  static PricingPolicy policy(Config config, Hyperparameters tuning) {
    return new AdaptivePolicy(config.features(), config.prices(), 0, tuning);
  }

  static double play(ScoredMarket market, Hyperparameters tuning) {
    return market.play(policy(market.config(), tuning));
  }

  Scores scores(Hyperparameters tuning) {
    return Scores.of(markets.parallelStream().mapToDouble(market -> play(market, tuning)));
  }
}
