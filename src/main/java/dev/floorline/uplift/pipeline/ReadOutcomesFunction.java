package dev.floorline.uplift.pipeline;

import dev.floorline.batch.RowCodec;
import dev.floorline.batch.SortKey;
import dev.floorline.batch.Sorting;
import dev.floorline.config.Config;
import dev.floorline.config.LogConfig;
import dev.floorline.features.Hashing;
import dev.floorline.job.serde.OutputBuffer;
import dev.floorline.logs.BidGroup;
import dev.floorline.logs.LogReader;
import dev.floorline.logs.LogRecord;
import dev.floorline.logs.LogRow;
import dev.floorline.logs.RowTally;
import dev.floorline.logs.file.LogFile;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.util.Collector;

/**
 * Reads the log file with a given index. A row's key is its cluster, its impression and its time,
 * so that repeats, and an auction's bids, sort together.
 */
final class ReadOutcomesFunction implements FlatMapFunction<Long, Tuple2<SortKey, byte[]>> {
  private static final long serialVersionUID = 1;

  private final Config config;
  private final LogFile[] files;

  ReadOutcomesFunction(Config config, List<LogFile> files) {
    this.config = config;
    this.files = files.toArray(LogFile[]::new);
  }

  @Override
  public void flatMap(Long number, Collector<Tuple2<SortKey, byte[]>> out) throws IOException {
    LogFile file = files[number.intValue()];
    RowTally tally = new RowTally();
    // A record starts with whether it is a row, or else the file's tally.
    OutputBuffer buffer = new OutputBuffer(160);
    try (LogReader reader = LogReader.openOutcomes(file, config)) {
      for (LogRecord record = reader.next(); record != null; record = reader.next()) {
        tally.add(record);
        if (record instanceof LogRow row) {
          buffer.reset();
          buffer.output().writeBoolean(true);
          RowCodec.writeBid(BidGroup.Bid.of(row), buffer.output());
          out.collect(
              Sorting.keyed(
                  Hashing.of(1, cluster(row)),
                  Hashing.of(2, impression(row)),
                  row.time().orElse(0),
                  buffer.toByteArray()));
        }
      }
      tally.addAssumptions(reader.assumptions());
    }
    buffer.reset();
    buffer.output().writeBoolean(false);
    RowCodec.writeTally(tally, buffer.output());
    out.collect(Sorting.keyed(0, 0, 0, buffer.toByteArray()));
  }

  /** A name that an impression's rows share. */
  static String impression(LogRow row) {
    if (row.auction() != null) {
      return row.auction();
    }
    return row.id() == null ? row.file() + " " + row.row() : row.segment() + "\n" + row.id();
  }

  /** A log that names the arms may have drawn one for all the ad slots of a request together. */
  private String cluster(LogRow row) {
    LogConfig log = config.log();
    if (log.holdout().isEmpty() || !(log.listsBids() || log.auction().size() > 1)) {
      return impression(row);
    }
    if (row.id() == null) {
      return row.file() + " " + row.line();
    }
    String name = impression(row);
    return name.contains(":") ? name.substring(0, name.lastIndexOf(':')) : name;
  }
}
