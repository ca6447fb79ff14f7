package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.Spline.SIZE;

import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Estimates how far the slices of each field depart from their segment's curve, by the method of
 * moments, as DerSimonian and Laird do for a meta-analysis. A slice has a curve of its own only
 * while that scale τ is clearly above 0. An even market therefore has the segment's curve alone.
 */
final class Pooling {
  /** tr(CACA) is taken as this share of tr(CA)², since two directions hold most of the evidence. */
  private static final double CONCENTRATION = 0.5;

  private static final double LEAST_SCALE = 0.1;
  private static final double MOST_SCALE = 2;

  /** A scale falls by at most this factor in one review, so that a curve does not come and go. */
  private static final double SLOWEST_FALL = 0.85;

  /**
   * One slice's evidence. With its score s and its information A, both over σ², t = tr(CA) and q =
   * sᵀCs. If the slice departs with the scale τ, q has the mean t + τ² · c · t².
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Evidence(Slice slice, double[] score, double t, double q) {
    double squaredScale() {
      return (q - t) / (CONCENTRATION * t * t);
    }
  }

  private final AuctionHyperparameters tuning;
  private final Slice segment;
  private final Curve shared;
  private final GainPrior prior;
  private final double noise;

  Pooling(
      AuctionHyperparameters tuning, Slice segment, Curve shared, GainPrior prior, double noise) {
    this.tuning = tuning;
    this.segment = segment;
    this.shared = shared;
    this.prior = prior;
    this.noise = noise;
  }

  /** Sets every slice's scale, and gives it a curve or takes that away. */
  void review(List<Slice> slices) {
    Map<Integer, List<Slice>> byField = new TreeMap<>();
    for (Slice slice : slices) {
      byField.computeIfAbsent(slice.field, field -> new ArrayList<>()).add(slice);
    }
    for (List<Slice> field : byField.values()) {
      List<Evidence> evidence = evidence(field);
      double fieldScale = fieldScale(evidence);
      for (Evidence one : evidence) {
        // Departures have heavy tails: one value may stand out in a field that is otherwise even.
        boolean standsOut =
            one.q
                > tuning.outlierEvidence()
                    * one.t
                    * (1 + fieldScale * fieldScale * CONCENTRATION * one.t);
        double scale = standsOut ? Math.sqrt(one.squaredScale()) : fieldScale;
        setScale(one.slice, Math.max(scale, SLOWEST_FALL * one.slice.scale), one.score);
      }
    }
  }

  private List<Evidence> evidence(List<Slice> field) {
    // The scores of slices without curves share the errors that the segment's curve had earlier.
    double[] common = new double[SIZE];
    double leverage = 1e-9;
    for (Slice slice : field) {
      Spline.addScaled(common, 1, slice.score);
      leverage += slice.leverage;
    }
    double segmentTrace = prior.trace(shared.information);
    List<Evidence> evidence = new ArrayList<>();
    for (Slice slice : field) {
      double[] score;
      double trace;
      if (slice.curve == null) {
        score = slice.score.clone();
        Spline.addScaled(score, -slice.leverage / leverage, common);
        trace = segmentTrace * shareOfEvidence(slice);
      } else {
        score = slice.curve.moments.clone();
        Spline.addProduct(score, -1, slice.curve.information, shared.mean);
        trace = prior.trace(slice.curve.information);
      }
      double own = slice.noise(noise, tuning.sliceNoiseBids());
      double t = trace / own + 1e-9;
      // A few large rewards can make q large without any departure. Such a slice is taken as
      // that much noisier.
      double noisier = Math.max(1, slice.scoreNorms / (own * own * t));
      evidence.add(
          new Evidence(
              slice, score, t / noisier, prior.norm(score) / (own * own * noisier * noisier)));
    }
    return evidence;
  }

  private double shareOfEvidence(Slice slice) {
    return Math.min(1, slice.leverage / (segment.leverage + 1e-9));
  }

  /**
   * The weighted mean of the slices' own estimates of τ², each of which has the variance 2c · (τ² +
   * 1 / (ct))². It is 0 unless the same mean with the weights of τ = 0 is significant.
   */
  private double fieldScale(List<Evidence> field) {
    double squared = 0;
    for (int round = 0; round < 3; round++) {
      double sum = 0;
      double weights = 0;
      for (Evidence one : field) {
        double deviation = squared + 1 / (CONCENTRATION * one.t);
        sum += one.squaredScale() / (deviation * deviation);
        weights += 1 / (deviation * deviation);
      }
      if (round == 0 && sum < tuning.poolingProof() * Math.sqrt(2 * CONCENTRATION * weights)) {
        return 0;
      }
      squared = Math.max(0, sum / weights);
    }
    return Math.sqrt(squared);
  }

  /** Gives a slice a curve with this scale, as after a change that only it has seen. */
  void separate(Slice slice, double scale) {
    setScale(slice, Math.max(scale, slice.scale), slice.score.clone());
  }

  private void setScale(Slice slice, double scale, double[] score) {
    slice.scale = scale < LEAST_SCALE ? 0 : (float) Math.min(scale, MOST_SCALE);
    if (slice.scale == 0 && slice.curve != null) {
      slice.curve = null;
      System.arraycopy(score, 0, slice.score, 0, SIZE);
    } else if (slice.scale > 0 && slice.curve == null) {
      // Its floors were drawn like the segment's, so its information is a share of the segment's.
      Curve curve = new Curve();
      Spline.addScaled(curve.information, shareOfEvidence(slice), shared.information);
      Spline.addScaled(curve.moments, 1, score);
      Spline.addProduct(curve.moments, 1, curve.information, shared.mean);
      slice.curve = curve;
      Arrays.fill(slice.score, 0);
    }
  }
}
