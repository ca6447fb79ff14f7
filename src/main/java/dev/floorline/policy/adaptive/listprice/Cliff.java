package dev.floorline.policy.adaptive.listprice;

import dev.floorline.policy.PriceRules;
import dev.floorline.policy.adaptive.statistics.Normal;
import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.storage.Part;
import java.nio.ByteBuffer;

/**
 * The posterior over where exactly one list price lies, on a row of candidates. Floors are drawn
 * from it, so that it narrows as in a noisy bisection, and they end at the highest candidate that
 * still sells.
 */
final class Cliff {
  static final int BYTES = 1300;

  private static final int CANDIDATES = 96;

  /** The distance between two candidates, and the prior's deviation, in log price. */
  private static final double SPACING = 0.0075;

  private static final double PRIOR_DEVIATION = 0.12;

  /** No floor is drawn from this much of the posterior at either end. */
  private static final double TAIL = 0.002;

  /** A floor over the list price is taken to sell this much less often than one under it. */
  private static final double FALL = 0.5;

  /** The chance that the list price moves to any other candidate with an outcome. */
  private static final double HAZARD = 1e-5;

  /** The chance of a sale under the list price is averaged over this many outcomes. */
  private static final float MEMORY = 200;

  private final double logCentre;
  private final double[] candidates = new double[CANDIDATES];
  private final float[] posterior = new float[CANDIDATES];
  private float saleChance = 0.5f;
  private float outcomes = 2;

  /** The candidate at the posterior's median. */
  private int median;

  /** The ends of the posterior, without its tails. */
  private int lowest;

  private int highest;

  Cliff(double logCentre, PriceRules rules) {
    this.logCentre = logCentre;
    for (int i = 0; i < CANDIDATES; i++) {
      double distance = (i - CANDIDATES / 2.0) * SPACING;
      candidates[i] = rules.snap(PortableMath.exp(logCentre + distance));
      posterior[i] =
          (float) (Normal.density(distance / PRIOR_DEVIATION) * SPACING / PRIOR_DEVIATION);
    }
    findQuantiles();
  }

  private void findQuantiles() {
    lowest = quantile(TAIL);
    median = quantile(0.5);
    highest = quantile(1 - TAIL);
  }

  double logCentre() {
    return logCentre;
  }

  double price() {
    return candidates[median];
  }

  /** Whether a floor lies among the candidates that are still drawn. */
  boolean covers(double floor) {
    return floor >= candidates[lowest] && floor <= candidates[highest];
  }

  /** Whether the posterior has run to an end of the row, as it does where demand has no step. */
  boolean isLost() {
    return median < 2 || median >= CANDIDATES - 2;
  }

  /** A floor for a uniform number from 0 to 1. */
  double draw(double uniform) {
    return candidates[quantile(PortableMath.clamp(uniform, TAIL, 1 - TAIL))];
  }

  private int quantile(double share) {
    int index = 0;
    for (double below = posterior[0]; below < share && index < CANDIDATES - 1; ) {
      below += posterior[++index];
    }
    return index;
  }

  double saleChance(double floor) {
    return floor <= price() ? saleChance : FALL * saleChance;
  }

  /**
   * Applies Bayes' rule. With p the chance of a sale under the list price, a candidate at or above
   * the floor gives a sale the chance p, and a lower one p / 2. Then p takes a step of online EM,
   * weighted by the posterior chance that the floor lay under the list price.
   */
  void learn(double floor, boolean sold) {
    double chance = PortableMath.clamp(saleChance, 0.02, 0.9);
    double ifUnder = sold ? chance : 1 - chance;
    double ifOver = sold ? FALL * chance : 1 - FALL * chance;
    double under = 0;
    double over = 0;
    for (int i = 0; i < CANDIDATES; i++) {
      if (floor <= candidates[i]) {
        under += posterior[i];
      } else {
        over += posterior[i];
      }
    }
    double scale = (1 - HAZARD) / (under * ifUnder + over * ifOver);
    for (int i = 0; i < CANDIDATES; i++) {
      double likelihood = floor <= candidates[i] ? ifUnder : ifOver;
      posterior[i] = (float) (posterior[i] * likelihood * scale + HAZARD / CANDIDATES);
    }
    findQuantiles();
    float weight = (float) (under * ifUnder * scale);
    outcomes = Math.min(MEMORY, outcomes + weight);
    saleChance += weight * ((sold ? 1 : 0) - saleChance) / outcomes;
  }

  void write(ByteBuffer out) {
    out.putDouble(logCentre).putFloat(saleChance).putFloat(outcomes);
    Part.putFloats(out, posterior);
  }

  static Cliff read(ByteBuffer in, PriceRules rules) {
    Cliff cliff = new Cliff(in.getDouble(), rules);
    cliff.saleChance = in.getFloat();
    cliff.outcomes = in.getFloat();
    Part.getFloats(in, cliff.posterior);
    cliff.findQuantiles();
    return cliff;
  }
}
