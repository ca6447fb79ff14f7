package dev.floorline.policy.adaptive.tuning;

/**
 * The part of the {@link Hyperparameters} that only auctions use. Gains are multiples of the mean
 * bid, and time is counted in impressions that are expected to get a bid.
 *
 * @param leastPaidShare a segment posts prices again once fewer of its sales than this say what was
 *     paid
 * @param switchReach an established segment switches to auctions only on a price whose log lies
 *     this close to that of its floor or of the expected bid
 * @param gapVariance the prior variance of the gap between the location and the price paid
 * @param gapDrift its process noise, since buyers' shading changes while their values do not
 * @param leastPaidNoise the least noise that the log of a price paid is assumed to have
 * @param outlierDeviations a price further than this from its prediction counts as being this far
 * @param clearOfFloor a price over this multiple of the floor was not set by it
 * @param idleFloorSpreads a floor this many spreads under the usual price counts as a probe
 * @param mostGapSpreads a model is implausible while prices paid lie this many spreads above its
 *     median bid; from there on its trial floors count as probes, and cannot correct it
 * @param mostRewardVariance it is also implausible while its rewards vary this many times more than
 *     its spread allows, because they were then measured against a wrong level of bids
 * @param salesBetweenRestarts an implausible model restarts at most once in this many sales, which
 *     limits the cost of its trials while the feedback stays wrong
 * @param leastJump that wait ends once prices paid have moved this far, in log price
 * @param restartDeviation the doubt about the level of bids after a restart, in log price; it is
 *     wide so that the first prices move the location and not the gap
 * @param firstBidScale where the scale of a field's bid offsets starts; it is low because noise in
 *     them moves the location
 * @param firstBidScaleVariance the prior variance of its log
 * @param bidLocationProof the location's weight in the bid score is ignored until its square
 *     exceeds this multiple of its variance
 * @param rewardCap prices count up to this many spreads above the usual, which cuts their noise
 * @param recentBids floors are compared within about this many bids
 * @param priorNoiseBids the outcomes that the first guess at the rewards' noise is worth
 * @param gainMemory the bids over which the evidence on gains falls by the factor e
 * @param earlyGainForgetting a bid's evidence also fades with this power of the segment's age
 * @param gainChange the CUSUM test looks for a change in gains of this share of the mean bid
 * @param gainThreshold the likelihood ratio at which the gains count as changed
 * @param gainForgetting the share of the evidence that is then dropped
 * @param responseChange the CUSUM test on sales at floors looks for odds that have changed by this
 *     factor
 * @param responseThreshold the likelihood ratio at which they count as changed
 * @param restartBids the age that a segment is given after either change
 * @param decideEvery the bids between two allocations, each of which costs about ten steps
 * @param priorResponse the prior mean of how far buyers raise their bids, from 0 to 1
 * @param responseDeviation its standard deviation
 * @param lossDeviation the prior doubt about what the bids under a floor were worth
 * @param stepDeviation the same about the step from the lowest floor to any other
 * @param bumpDeviation the size of smooth departures from the prior's shape
 * @param bumpWidth their width, in their own spacing
 * @param leastGain a floor must gain this share of revenue to be worth its risk
 * @param proofDeviations a gain is shown once it lies this many standard deviations above that
 * @param rareBidDeviations and this many more, times the chance of no bid, because a segment that
 *     seldom buys takes long to notice that a gain was false
 * @param samplingWidth Thompson sampling draws with this share of the doubt, since all of it
 *     explores too much
 * @param trialShare the most impressions that get a floor before a gain is shown
 * @param trialShareBids the bids after which that share has halved
 * @param trialCost the share of a new segment's revenue that such floors may put at risk
 * @param trialBids the bids after which that has halved
 * @param firstShare the share of a new segment's impressions that get the watched floor in any case
 * @param watchedFloor that floor, in spreads under the location
 * @param lastingShare the most impressions that the choice which earns less keeps for good
 * @param lastingCost the most that they may cost, as a share of revenue
 */
public record AuctionHyperparameters(
    double leastPaidShare,
    double switchReach,
    double gapVariance,
    double gapDrift,
    double leastPaidNoise,
    double outlierDeviations,
    double clearOfFloor,
    double idleFloorSpreads,
    double mostGapSpreads,
    double mostRewardVariance,
    double salesBetweenRestarts,
    double leastJump,
    double restartDeviation,
    double firstBidScale,
    double firstBidScaleVariance,
    double bidLocationProof,
    double rewardCap,
    double recentBids,
    double priorNoiseBids,
    double gainMemory,
    double earlyGainForgetting,
    double gainChange,
    double gainThreshold,
    double gainForgetting,
    double responseChange,
    double responseThreshold,
    double restartBids,
    double decideEvery,
    double priorResponse,
    double responseDeviation,
    double lossDeviation,
    double stepDeviation,
    double bumpDeviation,
    double bumpWidth,
    double leastGain,
    double proofDeviations,
    double rareBidDeviations,
    double samplingWidth,
    double trialShare,
    double trialShareBids,
    double trialCost,
    double trialBids,
    double firstShare,
    double watchedFloor,
    double lastingShare,
    double lastingCost) {

  public static final AuctionHyperparameters DEFAULTS =
      new AuctionHyperparameters(
          /* leastPaidShare= */ 0.02,
          /* switchReach= */ 3,
          /* gapVariance= */ 1,
          /* gapDrift= */ 2e-5,
          /* leastPaidNoise= */ 0.05,
          /* outlierDeviations= */ 3,
          /* clearOfFloor= */ 1.1,
          /* idleFloorSpreads= */ 2.5,
          /* mostGapSpreads= */ 1.5,
          /* mostRewardVariance= */ 3,
          /* salesBetweenRestarts= */ 3000,
          /* leastJump= */ 2.3,
          /* restartDeviation= */ 5,
          /* firstBidScale= */ 0.3,
          /* firstBidScaleVariance= */ 3,
          /* bidLocationProof= */ 4,
          /* rewardCap= */ 2.3,
          /* recentBids= */ 100,
          /* priorNoiseBids= */ 10,
          /* gainMemory= */ 40000,
          /* earlyGainForgetting= */ 0.5,
          /* gainChange= */ 0.15,
          /* gainThreshold= */ 3000,
          /* gainForgetting= */ 0.95,
          /* responseChange= */ 4,
          /* responseThreshold= */ 100000,
          /* restartBids= */ 500,
          /* decideEvery= */ 200,
          /* priorResponse= */ 0.1,
          /* responseDeviation= */ 0.3,
          /* lossDeviation= */ 0.2,
          /* stepDeviation= */ 0.03,
          /* bumpDeviation= */ 0.25,
          /* bumpWidth= */ 0.9,
          /* leastGain= */ 0.005,
          /* proofDeviations= */ 1.5,
          /* rareBidDeviations= */ 1.5,
          /* samplingWidth= */ 0.55,
          /* trialShare= */ 0.25,
          /* trialShareBids= */ 12000,
          /* trialCost= */ 0.02,
          /* trialBids= */ 3000,
          /* firstShare= */ 0.1,
          /* watchedFloor= */ 1,
          /* lastingShare= */ 0.03,
          /* lastingCost= */ 0.003);
}
