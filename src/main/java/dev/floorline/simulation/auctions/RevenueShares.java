package dev.floorline.simulation.auctions;

import dev.floorline.simulation.market.MarketTrial.Revenue;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** One seller's revenue in a scenario, as shares of the baselines' in the same trials. */
record RevenueShares(List<Revenue> seller, List<Revenue> best, List<Revenue> noFloor) {
  /** A share in the trial where it is lowest, and its median over the trials. */
  record OverTrials(double worst, double median) {}

  OverTrials secondHalfOfBest() {
    return overTrials(i -> seller.get(i).scored() / best.get(i).scored());
  }

  OverTrials secondHalfOfNoFloor() {
    return overTrials(i -> seller.get(i).scored() / noFloor.get(i).scored());
  }

  OverTrials wholeRunOfNoFloor() {
    return overTrials(i -> seller.get(i).total() / noFloor.get(i).total());
  }

  /** The median share of no floor's revenue in each period of the run. */
  double[] ofNoFloorByPeriod() {
    return IntStream.range(0, seller.get(0).byPeriod().length)
        .mapToObj(p -> overTrials(i -> seller.get(i).byPeriod()[p] / noFloor.get(i).byPeriod()[p]))
        .mapToDouble(OverTrials::median)
        .toArray();
  }

  private OverTrials overTrials(IntToDoubleFunction share) {
    double[] shares = IntStream.range(0, seller.size()).mapToDouble(share).toArray();
    Arrays.sort(shares);
    return new OverTrials(
        shares[0], (shares[(shares.length - 1) / 2] + shares[shares.length / 2]) / 2);
  }
}
