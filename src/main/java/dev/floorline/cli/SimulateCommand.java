package dev.floorline.cli;

import static java.util.Objects.requireNonNullElse;

import dev.floorline.config.BadInputException;
import dev.floorline.report.OutputFolder;
import dev.floorline.simulation.Results;
import dev.floorline.simulation.Scenario;
import dev.floorline.simulation.Simulation;
import dev.floorline.simulation.SimulationFlags;
import dev.floorline.simulation.SimulationPlan;
import dev.floorline.simulation.auctions.AuctionPlan;
import dev.floorline.simulation.auctions.AuctionScenario;
import dev.floorline.simulation.auctions.AuctionSimulation;
import dev.floorline.simulation.auctions.SimulatedRevenue;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code floorline simulate}. */
@Command(
    name = "simulate",
    description = "Measure a policy's revenue or regret in a synthetic market.",
    sortOptions = false,
    showDefaultValues = true)
@SuppressWarnings("NullAway.Init")
final class SimulateCommand implements Callable<Integer> {
  /** An auction scenario writes no regret, so these would be left from an earlier run. */
  private static final Pattern ALL_REGRET_FILES =
      Pattern.compile("regret\\.csv|" + Results.CURVE_FILES.pattern());

  @Spec private CommandSpec spec;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "Where to write summary.json, report.html and, for posted prices, regret.csv.")
  private Path out;

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      description = {
        "Posted prices: paper, abrupt, adversarial, exp-link, logistic-link or lower-bound.",
        "Auctions: auctions for all of them, or one of ${COMPLETION-CANDIDATES}."
      },
      completionCandidates = AuctionLabels.class)
  private String scenario = "paper";

  @Option(
      names = "--drift-exponent",
      paramLabel = "B",
      split = ",",
      defaultValue = "1",
      description = "Tastes move by t^-B at step t. Give several to compare them: 0.5,1,2.")
  private List<Double> driftExponents;

  @Option(names = "--dimension", paramLabel = "D", description = "The number of features.")
  private int dimension = 10;

  @Option(
      names = "--steps",
      paramLabel = "T",
      showDefaultValue = Visibility.NEVER,
      description = "Impressions in each trial: 50000 by default, or 60000 for auctions.")
  private @Nullable Long steps;

  @Option(
      names = "--trials",
      paramLabel = "N",
      showDefaultValue = Visibility.NEVER,
      description = "Independent runs: 80 by default, or 5 for auctions.")
  private @Nullable Integer trials;

  @Option(
      names = "--delay",
      paramLabel = "N",
      description = "How many impressions late the outcome of an auction comes.")
  private int delay = 250;

  @Option(
      names = "--sale-delay",
      paramLabel = "N",
      description = "The same for a sale, if it differs from that of a no-sale.")
  private @Nullable Integer saleDelay;

  @Option(
      names = "--policy",
      paramLabel = "NAME",
      showDefaultValue = Visibility.NEVER,
      description = "psgd, psgd-cov or adaptive: psgd-cov by default, or adaptive for auctions.")
  private @Nullable String policy;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      showDefaultValue = Visibility.NEVER,
      description =
          "Set a key of the policy, such as step_scale=2, or auction.type, auction.buyers or auction.shading. May be repeated.")
  private Map<String, String> settings = new LinkedHashMap<>();

  @Option(names = "--seed", paramLabel = "S", description = "The same seed gives the same results.")
  private long seed = 1;

  /** Lists the auction scenarios in the help. */
  static final class AuctionLabels implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return AuctionScenario.labels().iterator();
    }
  }

  @Override
  public Integer call() throws IOException {
    List<String> labels = new ArrayList<>(Scenario.labels());
    labels.add(AuctionScenario.ALL);
    labels.addAll(AuctionScenario.labels());
    SimulationFlags.require(
        labels.contains(scenario),
        "--scenario",
        "'" + scenario + "'",
        "one of " + String.join(", ", labels));
    String table =
        Scenario.labels().contains(scenario) ? simulatePostedPrices() : simulateAuctions();
    PrintWriter printed = spec.commandLine().getOut();
    printed.println(table);
    printed.println("Report: " + out.resolve("report.html"));
    return 0;
  }

  private String simulatePostedPrices() throws IOException {
    refuse("--delay", "posts prices and learns each outcome at once");
    refuse("--sale-delay", "posts prices and learns each outcome at once");
    for (String key : settings.keySet()) {
      if (key.startsWith(AuctionPlan.AUCTION_PREFIX)) {
        throw new BadInputException(
            "--set %s does not apply to scenario %s, which posts prices; name an auction scenario, such as meet-floor"
                .formatted(key, scenario));
      }
    }
    Simulation simulation =
        new Simulation(
            new SimulationPlan(
                Scenario.named(scenario),
                requireNonNullElse(policy, "psgd-cov"),
                settings,
                driftExponents,
                dimension,
                requireNonNullElse(steps, 50_000L),
                requireNonNullElse(trials, 80),
                seed));
    try (OutputFolder folder = OutputFolder.open(out);
        Progress progress = new Progress("Simulating", spec.commandLine().getErr())) {
      Results results = simulation.run(done -> progress.update(done, simulation.totalSteps()));
      write(folder, results.files(), Results.CURVE_FILES);
      return results.table();
    }
  }

  private String simulateAuctions() throws IOException {
    refuse("--drift-exponent", "has no drifting tastes");
    refuse("--dimension", "has four categorical features");
    AuctionSimulation simulation =
        new AuctionSimulation(
            new AuctionPlan(
                scenario,
                requireNonNullElse(policy, "adaptive"),
                settings,
                requireNonNullElse(steps, 60_000L),
                delay,
                requireNonNullElse(saleDelay, delay),
                requireNonNullElse(trials, 5),
                seed));
    try (OutputFolder folder = OutputFolder.open(out);
        Progress progress = new Progress("Simulating", spec.commandLine().getErr())) {
      SimulatedRevenue results =
          simulation.run(done -> progress.update(done, simulation.totalSteps()));
      write(folder, results.files(), ALL_REGRET_FILES);
      return results.table();
    }
  }

  private void refuse(String flag, String reason) {
    if (spec.commandLine().getParseResult().hasMatchedOption(flag)) {
      throw new BadInputException(
          "%s does not apply to scenario %s, which %s".formatted(flag, scenario, reason));
    }
  }

  private static void write(OutputFolder folder, Map<String, String> files, Pattern outdated)
      throws IOException {
    for (Map.Entry<String, String> file : files.entrySet()) {
      folder.write(file.getKey(), file.getValue());
    }
    folder.retire(outdated);
    folder.commit();
  }
}
