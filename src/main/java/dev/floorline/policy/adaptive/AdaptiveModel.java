package dev.floorline.policy.adaptive;

import dev.floorline.features.Features;
import dev.floorline.features.Hashing;
import dev.floorline.policy.Influence;
import dev.floorline.policy.Model;
import dev.floorline.policy.Offer;
import dev.floorline.policy.Outcome;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One segment under the adaptive policy. It posts prices until its sales show an auction. */
final class AdaptiveModel implements Model {
  final DemandModel demand;

  /** Null while the segment posts prices. */
  @Nullable AuctionPricing auction;

  /** The outcome count at which the model was read from an earlier format, or -1. */
  long migratedAt = -1;

  private final DemandLearner learner;
  private final PostedPricing posted;
  private final long seed;

  AdaptiveModel(DemandModel demand, PostedPricing posted, long seed) {
    this.demand = demand;
    this.posted = posted;
    this.seed = seed;
    learner = new DemandLearner(demand);
  }

  @Override
  public Offer offer(Features features, long key) {
    long random = Hashing.mix(key ^ seed);
    return auction == null
        ? posted.offer(demand, demand.predict(features), random)
        : auction.offer(demand.predict(features), random);
  }

  @Override
  public double saleProbability(Features features, double price) {
    return auction == null
        ? posted.saleProbability(demand, demand.predict(features), price)
        : auction.saleProbability(demand.predict(features), price);
  }

  @Override
  public boolean pricesAuctions() {
    return auction != null;
  }

  @Override
  public double expectedPaid(Features features, double price) {
    return auction == null
        ? Model.super.expectedPaid(features, price)
        : auction.expectedPaid(demand.predict(features), price);
  }

  @Override
  public boolean hasProvenGain() {
    return auction == null || auction.hasProvenGain();
  }

  @Override
  public void learn(Features features, Outcome outcome) {
    if (auction == null ? showsAuction(features, outcome) : auction.isStarved()) {
      switchPricing();
    }
    if (auction == null) {
      learner.learn(features, outcome);
    } else {
      auction.learn(learner, features, outcome);
      if (auction.restarts.isDue()) {
        auction = auction.restart(learner);
      }
    }
  }

  /**
   * Whether an outcome switches the segment to auctions. An established segment does not take that
   * step on a price that is far from both its floor and the expected bid, since sales that pay
   * their floor would never undo it.
   */
  private boolean showsAuction(Features features, Outcome outcome) {
    if (!AuctionPricing.isCalledFor(outcome)) {
      return false;
    }
    if (demand.sales < demand.tuning.searchAfter()) {
      return true;
    }
    double logPaid = PortableMath.log(outcome.paid() / demand.axis.rules().max());
    double fromFloor = logPaid - demand.axis.logPrice(outcome.price());
    double fromBid = logPaid - demand.predict(features).location() - demand.shift.logFactor();
    return Math.min(Math.abs(fromFloor), Math.abs(fromBid))
        <= demand.tuning.auction().switchReach();
  }

  /** Curves go off or come back with the switch, so the weights must be ready to make up for it. */
  private void switchPricing() {
    auction = auction == null ? new AuctionPricing(demand) : null;
    demand.inAuctions = auction != null;
    demand.shift.stopSearch();
    if (demand.gapWeight == 0) {
      demand.gapWeight = demand.weights.append(0, demand.tuning.auction().gapVariance());
    }
    if (demand.sales >= demand.tuning.searchAfter()) {
      learner.drift.afterChange();
      // The outcome that causes the switch has not been counted yet.
      demand.table.values().forEach(value -> demand.table.changed(value, 0, demand.outcomes + 1));
    } else if (demand.inAuctions) {
      demand.bids.startAuctions();
    }
  }

  @Override
  public long learned() {
    return demand.outcomes;
  }

  @Override
  public int parts() {
    return 1 + demand.table.pages();
  }

  @Override
  public byte[] part(int index) {
    return ModelFormat.write(this, Objects.checkIndex(index, parts()));
  }

  @Override
  public boolean changedSince(int index, long learned) {
    return index == 0 ? learned != demand.outcomes : demand.table.changedSince(index - 1, learned);
  }

  @Override
  public Optional<byte[]> patchSince(long learned, int parts) {
    return learned <= migratedAt
        ? Optional.empty()
        : Optional.of(ModelFormat.writePatch(demand.table, learned, parts - 1));
  }

  @Override
  public int heapBytes() {
    return demand.heapBytes() + (auction == null ? 0 : AuctionPricing.HEAP_BYTES);
  }

  /** A weight is a change in the log of bids: 0.1 means that buyers pay about 10% more. */
  @Override
  public List<Influence> strongest(int limit) {
    return Stream.concat(
            demand.layout.influences(demand.weights).stream(),
            demand.table.values().stream().map(this::influence))
        .filter(influence -> influence.weight() != 0)
        .sorted(Comparator.comparingDouble(influence -> -Math.abs(influence.weight())))
        .limit(limit)
        .toList();
  }

  private Influence influence(CategoryValue value) {
    double slope = demand.weights.mean(WeightLayout.SLOPE);
    double offset = value.weight > 0 ? demand.weights.mean(value.weight) / slope : value.offset;
    double scale = demand.hasCurves(value.field) ? demand.curveScale(value.field) : 0;
    double curve = scale * value.curveScale * value.level();
    String label = value.label().isEmpty() ? "(missing)" : value.label();
    String field = demand.layout.fields().get(value.field).name();
    return new Influence(field + "=" + label, offset + curve / slope);
  }
}
