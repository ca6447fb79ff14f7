package dev.floorline.policy.adaptive.posted;

import dev.floorline.policy.PriceRules;
import dev.floorline.policy.adaptive.demand.Cliffs;
import dev.floorline.policy.adaptive.demand.Demand;
import dev.floorline.policy.adaptive.demand.DemandModel;
import dev.floorline.policy.adaptive.demand.PriceAxis;
import dev.floorline.policy.adaptive.statistics.Normal;
import dev.floorline.policy.adaptive.statistics.PortableMath;

/**
 * Finds the posted price that maximises (floor − fallback) · P(sale) under one impression's {@link
 * Demand}: first the best knot, by branch and bound, and then the best price in the cells on either
 * side of it. Prices here are shares of {@code prices.max}, unless they are called floors.
 */
final class FloorSearch {
  /** A tick this many times finer than a cell is too fine to matter, even at a cliff. */
  private static final int FINE_TICKS = 8 * Cliffs.SLICES;

  /** Over a smaller fall in z than this, the chance of a sale is nearly linear. */
  private static final double GENTLE_FALL = 0.6;

  private final DemandModel model;
  private final PriceAxis axis;
  private final Demand demand;
  private final double fallback;
  private final double optimism;
  private final double shift;

  private int knot;
  private double price;
  private Demand.Score below;
  private Demand.Score at;
  private Demand.Score above;

  /**
   * Finds the best knot between two log prices.
   *
   * @param optimism the standard deviations that are added to the price score
   */
  FloorSearch(
      DemandModel model,
      Demand demand,
      double fallback,
      double optimism,
      double lowest,
      double highest) {
    this.model = model;
    this.demand = demand;
    this.fallback = fallback;
    this.optimism = optimism;
    axis = model.axis;
    shift = model.logShift();
    int top = (int) Math.floor(axis.inKnots(highest - shift));
    int bottom = Math.min(top, (int) Math.ceil(axis.inKnots(lowest - shift)));
    double guess = Math.rint(axis.inKnots(demand.usualFloor()));
    knot = (int) PortableMath.clamp(guess, bottom, top);
    price = PortableMath.exp(knot * axis.step() + shift);
    at = demand.at(knot);
    if (demand.isRough()) {
      scan(bottom, top);
    }
    below = demand.at(knot - 1);
    above = demand.at(knot + 1);
    climb(bottom, top);
  }

  /** What a price gains over the fallback, given a bid that reaches it with this chance. */
  private double gain(double posted, double chance) {
    return (posted - fallback) * chance;
  }

  private double optimisticZ(Demand.Score score) {
    double bonus = optimism * Math.sqrt(score.explorationVariance());
    return (score.mean() + bonus) / Math.sqrt(1 + score.variance());
  }

  private double chance(Demand.Score score) {
    return Normal.cdf(optimisticZ(score));
  }

  /**
   * Demand falls with price, so a knot's chance of a sale bounds that of every higher knot. The
   * scan skips the knots that could not beat the best so far at that bound, or even with a certain
   * sale.
   */
  private void scan(int bottom, int top) {
    double ratio = axis.knotRatio();
    double down = 1 / ratio;
    double margin = 1 + model.tuning.pruningMargin();
    double bar = gain(price, chance(at)) * margin;
    double bound = 1;
    int next = knot;
    double candidate = price;
    for (; next > bottom && gain(candidate * down, bound) > bar; next--) {
      candidate *= down;
    }
    for (; next <= top && gain(1, bound) > bar; next++, candidate *= ratio) {
      if (gain(candidate, bound) > bar) {
        Demand.Score score = demand.at(next);
        bound = chance(score);
        double gain = gain(candidate, bound) * margin;
        if (gain > bar) {
          bar = gain;
          knot = next;
          price = candidate;
          at = score;
        }
      }
    }
  }

  private void climb(int bottom, int top) {
    double ratio = axis.knotRatio();
    double here = gain(price, chance(at));
    while (knot < top) {
      double up = gain(price * ratio, chance(above));
      if (up <= here) {
        break;
      }
      here = up;
      price *= ratio;
      below = at;
      at = above;
      above = demand.at(++knot + 1);
    }
    while (knot > bottom) {
      double down = gain(price / ratio, chance(below));
      // Far above all bids the gain is flat at 0, so the search must go on downwards.
      if (down <= here && here > 0) {
        break;
      }
      here = down;
      price /= ratio;
      above = at;
      at = below;
      below = demand.at(--knot - 1);
    }
  }

  private Demand.Score score(int where) {
    return switch (where - knot) {
      case -1 -> below;
      case 0 -> at;
      case 1 -> above;
      default -> demand.at(where);
    };
  }

  /** The best floor that the rules allow near the best knot. */
  double bestFloor() {
    double low = optimisticZ(below);
    double middle = optimisticZ(at);
    double high = optimisticZ(above);
    float[] lower = demand.cliffs(knot - 1);
    float[] upper = demand.cliffs(knot);
    double start = price / axis.knotRatio();
    if (isSmooth(low - middle, lower) && isSmooth(middle - high, upper)) {
      // The top of the parabola through the three knots.
      double before = gain(start, Normal.cdf(low));
      double here = gain(price, Normal.cdf(middle));
      double after = gain(price * axis.knotRatio(), Normal.cdf(high));
      double bend = 2 * here - before - after;
      double knots =
          bend > 0
              ? PortableMath.clamp((after - before) / (2 * bend), -1, 1)
              : Math.signum(after - before);
      double best = price * PortableMath.exp(knots * axis.step()) * axis.rules().max();
      return axis.rules().tick() * 2 < best * axis.step() ? best : betterTick(best);
    }
    Candidate left = bestSlice(start, low, middle, lower);
    Candidate right = bestSlice(price, middle, high, upper);
    return betterTick((left.gain > right.gain ? left : right).price * axis.rules().max());
  }

  private boolean isSmooth(double fall, float[] cliffs) {
    return fall < model.tuning.leastCliff() || Cliffs.even(cliffs) > model.tuning.evenEnough();
  }

  private record Candidate(double price, double gain) {}

  /** The best price in a cell that starts at the price {@code start}, with these z at its ends. */
  private Candidate bestSlice(double start, double low, double high, float[] cliffs) {
    double lowChance = Normal.cdf(low);
    double lost = Normal.cdf(high) - lowChance;
    boolean gentle = low - high < GENTLE_FALL;
    double best = start;
    double most = Double.NEGATIVE_INFINITY;
    for (int slice = 0; slice < Cliffs.SLICES && best < 1; slice++) {
      double candidate = start * axis.sliceRatio(slice);
      double fall = Cliffs.fallBelow(cliffs, slice);
      double chance = gentle ? lowChance + fall * lost : Normal.cdf(low + fall * (high - low));
      double gain = gain(candidate < 1 ? candidate : 1, chance);
      if (gain > most) {
        most = gain;
        best = candidate;
      }
    }
    return new Candidate(best, most);
  }

  private double betterTick(double ideal) {
    PriceRules rules = axis.rules();
    double nearest = rules.snap(ideal);
    if (rules.tick() * FINE_TICKS < nearest * axis.step()) {
      return nearest;
    }
    double other = rules.snap(nearest + (nearest < ideal ? rules.tick() : -rules.tick()));
    return gainAtFloor(other) > gainAtFloor(nearest) ? other : nearest;
  }

  private double gainAtFloor(double floor) {
    double knots = inKnots(floor);
    int cell = (int) Math.floor(knots);
    double low = optimisticZ(score(cell));
    double fall = demand.fall(cell, knots - cell);
    double chance = Normal.cdf(low + fall * (optimisticZ(score(cell + 1)) - low));
    return gain(axis.share(floor), chance);
  }

  private double inKnots(double floor) {
    return axis.inKnots(axis.logPrice(floor) - shift);
  }

  /**
   * The chance of a sale at a floor, without optimism. Demand is best known at the best knot, so
   * the chance is made to fall with price from there outwards.
   */
  double saleProbability(double floor) {
    double knots = inKnots(floor);
    int cell = (int) Math.floor(knots);
    double low = at.z();
    double high = low;
    for (int up = knot + 1; up <= cell + 1; up++) {
      low = high;
      high = Math.min(high, score(up).z());
    }
    for (int down = knot - 1; down >= cell; down--) {
      high = low;
      low = Math.max(low, score(down).z());
    }
    return demand.bidChance * Normal.cdf(low + demand.fall(cell, knots - cell) * (high - low));
  }
}
