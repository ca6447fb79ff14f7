package dev.floorline.backtest.pipeline;

import dev.floorline.backtest.data.BacktestRecord;
import dev.floorline.backtest.data.BacktestRecord.BidRow;
import dev.floorline.backtest.data.RowPosition;
import dev.floorline.batch.BoundedOperator;
import dev.floorline.batch.SortKey;
import dev.floorline.config.Config;
import dev.floorline.features.Hashing;
import dev.floorline.logs.BidGroup;
import dev.floorline.logs.LogRow;
import dev.floorline.logs.RowTally;
import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * Joins bids into auctions. The input is sorted by auction, so a subtask holds one auction at a
 * time. Other records pass through with the keys that they have.
 */
final class GroupBidsOperator
    extends BoundedOperator<Tuple2<SortKey, byte[]>, Tuple2<SortKey, byte[]>> {
  private static final long serialVersionUID = 1;

  private final Config pricingConfig;
  private final int fileCount;
  private final RowTally tally = new RowTally();
  private String auction = "";
  private transient @Nullable BidGroup group;

  @SuppressWarnings("NullAway.Init")
  private transient AuctionEmitter auctions;

  GroupBidsOperator(Config pricingConfig, int fileCount) {
    this.pricingConfig = pricingConfig;
    this.fileCount = fileCount;
  }

  @Override
  public void open() throws Exception {
    super.open();
    auctions = new AuctionEmitter(pricingConfig, context(), this::emit);
  }

  @Override
  protected void process(Tuple2<SortKey, byte[]> keyed) throws IOException {
    if (!(BacktestRecord.read(keyed.f1) instanceof BidRow row)) {
      emit(keyed);
    } else if (group != null && auction.equals(row.bid().row().auction())) {
      group.add(row.bid());
    } else {
      finishAuction();
      auction = Objects.requireNonNull(row.bid().row().auction());
      group = new BidGroup(row.bid());
    }
  }

  private void finishAuction() {
    if (group == null) {
      return;
    }
    tally.add(group);
    LogRow row = group.auction();
    // Auctions of the same moment go in the order of their keys' hashes, whatever the rows' order.
    auctions.emit(
        row,
        row.time().isPresent()
            ? RowPosition.tiedBy(row.time().getAsLong(), Hashing.of(1, auction))
            : AuctionEmitter.position(row));
  }

  @Override
  public void endInput() {
    finishAuction();
    TaskInfo task = context().getTaskInfo();
    auctions.finish(
        fileCount + task.getIndexOfThisSubtask(), tally, task.getNumberOfParallelSubtasks());
  }
}
