package dev.floorline.backtest.pipeline;

import dev.floorline.backtest.data.BacktestRecord;
import dev.floorline.backtest.data.BacktestRecord.Auction;
import dev.floorline.backtest.data.BacktestRecord.BidCount;
import dev.floorline.backtest.data.BacktestRecord.FileCounts;
import dev.floorline.backtest.data.BacktestRecord.ModelChunk;
import dev.floorline.backtest.data.LogCounts;
import dev.floorline.backtest.data.ModelChunks;
import dev.floorline.backtest.replay.SegmentReplay;
import dev.floorline.backtest.replay.SpillQueue;
import dev.floorline.batch.BoundedOperator;
import dev.floorline.batch.SortKey;
import dev.floorline.config.Config;
import dev.floorline.wire.StoredModel;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.java.tuple.Tuple2;

/**
 * Passes each record to the {@link SegmentReplay} of its segment. The input is sorted by segment,
 * so a subtask finishes one segment before it starts the next and holds one model at a time.
 */
final class ReplayOperator
    extends BoundedOperator<Tuple2<SortKey, byte[]>, Tuple2<SortKey, byte[]>> {
  private static final long serialVersionUID = 1;
  private static final int PAGE_BYTES = 4 << 20;

  private final Config pricingConfig;
  private final int tallies;

  /**
   * The segments with the current hash. There is only one, unless the hashes of two names collide.
   */
  private final TreeMap<String, SegmentReplay> segments = new TreeMap<>();

  private final LongCounter rowsPriced = new LongCounter();
  private final LogCounts counts = new LogCounts();
  private long segmentHash;

  ReplayOperator(Config pricingConfig, int tallies) {
    this.pricingConfig = pricingConfig;
    this.tallies = tallies;
  }

  @Override
  public void open() throws Exception {
    super.open();
    context().addAccumulator(JobProgress.ROWS_PRICED, rowsPriced);
  }

  @Override
  protected void process(Tuple2<SortKey, byte[]> keyed) throws IOException {
    long nextHash = SortKeys.segmentHash(keyed.f0.group());
    if (nextHash != segmentHash) {
      finishSegments();
      segmentHash = nextHash;
    }
    BacktestRecord record = BacktestRecord.read(keyed.f1);
    if (record instanceof Auction auction) {
      String id = auction.id() != null ? auction.id() : "" + counts.rowNumber(auction.position());
      SegmentReplay replay = replay(auction.segment());
      emit(SortKeys.toClient(replay.price(id, auction), auction.position()));
      replay.sample(id, auction).ifPresent(row -> emit(SortKeys.toClient(row, auction.position())));
      rowsPriced.add(1L);
    } else if (record instanceof BidCount bidCount) {
      replay(bidCount.segment()).add(bidCount);
      emit(SortKeys.toClient(bidCount));
    } else if (record instanceof FileCounts fileCounts) {
      count(fileCounts);
    } else {
      // A rejected row passes through with the key that it has.
      emit(keyed);
    }
  }

  /**
   * Adds up a file's counts. They arrive before any auction, so a log with too many bad rows is
   * refused before it is priced. Every subtask receives them, and only the first passes them on.
   */
  private void count(FileCounts fileCounts) {
    counts.add(fileCounts);
    if (counts.files() == tallies) {
      counts.tally().check(pricingConfig);
    }
    if (context().getTaskInfo().getIndexOfThisSubtask() == 0) {
      emit(SortKeys.toClient(fileCounts));
    }
  }

  private SegmentReplay replay(String segment) {
    return segments.computeIfAbsent(
        segment,
        name ->
            new SegmentReplay(
                pricingConfig,
                name,
                new SpillQueue(spillDirectory(), PAGE_BYTES),
                counts.tally().auctions()));
  }

  private void finishSegments() throws IOException {
    int chunks = 0;
    for (Map.Entry<String, SegmentReplay> segment : segments.entrySet()) {
      try (SegmentReplay replay = segment.getValue()) {
        emit(SortKeys.toClient(replay.finish()));
        for (ModelChunk chunk :
            ModelChunks.split(StoredModel.whole(segment.getKey(), replay.model()))) {
          emit(SortKeys.toClient(chunk, segmentHash, chunks++));
        }
      }
    }
    segments.clear();
  }

  @Override
  public void endInput() throws IOException {
    finishSegments();
  }

  @Override
  public void close() throws Exception {
    for (SegmentReplay replay : segments.values()) {
      replay.close();
    }
    super.close();
  }
}
