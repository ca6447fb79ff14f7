package dev.floorline.policy.adaptive.tuning;

/**
 * The constants of the adaptive policy, each with its reason. {@code ./floorline tune} chooses
 * them, and docs/adaptive-model.md has the equations. Apart from the basis, they may change under a
 * stored model. Scores are in standard deviations of the noise.
 *
 * @param basis the constants that give a stored model its meaning
 * @param auction the constants that only auctions use
 * @param usualSpan limits closer than this, in log price, narrow the priors in proportion
 * @param priorSlope the prior mean of β, one over the spread of log bids
 * @param slopeDeviation the prior standard deviation of β, as a share of its mean
 * @param leastSlope β stays above this, because flatter demand sends floors to the upper limit
 * @param interceptDeviation the prior doubt about the price level, as a share of the span
 * @param numberDeviation the prior standard deviation of all numbers' linear effects together
 * @param splineDeviation the same for their bends, which are assumed to be far smaller
 * @param offsetDeviation the same for a category value, in log price; a wider prior overfits rare
 *     values
 * @param priorBidScore the prior mean of the bid score, which favours a bid until probes say
 *     otherwise
 * @param bidScoreDeviation its standard deviation, which reaches from one bid in 1,000 to all
 * @param bidLocationDeviation the same for the location's weight, since what is worth more tends to
 *     get more bids
 * @param bidCaution the standard deviations by which a doubtful bid score is lowered
 * @param lapse the chance of an outcome that the model cannot explain, which bounds its pull
 * @param commonCount a value joins the correlated weights once it has been seen this often,
 * @param commonShare and in this share of the outcomes besides
 * @param mostCommon the most values that join them, since an update costs the square of their
 *     number
 * @param curveScaleVariance the prior variance of the log of a field's curve scale
 * @param bidScaleVariance the same for the scale of its bid offsets
 * @param scaleDrift the process noise of a curve scale, so that a field can come to matter later
 * @param leastCurveScale curves under this scale are switched off, and cost neither noise nor time
 * @param switchedOffShare the share of outcomes that test such curves, so that they can come back
 * @param curvePenalty a cost on curves where bids are scarce, since they would fit the bid model's
 *     errors
 * @param centring the share of a curve's level that each centring moves into its value's weight
 * @param leastRoughness curves with less prior variance than this get no cliffs and no full search
 * @param cliffChance the prior chance that a cell's fall in demand is a cliff
 * @param cliffSteepening a cliff is this much steeper than its knots say, because curves smooth it
 * @param leastCliff a smaller fall of the score over one cell is too small to locate
 * @param cliffsAfter cliffs wait for this many outcomes, because the first curves are noise
 * @param cliffForgetting the share of a cell's prior that each outcome restores
 * @param histogramRate the least weight of a new bid in a cell's histogram of revealed bids
 * @param histogramStart the weight of the first such bid
 * @param revealedPrices a revealed bid is judged at this many prices around the floor
 * @param revealedReach they reach this many spreads either way
 * @param revealedWeight the weight of each, under 1 because they all describe one bid
 * @param revealedCurveGrowth how much larger curves may be where every bid is revealed
 * @param revealedDrift their extra process noise there, which undoes the overcounting of one bid
 * @param averagingRate the weight of one outcome in the running averages
 * @param ordinaryRun a run of no-sales up to this long is never a surprise,
 * @param ordinaryRunFactor nor is one of this many average runs more
 * @param halvingRun this many no-sales beyond that close the upper half of the range of floors
 * @param drift the process noise of a weight for each outcome; more follows tastes faster, but less
 *     exactly
 * @param curveDrift the same for a curve, as a share of its prior variance
 * @param earlySpreadDrift extra noise on the spread that fades with the square of the model's age
 * @param earlyAge the age, in outcomes, from which that fading is counted
 * @param mostSpreadVariance no noise is added while β's relative variance is above this
 * @param restartRatio the price score starts over if the chance of a bid falls to this share of
 *     what it assumed
 * @param restartRate how fast that assumption follows the bid model
 * @param changeFactor the CUSUM tests look for odds of a sale that have changed by this factor
 * @param valueThreshold the likelihood ratio at which one value counts as changed
 * @param segmentThreshold the same for the segment, higher because a false alarm pauses learning
 * @param valueForgetting the share of its prior variance that a changed value gets back
 * @param changeForgetting the same for a segment whose change no one factor explains
 * @param searchAfter with fewer sales than this, relearning is cheaper than searching for a shift
 * @param searchShare a search takes at most this share of the outcomes so far,
 * @param longestSearch and at most this many, or more where sales are rare
 * @param shiftLapse the lapse during a search, higher because the model is known to be off
 * @param shiftResolution the fine grid starts once 90% of the posterior lies within this many steps
 * @param fineSearch the outcomes that the fine grid gets
 * @param shiftMisfit the excess log-loss at which no factor is held to fit
 * @param optimism the standard deviations that are added to the curves and offsets to explore them
 * @param familiarCount a value seen this often gets half of that, since a rare one may never return
 * @param jitterSize the most that a floor is moved at random, in spreads
 * @param jitterSales the jitter and the jumps start to fade after this many sales
 * @param jitterRough how strongly rough demand damps the jitter
 * @param jumpShare the share of a young segment's floors that get a large move instead
 * @param riseShare the share of floors that are raised, since a floor under a spike cannot tell
 *     that it rose
 * @param riseSales the sales at which half of that share is reached
 * @param jumpSize the most that such a move is, in log price
 * @param jumpRough how strongly rough demand makes them rarer
 * @param probeShare the share of floors that probe for a bid, where no impression is expected to
 *     get one
 * @param probeBase the part of that share that remains where every impression is
 * @param probeVariance probes fade with the bid intercept's variance, once that is under this
 * @param scarceSales under one sale in this many outcomes, probes go on whatever the bid model says
 * @param mostKnots the most knots that a curve stores
 * @param sweepEnd a curve's update stops where its effect has fallen to this share
 * @param leastExplained covariance updates that explain less than this share are pooled
 * @param mostThinning the most updates that are pooled into one
 * @param pruningMargin the search skips knots that could not win by this share, and then climbs
 *     locally
 * @param evenEnough a cell this likely to have no cliff is searched by a parabola
 */
public record Hyperparameters(
    Basis basis,
    AuctionHyperparameters auction,
    double usualSpan,
    double priorSlope,
    double slopeDeviation,
    double leastSlope,
    double interceptDeviation,
    double numberDeviation,
    double splineDeviation,
    double offsetDeviation,
    double priorBidScore,
    double bidScoreDeviation,
    double bidLocationDeviation,
    double bidCaution,
    double lapse,
    double commonCount,
    double commonShare,
    int mostCommon,
    double curveScaleVariance,
    double bidScaleVariance,
    double scaleDrift,
    double leastCurveScale,
    double switchedOffShare,
    double curvePenalty,
    double centring,
    double leastRoughness,
    double cliffChance,
    double cliffSteepening,
    double leastCliff,
    double cliffsAfter,
    double cliffForgetting,
    double histogramRate,
    double histogramStart,
    int revealedPrices,
    double revealedReach,
    double revealedWeight,
    double revealedCurveGrowth,
    double revealedDrift,
    double averagingRate,
    double ordinaryRun,
    double ordinaryRunFactor,
    double halvingRun,
    double drift,
    double curveDrift,
    double earlySpreadDrift,
    double earlyAge,
    double mostSpreadVariance,
    double restartRatio,
    double restartRate,
    double changeFactor,
    double valueThreshold,
    double segmentThreshold,
    double valueForgetting,
    double changeForgetting,
    double searchAfter,
    double searchShare,
    double longestSearch,
    double shiftLapse,
    int shiftResolution,
    int fineSearch,
    double shiftMisfit,
    double optimism,
    double familiarCount,
    double jitterSize,
    double jitterSales,
    double jitterRough,
    double jumpShare,
    double riseShare,
    double riseSales,
    double jumpSize,
    double jumpRough,
    double probeShare,
    double probeBase,
    double probeVariance,
    double scarceSales,
    int mostKnots,
    double sweepEnd,
    double leastExplained,
    double mostThinning,
    double pruningMargin,
    double evenEnough) {

  public static final Hyperparameters DEFAULTS =
      new Hyperparameters(
          Basis.VERSION_2,
          AuctionHyperparameters.DEFAULTS,
          /* usualSpan= */ 4,
          /* priorSlope= */ 1.5,
          /* slopeDeviation= */ 0.31,
          /* leastSlope= */ 0.69,
          /* interceptDeviation= */ 0.13,
          /* numberDeviation= */ 3,
          /* splineDeviation= */ 0.55,
          /* offsetDeviation= */ 0.25,
          /* priorBidScore= */ 2.5,
          /* bidScoreDeviation= */ 3,
          /* bidLocationDeviation= */ 1,
          /* bidCaution= */ 0.8,
          /* lapse= */ 0.0019,
          /* commonCount= */ 2,
          /* commonShare= */ 0.021,
          /* mostCommon= */ 24,
          /* curveScaleVariance= */ 0.35,
          /* bidScaleVariance= */ 1.5,
          /* scaleDrift= */ 7.8e-6,
          /* leastCurveScale= */ 0.32,
          /* switchedOffShare= */ 0.074,
          /* curvePenalty= */ 0.005,
          /* centring= */ 0.04,
          /* leastRoughness= */ 0.2,
          /* cliffChance= */ 0.45,
          /* cliffSteepening= */ 1.3,
          /* leastCliff= */ 0.16,
          /* cliffsAfter= */ 33,
          /* cliffForgetting= */ 1.1e-4,
          /* histogramRate= */ 0.004,
          /* histogramStart= */ 0.16,
          /* revealedPrices= */ 12,
          /* revealedReach= */ 2.2,
          /* revealedWeight= */ 0.3,
          /* revealedCurveGrowth= */ 0.9,
          /* revealedDrift= */ 2e-4,
          /* averagingRate= */ 0.015,
          /* ordinaryRun= */ 50,
          /* ordinaryRunFactor= */ 10,
          /* halvingRun= */ 20,
          /* drift= */ 2.5e-6,
          /* curveDrift= */ 1.2e-5,
          /* earlySpreadDrift= */ 40,
          /* earlyAge= */ 12,
          /* mostSpreadVariance= */ 0.23,
          /* restartRatio= */ 0.2,
          /* restartRate= */ 0.003,
          /* changeFactor= */ 2.6,
          /* valueThreshold= */ 60000,
          /* segmentThreshold= */ 1600000,
          /* valueForgetting= */ 0.3,
          /* changeForgetting= */ 0.75,
          /* searchAfter= */ 360,
          /* searchShare= */ 0.033,
          /* longestSearch= */ 1400,
          /* shiftLapse= */ 0.014,
          /* shiftResolution= */ 6,
          /* fineSearch= */ 300,
          /* shiftMisfit= */ 31,
          /* optimism= */ 0.45,
          /* familiarCount= */ 60,
          /* jitterSize= */ 0.42,
          /* jitterSales= */ 300,
          /* jitterRough= */ 60,
          /* jumpShare= */ 0.14,
          /* riseShare= */ 0.005,
          /* riseSales= */ 5000,
          /* jumpSize= */ 0.55,
          /* jumpRough= */ 10,
          /* probeShare= */ 0.35,
          /* probeBase= */ 0.001,
          /* probeVariance= */ 0.035,
          /* scarceSales= */ 5,
          /* mostKnots= */ 64,
          /* sweepEnd= */ 0.2,
          /* leastExplained= */ 0.06,
          /* mostThinning= */ 16,
          /* pruningMargin= */ 0.12,
          /* evenEnough= */ 0.81);

  /**
   * The constants that a stored number depends on. Changing one needs a new version of the format.
   *
   * @param widestCell the most that knots lie apart in log price; closer knots cost time and memory
   * @param fewestCells narrow limits still get this many cells
   * @param narrowestSpan the span that equal or nearly equal limits are given
   * @param spanFromZero the span where {@code prices.min} is 0, which is a factor of about 400
   * @param splineKnots the knots of a number's spline, enough for one or two bends
   * @param mostSplines more numbers than this get no splines, so that their covariance stays whole
   * @param curveLength the knots over which a curve's correlation falls by the factor e
   * @param curveUnit a curve's prior standard deviation, before its field's scale has been learned
   * @param bidOffset the same for a feature's effect on the bid score
   * @param shiftStep the spacing of the coarse grid of factors, which reaches a factor of 4.5
   * @param fineShiftStep the spacing of the fine grid, which must be narrower than a cliff's slice
   */
  public record Basis(
      double widestCell,
      int fewestCells,
      double narrowestSpan,
      double spanFromZero,
      int splineKnots,
      int mostSplines,
      double curveLength,
      double curveUnit,
      double bidOffset,
      double shiftStep,
      double fineShiftStep) {

    static final Basis VERSION_2 =
        new Basis(
            /* widestCell= */ 0.08,
            /* fewestCells= */ 32,
            /* narrowestSpan= */ 0.16,
            /* spanFromZero= */ 6,
            /* splineKnots= */ 5,
            /* mostSplines= */ 12,
            /* curveLength= */ 11,
            /* curveUnit= */ 0.4,
            /* bidOffset= */ 0.2,
            /* shiftStep= */ 0.02,
            /* fineShiftStep= */ 0.002);
  }
}
