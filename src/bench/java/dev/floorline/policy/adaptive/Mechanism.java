package dev.floorline.policy.adaptive;

import dev.floorline.policy.adaptive.tuning.AuctionHyperparameters;
import dev.floorline.policy.adaptive.tuning.Constants;
import java.util.Locale;
import java.util.Map;

/** A part of the policy, and the constants that switch it off. */
enum Mechanism {
  CURVES(Map.of("leastCurveScale", 9.0, "switchedOffShare", 0.0)),
  EVIDENCE_FOR_CURVES(Map.of("curveScaleVariance", 0.0, "scaleDrift", 0.0)),
  CENTRING(Map.of("centring", 0.0)),
  CLIFFS(Map.of("leastCliff", 99.0)),
  SPLINES(Map.of("splineDeviation", 1e-6)),
  CORRELATED_VALUES(Map.of("mostCommon", 0.0)),
  BID_MODEL(Map.of("probeShare", 0.0, "priorBidScore", 99.0)),
  EVIDENCE_FOR_BID_OFFSETS(Map.of("bidScaleVariance", 0.0)),
  BIDS_BY_LOCATION(Map.of("bidLocationDeviation", 0.0)),
  CAUTION_ABOUT_BIDS(Map.of("bidCaution", 0.0)),
  CURVE_PENALTY(Map.of("curvePenalty", 0.0)),
  OPTIMISM(Map.of("optimism", 0.0)),
  JITTER(Map.of("jitterSize", 0.0)),
  JUMPS(Map.of("jumpShare", 0.0)),
  RISES(Map.of("riseShare", 0.0)),
  EARLY_SPREAD_NOISE(Map.of("earlySpreadDrift", 0.0)),
  PROCESS_NOISE(Map.of("drift", 0.0, "curveDrift", 0.0)),
  VALUE_CUSUM(Map.of("valueThreshold", Double.MAX_VALUE)),
  SEGMENT_CUSUM(Map.of("segmentThreshold", Double.MAX_VALUE)),
  SLICE_CURVES(Map.of("poolingProof", 1e9, "outlierEvidence", 1e9)),
  OUTLYING_SLICES(Map.of("outlierEvidence", 1e9)),
  BACKFITTING(Map.of("backfitShare", 0.0)),
  INTERACTIONS(Map.of("interactionProof", 1e9)),
  PRICES_ABOVE_FLOORS(Map.of("scarceBids", 0.0)),
  REWARD_CAP(Map.of("rewardCap", 99.0)),
  BUMPS_IN_THE_PRIOR(Map.of("bumpDeviation", 0.0)),
  THOMPSON_SAMPLING(Map.of("samplingWidth", 0.0)),
  FLOOR_JITTER(Map.of("floorJitter", 0.0)),
  EARLY_FORGETTING(Map.of("earlyGainForgetting", 0.0)),
  MORE_PROOF_FOR_RARE_BIDS(Map.of("rareBidDeviations", 0.0)),
  TEST_OF_SALES(Map.of("responseThreshold", Double.MAX_VALUE)),
  TEST_OF_THE_GAP(Map.of("gapFall", 99.0)),
  LIST_PRICES(Map.of("surveyShare", 0.0, "highShare", 0.0)),
  ROUTINE_SURVEYS(Map.of("surveyGain", 1e9)),
  HIGH_FLOORS(Map.of("highShare", 0.0));

  final Map<String, Double> off;

  Mechanism(Map<String, Double> off) {
    this.off = off;
  }

  /** Whether the constants are among those that only auctions use. */
  boolean isForAuctions() {
    return Constants.of(AuctionHyperparameters.DEFAULTS).keySet().containsAll(off.keySet());
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
