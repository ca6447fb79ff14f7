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
 * @param scarceBids under this chance of a bid, every price above its floor teaches the location
 * @param mostGapSpreads a model is implausible while prices paid lie this many spreads above its
 *     median bid; from there on its trial floors count as probes, and cannot correct it
 * @param mostRewardVariance it is also implausible while its rewards vary this many times more than
 *     its spread allows, because they were then measured against a wrong level of bids
 * @param salesBetweenRestarts an implausible model restarts at most once in this many sales, which
 *     limits the cost of its trials while the feedback stays wrong
 * @param leastJump that wait ends once prices paid have moved this far, in log price
 * @param restartDeviation the doubt about the level of bids after a restart, in log price; it is
 *     wide so that the first prices move the location and not the gap
 * @param interactionTurn the Fisher information that each test of a pair of fields gathers
 * @param interactionProof the standard errors by which it must show that their values interact
 * @param leastInteraction and the least deviation of that interaction, in spreads
 * @param firstBidScale where the scale of a field's bid offsets starts; it is low because noise in
 *     them moves the location
 * @param firstBidScaleVariance the prior variance of its log
 * @param bidLocationProof the location's weight in the bid score is ignored until its square
 *     exceeds this multiple of its variance
 * @param rewardCap prices count up to this many spreads above the usual, which cuts their noise
 * @param recentBids floors are compared within about this many bids
 * @param levelBids the bids over which the reward at the lowest floor is averaged
 * @param priorNoiseBids the outcomes that the first guess at the rewards' noise is worth
 * @param sliceNoiseBids the outcomes that the segment's noise is worth as a guess at a slice's
 * @param gainMemory the bids over which the evidence on gains falls by the factor e
 * @param earlyGainForgetting a bid's evidence also fades with this power of the segment's age
 * @param gainForgetting the share of the evidence on gains that is dropped after a change
 * @param responseChange the CUSUM test on sales at floors looks for odds that have changed by this
 *     factor
 * @param responseThreshold the likelihood ratio at which they count as changed
 * @param salesLapse that test takes no sale as surer than 1 less this
 * @param restartBids the age that a slice is given after a change; a younger segment starts no
 *     survey, and its rewards are not judged
 * @param backfitShare the share of a change in a slice's curve that is taken out of the segment's
 *     evidence, divided among the fields with curves; with all of it, the curves would swing
 * @param gapFall while no gain is shown, buyers count as changed once the gap lies this many
 *     spreads under its average
 * @param settledBids a segment takes this many bids to settle its gap, so no fall counts before
 * @param gapMemory the sales that this average covers
 * @param solveEvery the bids after which a curve's posterior is renewed
 * @param reviewEvery the bids after which the slices' scales are estimated again
 * @param poolingProof a field's slices get curves once their scale lies this many standard errors
 *     above 0
 * @param outlierEvidence a single slice gets one once its score statistic is this many times the
 *     expected
 * @param priorResponse the prior mean of how far buyers raise their bids, from 0 to 1
 * @param responseDeviation its standard deviation
 * @param lossDeviation the prior doubt about what the bids under a floor were worth
 * @param stepDeviation the same about the step from the lowest floor to any other
 * @param bumpDeviation the size of smooth departures from the prior's shape
 * @param bumpWidth their width, in spreads
 * @param leastGain a floor must gain this share of revenue to be worth its risk
 * @param proofDeviations a gain is shown once it lies this many standard deviations above that
 * @param rareBidDeviations and this many more, times the chance of no bid, because a segment that
 *     seldom buys takes long to notice that a gain was false
 * @param samplingWidth Thompson sampling draws with this share of the doubt, since all of it
 *     explores too much
 * @param floorJitter floors vary at random by up to this many spreads
 * @param trialShare the most impressions that get a floor before a gain is shown
 * @param trialShareBids the bids after which that share has halved
 * @param trialCost the share of a new segment's revenue that such floors may put at risk
 * @param trialBids the bids after which that has halved
 * @param firstShare the share of a new segment's impressions that get the watched floor in any case
 * @param watchedFloor that floor, in spreads under the location
 * @param highShare the share of impressions that get a floor far over the usual bid, which shows a
 *     buyer who would pay much more than the others
 * @param checkShare once a gain is shown, this further share of a new segment keeps the lowest
 *     floor, since only that can show a slice that loses
 * @param checkBids the bids after which that share has halved
 * @param lastingShare the most impressions that the choice which earns less keeps for good
 * @param lastingCost the most that they may cost, as a share of revenue
 * @param surveyShare the share of impressions that a survey for list prices takes
 * @param surveyTrials the most outcomes that it gathers
 * @param surveyProof the log of the Bayes factor that the steps of one field must reach
 * @param surveyWait the bids between a survey that found nothing and the next
 * @param surveyGain a survey needs no hint once floors surely gain this share of revenue
 * @param routineSurveyEvery the outcomes between such a survey and the one before it; with no such
 *     gain, as many again pass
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
    double scarceBids,
    double mostGapSpreads,
    double mostRewardVariance,
    double salesBetweenRestarts,
    double leastJump,
    double restartDeviation,
    double interactionTurn,
    double interactionProof,
    double leastInteraction,
    double firstBidScale,
    double firstBidScaleVariance,
    double bidLocationProof,
    double rewardCap,
    double recentBids,
    double levelBids,
    double priorNoiseBids,
    double sliceNoiseBids,
    double gainMemory,
    double earlyGainForgetting,
    double gainForgetting,
    double responseChange,
    double responseThreshold,
    double salesLapse,
    double restartBids,
    double backfitShare,
    double gapFall,
    double settledBids,
    double gapMemory,
    double solveEvery,
    double reviewEvery,
    double poolingProof,
    double outlierEvidence,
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
    double floorJitter,
    double trialShare,
    double trialShareBids,
    double trialCost,
    double trialBids,
    double firstShare,
    double watchedFloor,
    double highShare,
    double checkShare,
    double checkBids,
    double lastingShare,
    double lastingCost,
    double surveyShare,
    double surveyTrials,
    double surveyProof,
    double surveyWait,
    double surveyGain,
    double routineSurveyEvery) {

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
          /* scarceBids= */ 0.5,
          /* mostGapSpreads= */ 1.5,
          /* mostRewardVariance= */ 3,
          /* salesBetweenRestarts= */ 3000,
          /* leastJump= */ 2.3,
          /* restartDeviation= */ 5,
          /* interactionTurn= */ 500,
          /* interactionProof= */ 4,
          /* leastInteraction= */ 0.2,
          /* firstBidScale= */ 0.3,
          /* firstBidScaleVariance= */ 3,
          /* bidLocationProof= */ 4,
          /* rewardCap= */ 2.3,
          /* recentBids= */ 200,
          /* levelBids= */ 1000,
          /* priorNoiseBids= */ 10,
          /* sliceNoiseBids= */ 100,
          /* gainMemory= */ 200000,
          /* earlyGainForgetting= */ 0.5,
          /* gainForgetting= */ 0.95,
          /* responseChange= */ 4,
          /* responseThreshold= */ 100000,
          /* salesLapse= */ 0.02,
          /* restartBids= */ 500,
          /* backfitShare= */ 0.5,
          /* gapFall= */ 0.33,
          /* settledBids= */ 2500,
          /* gapMemory= */ 20000,
          /* solveEvery= */ 200,
          /* reviewEvery= */ 1500,
          /* poolingProof= */ 3,
          /* outlierEvidence= */ 10,
          /* priorResponse= */ 0.1,
          /* responseDeviation= */ 0.3,
          /* lossDeviation= */ 0.2,
          /* stepDeviation= */ 0.03,
          /* bumpDeviation= */ 0.16,
          /* bumpWidth= */ 0.675,
          /* leastGain= */ 0.005,
          /* proofDeviations= */ 1.5,
          /* rareBidDeviations= */ 1.5,
          /* samplingWidth= */ 0.55,
          /* floorJitter= */ 0.19,
          /* trialShare= */ 0.25,
          /* trialShareBids= */ 12000,
          /* trialCost= */ 0.012,
          /* trialBids= */ 3000,
          /* firstShare= */ 0.07,
          /* watchedFloor= */ 1,
          /* highShare= */ 0.0005,
          /* checkShare= */ 0.02,
          /* checkBids= */ 40000,
          /* lastingShare= */ 0.03,
          /* lastingCost= */ 0.002,
          /* surveyShare= */ 0.1,
          /* surveyTrials= */ 2400,
          /* surveyProof= */ 8,
          /* surveyWait= */ 10000,
          /* surveyGain= */ 0.15,
          /* routineSurveyEvery= */ 500000);
}
