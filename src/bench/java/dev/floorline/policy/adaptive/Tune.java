package dev.floorline.policy.adaptive;

import dev.floorline.bench.peers.Source;
import dev.floorline.config.BadInputException;
import dev.floorline.policy.adaptive.tuning.Constants;
import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import dev.floorline.simulation.families.Family;
import dev.floorline.simulation.families.Half;
import dev.floorline.simulation.families.PostedPriceFamily;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Chooses and checks the defaults of the adaptive policy. Tables are printed as Markdown. */
@Command(
    name = "floorline tune",
    description = "Score, ablate or search the constants of the adaptive policy.",
    mixinStandardHelpOptions = true)
public final class Tune implements Callable<Integer> {
  enum Task {
    REPORT,
    ABLATE,
    SEARCH
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "TASK",
      description = {
        "report: the worst and the median score on the test half (the default).",
        "ablate: what each mechanism is worth on the tuning half.",
        "search: better constants for the tuning half."
      })
  private Task task = Task.REPORT;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Adds the public logs ipinyou-week/, diamonds.csv.gz and timber.csv.gz.")
  private Path data;

  @Option(
      names = "--auctions",
      description = "Plays even auction markets instead of posted prices.")
  private boolean auctions;

  @Option(
      names = "--uneven",
      description = "Plays auction markets that differ by site, format or user.")
  private boolean uneven;

  @Option(
      names = "--drift",
      description = "Plays auction markets that change once. The three flags can be combined.")
  private boolean drift;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      split = ",",
      description = "Changes constants of Hyperparameters first.")
  private Map<String, Double> changes = new LinkedHashMap<>();

  @Option(names = "--rounds", description = "The length of a search (${DEFAULT-VALUE}).")
  private int rounds = 300;

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Tune()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  @Override
  public Integer call() {
    Hyperparameters tuning;
    List<MarketSet> sets;
    try {
      tuning = Constants.with(changes);
      if (task == Task.REPORT && !auctionGroups().isEmpty()) {
        reportAuctions(tuning);
        return 0;
      }
      sets = sets(task == Task.REPORT ? Half.TEST : Half.TUNING);
    } catch (IllegalArgumentException | BadInputException e) {
      System.err.println(e.getMessage());
      return 2;
    }
    switch (task) {
      case REPORT -> report(sets, tuning);
      case ABLATE -> ablate(sets, tuning);
      case SEARCH ->
          new DefaultsSearch(sets, changes)
              .run(rounds)
              .forEach((name, value) -> System.out.println(name + "=" + value));
    }
    return 0;
  }

  private List<AuctionGroup> auctionGroups() {
    return Stream.of(AuctionGroup.values())
        .filter(
            group ->
                switch (group) {
                  case EVEN -> auctions;
                  case UNEVEN -> uneven;
                  case DRIFT -> drift;
                })
        .toList();
  }

  private void reportAuctions(Hyperparameters tuning) {
    for (AuctionGroup group : auctionGroups()) {
      group.report(Half.TEST, tuning);
      System.out.println();
    }
  }

  private List<MarketSet> sets(Half half) {
    if (!auctionGroups().isEmpty()) {
      return auctionGroups().stream()
          .flatMap(group -> group.families().stream())
          .map(family -> MarketSet.of(family, half))
          .toList();
    }
    List<MarketSet> sets = new ArrayList<>();
    for (Family family : PostedPriceFamily.values()) {
      sets.add(MarketSet.of(family, half));
    }
    if (data != null) {
      for (Source source : List.of(Source.IPINYOU, Source.DIAMONDS, Source.TIMBER)) {
        sets.add(MarketSet.of(source, data, half));
      }
    }
    return sets;
  }

  private static void report(List<MarketSet> sets, Hyperparameters tuning) {
    System.out.println("| markets | runs | worst | median |\n|---|---|---|---|");
    for (MarketSet set : sets) {
      MarketSet.Scores scores = set.scores(tuning);
      print(
          "| %s | %d | %.3f | %.3f |",
          set.name(), set.markets().size(), scores.worst(), scores.median());
    }
  }

  private void ablate(List<MarketSet> sets, Hyperparameters tuning) {
    double[] with = sets.stream().mapToDouble(set -> set.scores(tuning).mean()).toArray();
    System.out.println("| without | loses most on | by | gains most on | by |");
    System.out.println("|---|---|---|---|---|");
    for (Mechanism mechanism : Mechanism.values()) {
      if (mechanism.isForAuctions() == auctionGroups().isEmpty()) {
        continue;
      }
      Map<String, Double> off = new HashMap<>(changes);
      off.putAll(mechanism.off);
      double[] change = new double[sets.size()];
      int worst = 0;
      int best = 0;
      for (int i = 0; i < change.length; i++) {
        change[i] = 100 * (sets.get(i).scores(Constants.with(off)).mean() / with[i] - 1);
        worst = change[i] < change[worst] ? i : worst;
        best = change[i] > change[best] ? i : best;
      }
      print(
          "| %s | %s | %.1f%% | %s | %.1f%% |",
          mechanism, sets.get(worst).name(), -change[worst], sets.get(best).name(), change[best]);
    }
  }

  private static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
