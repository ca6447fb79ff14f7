package dev.floorline.policy.adaptive;

import dev.floorline.policy.adaptive.tuning.Constants;
import dev.floorline.policy.adaptive.tuning.Hyperparameters;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;

/**
 * Searches for better constants by simultaneous perturbation (Spall's SPSA) on their logs. Each
 * round plays a sample of markets twice, with every constant nudged at random one way and then the
 * other.
 */
final class DefaultsSearch {
  /**
   * These are left alone. They set speed or memory, or serve revealed bids, long outages or very
   * long runs, and the markets' scores show none of those.
   */
  private static final Pattern FIXED =
      Pattern.compile(
          "mostKnots|mostCommon|mostThinning|leastExplained|sweepEnd|pruningMargin|evenEnough"
              + "|switchedOffShare|leastCurveScale|leastRoughness|usualSpan|leastSlope"
              + "|histogram.*|revealed.*|ordinary.*|halvingRun|restart.*|rise.*");

  /** These matter by their order of magnitude, and get longer steps. */
  private static final Pattern COARSE =
      Pattern.compile(".*([dD]rift|Threshold|[lL]apse|Sales|After|Rough|Count|Base|Age|Rate)");

  private static final Pattern AT_MOST_ONE = Pattern.compile(".*(Forgetting|Chance|Share)");

  /** A loss beyond this share of the clairvoyant's revenue counts more, to lift the worst case. */
  private static final double TOLERATED_LOSS = 0.04;

  private static final double STEP = 0.07;

  private record Trial(ScoredMarket market, double weight, double[] signs) {}

  private final List<MarketSet> sets;
  private final Map<String, Double> start;
  private final List<String> names;
  private final double[] logs;
  private final double[] nudges;
  private final Random random = new Random(1);

  DefaultsSearch(List<MarketSet> sets, Map<String, Double> changes) {
    this.sets = sets;
    start = Constants.of(Hyperparameters.DEFAULTS);
    start.putAll(changes);
    names =
        start.keySet().stream()
            .filter(name -> start.get(name) > 0 && !FIXED.matcher(name).matches())
            .toList();
    logs = names.stream().mapToDouble(name -> Math.log(start.get(name))).toArray();
    nudges =
        names.stream().mapToDouble(name -> COARSE.matcher(name).matches() ? 0.7 : 0.25).toArray();
  }

  /** The constants that moved further than noise would have moved them, with their new values. */
  Map<String, Double> run(int rounds) {
    double[] totals = new double[logs.length];
    for (int round = 0; round < rounds; round++) {
      double[] gradient = gradient();
      for (int i = 0; i < logs.length; i++) {
        totals[i] += gradient[i];
        logs[i] += STEP * (1 - 0.7 * round / rounds) * nudges[i] * gradient[i];
      }
    }
    Map<String, Double> found = new LinkedHashMap<>();
    for (int i = 0; i < logs.length; i++) {
      if (Math.abs(totals[i]) > Math.sqrt(rounds)) {
        BigDecimal value = BigDecimal.valueOf(value(i, 0));
        found.put(names.get(i), value.round(new MathContext(2)).doubleValue());
      }
    }
    return found;
  }

  /** One round's estimate, scaled so that noise alone gives each coordinate a variance of 1. */
  private double[] gradient() {
    List<Trial> trials = new ArrayList<>();
    for (MarketSet set : sets) {
      // A log's share of all bids moves less than a share of the clairvoyant's revenue does.
      boolean isLog = set.markets().get(0) instanceof LogMarket;
      for (int i = 0; i < Math.max(2, set.markets().size() / 8); i++) {
        ScoredMarket market = set.markets().get(random.nextInt(set.markets().size()));
        double[] signs = random.doubles(logs.length).map(u -> u < 0.5 ? -1 : 1).toArray();
        trials.add(new Trial(market, isLog ? 4 : 1, signs));
      }
    }
    double[] gains = trials.parallelStream().mapToDouble(this::gain).toArray();
    double norm = Math.sqrt(Arrays.stream(gains).map(gain -> gain * gain).sum());
    double[] gradient = new double[logs.length];
    for (int trial = 0; norm > 0 && trial < gains.length; trial++) {
      for (int i = 0; i < logs.length; i++) {
        gradient[i] += gains[trial] * trials.get(trial).signs()[i] / norm;
      }
    }
    return gradient;
  }

  /** The difference that a trial's nudges make, capped so that no one market steers a round. */
  private double gain(Trial trial) {
    double gain = utility(trial, 1) - utility(trial, -1);
    return trial.weight() * Math.max(-0.06, Math.min(0.06, gain));
  }

  private double utility(Trial trial, int direction) {
    Map<String, Double> constants = new HashMap<>(start);
    for (int i = 0; i < logs.length; i++) {
      constants.put(names.get(i), value(i, direction * trial.signs()[i]));
    }
    double score = MarketSet.play(trial.market(), Constants.with(constants));
    return trial.market() instanceof LogMarket
        ? Math.log(score)
        : score - Math.max(0, 1 - score - TOLERATED_LOSS) / 2;
  }

  private double value(int i, double sign) {
    double value = Math.exp(logs[i] + sign * nudges[i]);
    return AT_MOST_ONE.matcher(names.get(i)).matches() ? Math.min(value, 0.99) : value;
  }
}
