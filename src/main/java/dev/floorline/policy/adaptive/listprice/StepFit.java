package dev.floorline.policy.adaptive.listprice;

import dev.floorline.policy.adaptive.statistics.Normal;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import java.util.Arrays;

/**
 * The Bayes factor for a step in the sales at a row of evenly spaced log prices. The chance of a
 * sale at the price i is modelled as follows, on a grid of b, μ, σ, c and k. The prior is uniform,
 * but half of it lies on b = 1:
 *
 * <pre>
 * s = b · Φ((μ − i) / σ)        with a step:  s + (1 − s) · c  for i ≤ k
 * </pre>
 *
 * @param evidence the log of the Bayes factor
 * @param last the likeliest k, which is the last price under the step
 */
record StepFit(double evidence, int last) {
  static final double[] BID_CHANCES = {1, 0.93, 0.83, 0.7, 0.55, 0.4, 0.27, 0.17, 0.1};

  /** In prices. A narrower fall than the first of these counts as a step. */
  static final double[] SPREADS = {2.2, 2.8, 3.6, 4.7, 6.3, 8.5};

  /** The first is the model without a step. */
  static final double[] STEPS = {0, 0.08, 0.15, 0.25, 0.4, 0.55, 0.75};

  static final int LOWEST_CENTRE = -4;

  /** No chance is taken as nearer to 0 or 1 than this. */
  static final double LAPSE = 0.003;

  /** A term this far under the largest so far adds nothing to a sum of likelihoods. */
  private static final double NEGLIGIBLE = 15;

  /** Fits the numbers of trials and of sales at each price. */
  static StepFit of(char[] trials, char[] sales) {
    int prices = trials.length;
    LogSum smooth = new LogSum();
    // A step needs prices above it to be seen.
    LogSum[] stepped = new LogSum[prices - 1];
    Arrays.setAll(stepped, last -> new LogSum());
    for (double spread : SPREADS) {
      for (double bidChance : BID_CHANCES) {
        Chances[] byStep = new Chances[STEPS.length];
        Arrays.setAll(byStep, step -> new Chances(prices, spread, bidChance, STEPS[step]));
        for (int centre = LOWEST_CENTRE; centre < prices; centre++) {
          double[] terms = byStep[0].logLikelihoods(centre, trials, sales);
          double total = bidChance == 1 ? PortableMath.log(BID_CHANCES.length - 1) : 0;
          for (double term : terms) {
            total += term;
          }
          smooth.add(total);
          for (int step = 1; step < STEPS.length; step++) {
            double[] under = byStep[step].logLikelihoods(centre, trials, sales);
            double sum = total;
            for (int last = 0; last < stepped.length; last++) {
              sum += under[last] - terms[last];
              stepped[last].add(sum);
            }
          }
        }
      }
    }
    LogSum any = new LogSum();
    int best = 0;
    for (int last = 0; last < stepped.length; last++) {
      any.add(stepped[last].log());
      best = stepped[last].log() > stepped[best].log() ? last : best;
    }
    double choices = PortableMath.log((STEPS.length - 1.0) * stepped.length);
    return new StepFit(any.log() - choices - smooth.log(), best);
  }

  /** The logs of the chances of a sale and of none, by the distance of a price from μ. */
  private static final class Chances {
    private final double[] sale;
    private final double[] noSale;

    Chances(int prices, double spread, double bidChance, double step) {
      sale = new double[2 * prices - LOWEST_CENTRE];
      noSale = new double[sale.length];
      for (int at = 0; at < sale.length; at++) {
        double smooth = bidChance * Normal.cdf((prices - at) / spread);
        double chance = PortableMath.clamp(smooth + (1 - smooth) * step, LAPSE, 1 - LAPSE);
        sale[at] = PortableMath.log(chance);
        noSale[at] = PortableMath.log(1 - chance);
      }
    }

    double[] logLikelihoods(int centre, char[] trials, char[] sales) {
      double[] terms = new double[trials.length];
      for (int i = 0, at = trials.length - centre; i < terms.length; i++, at++) {
        terms[i] = sales[i] * sale[at] + (trials[i] - sales[i]) * noSale[at];
      }
      return terms;
    }
  }

  /** A sum of numbers that are given as logs. */
  private static final class LogSum {
    private double largest = -Double.MAX_VALUE;
    private double sum;

    void add(double log) {
      if (log > largest) {
        sum = 1 + (log > largest + NEGLIGIBLE ? 0 : sum * PortableMath.exp(largest - log));
        largest = log;
      } else if (log > largest - NEGLIGIBLE) {
        sum += PortableMath.exp(log - largest);
      }
    }

    double log() {
      return largest + PortableMath.log(sum);
    }
  }
}
