package dev.floorline.backtest.pipeline;

import static dev.floorline.batch.Sorting.keyed;

import dev.floorline.backtest.data.BacktestRecord;
import dev.floorline.backtest.data.BacktestRecord.Auction;
import dev.floorline.backtest.data.BacktestRecord.BidCount;
import dev.floorline.backtest.data.BacktestRecord.BidRow;
import dev.floorline.backtest.data.BacktestRecord.FileCounts;
import dev.floorline.backtest.data.BacktestRecord.ModelChunk;
import dev.floorline.backtest.data.BacktestRecord.PricedAuction;
import dev.floorline.backtest.data.BacktestRecord.Rejection;
import dev.floorline.backtest.data.BacktestRecord.SampledAuction;
import dev.floorline.backtest.data.BacktestRecord.SegmentResult;
import dev.floorline.backtest.data.RowPosition;
import dev.floorline.batch.SortKey;
import dev.floorline.features.Hashing;
import org.apache.flink.api.java.tuple.Tuple2;

/**
 * Gives each record its sort key, which decides the subtask that receives it and the order in which
 * it arrives. The first number of a key is called its group.
 *
 * <p>The {@code toReplay} keys are for the first sort. A replay subtask receives the row counts of
 * every file, perhaps the rejected rows, and then one segment after another. Each segment has two
 * adjacent groups: an even one for its bid counts, from the highest amount down, and an odd one for
 * its auctions, in time order.
 *
 * <p>The {@code toClient} keys are for the second sort. The client receives the row counts, the
 * rejected rows, the bid counts of all segments, the priced auctions in time order, the results of
 * the segments from the largest down, the models, and the sampled auctions in time order.
 */
final class SortKeys {
  private static final long FILE_COUNTS = Long.MIN_VALUE;
  private static final long REJECTIONS = -1;
  private static final long BID_COUNTS = 0;
  private static final long PRICES = 1;
  private static final long SEGMENTS = 2;
  private static final long MODELS = 3;
  private static final long SAMPLE = 4;

  private SortKeys() {}

  /**
   * Drops the bit that separates a segment's bid counts from its auctions. The result is the same
   * for all of a segment's records, and two segments may very rarely share it.
   */
  static long segmentHash(long group) {
    return group >> 1;
  }

  static int subtask(long group, int subtasks) {
    return Math.floorMod(segmentHash(group), subtasks);
  }

  /**
   * An even number that is not negative, so that segments sort after the row counts and rejected
   * rows.
   */
  private static long group(String segment) {
    return Hashing.of(0, segment) >>> 2 << 1;
  }

  /**
   * A number that sorts amounts in descending order. The bits of doubles that are not negative have
   * the same order as their values.
   */
  private static long highestFirst(double amount) {
    return -Double.doubleToLongBits(amount);
  }

  /** Brings an auction's bids together, under a hash of 128 bits. */
  static Tuple2<SortKey, byte[]> toGrouping(String auction, BidRow bid) {
    return keyed(Hashing.of(1, auction), Hashing.of(2, auction), 0, bid.bytes());
  }

  /**
   * Broadcasts a file's counts: copy number i goes to a different subtask for each i below the
   * parallelism.
   */
  static Tuple2<SortKey, byte[]> toReplay(FileCounts fileCounts, int copy) {
    return keyed(FILE_COUNTS + 2L * copy, fileCounts.file(), 0, fileCounts.bytes());
  }

  static Tuple2<SortKey, byte[]> toReplay(BidCount bidCount) {
    return keyed(group(bidCount.segment()), highestFirst(bidCount.amount()), 0, bidCount.bytes());
  }

  static Tuple2<SortKey, byte[]> toReplay(Auction auction) {
    return inTimeOrder(group(auction.segment()) + 1, auction.position(), auction);
  }

  /** A rejected row passes through the replay operator unchanged, so one key serves both sorts. */
  static Tuple2<SortKey, byte[]> forBothSorts(Rejection rejection, int file, long row) {
    return keyed(REJECTIONS, file, row, rejection.bytes());
  }

  static Tuple2<SortKey, byte[]> toClient(FileCounts fileCounts) {
    return keyed(FILE_COUNTS, fileCounts.file(), 0, fileCounts.bytes());
  }

  static Tuple2<SortKey, byte[]> toClient(BidCount bidCount) {
    BidCount anySegment = bidCount.withoutSegment();
    return keyed(BID_COUNTS, highestFirst(bidCount.amount()), 0, anySegment.bytes());
  }

  static Tuple2<SortKey, byte[]> toClient(PricedAuction priced, RowPosition position) {
    return inTimeOrder(PRICES, position, priced);
  }

  static Tuple2<SortKey, byte[]> toClient(SampledAuction sampled, RowPosition position) {
    return inTimeOrder(SAMPLE, position, sampled);
  }

  static Tuple2<SortKey, byte[]> toClient(SegmentResult segment) {
    return keyed(SEGMENTS, -segment.totals().rows(), group(segment.name()), segment.bytes());
  }

  static Tuple2<SortKey, byte[]> toClient(ModelChunk chunk, long segmentHash, int index) {
    return keyed(MODELS, segmentHash, index, chunk.bytes());
  }

  private static Tuple2<SortKey, byte[]> inTimeOrder(
      long group, RowPosition position, BacktestRecord record) {
    // Flink's sorter compares the first two numbers of a key without deserializing it. In a log
    // without times, the row's position therefore takes the place of the time.
    return position.time() == RowPosition.NO_TIME
        ? keyed(group, position.fileAndRow(), 0, record.bytes())
        : keyed(group, position.time(), position.fileAndRow(), record.bytes());
  }
}
