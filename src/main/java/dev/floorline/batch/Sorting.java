package dev.floorline.batch;

import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.functions.Partitioner;
import org.apache.flink.api.common.operators.Order;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.api.java.typeutils.ValueTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Sorts encoded records with Flink's sorter, which works in managed memory and spills to disk. A
 * keyed stream would not do: it leaves rows with equal timestamps in any order.
 */
public final class Sorting {
  public static final TypeInformation<Tuple2<SortKey, byte[]>> TYPE =
      Types.TUPLE(new ValueTypeInfo<>(SortKey.class), Types.PRIMITIVE_ARRAY(Types.BYTE));

  private Sorting() {}

  /** The records to sort, from a {@code reader} that is given the index of each file. */
  public static DataStream<Tuple2<SortKey, byte[]>> readFiles(
      StreamExecutionEnvironment env,
      int files,
      FlatMapFunction<Long, Tuple2<SortKey, byte[]>> reader) {
    int readers = Math.min(env.getParallelism(), files);
    return env.fromSequence(0, files - 1L)
        .setParallelism(readers)
        .name("files")
        .flatMap(reader, TYPE)
        .setParallelism(readers)
        .name("read");
  }

  /**
   * Sends each record to the subtask that its key's group picks, and sorts each subtask's share.
   */
  public static DataStream<Tuple2<SortKey, byte[]>> sortedPartitions(
      DataStream<Tuple2<SortKey, byte[]>> records, Partitioner<Long> subtaskOfGroup, String name) {
    int parallelism = records.getExecutionEnvironment().getParallelism();
    return sorted(records.partitionCustom(subtaskOfGroup, Sorting::group), parallelism, name);
  }

  /** Sorts all of the records in one subtask and drops their keys, for the client to collect. */
  public static DataStream<byte[]> sortedResults(
      DataStream<Tuple2<SortKey, byte[]>> records, String name) {
    return sorted(records.global(), 1, name)
        .map(record -> record.f1)
        .returns(byte[].class)
        .setParallelism(1)
        .name("results");
  }

  private static DataStream<Tuple2<SortKey, byte[]>> sorted(
      DataStream<Tuple2<SortKey, byte[]>> records, int parallelism, String name) {
    return records
        .fullWindowPartition()
        .sortPartition("f0", Order.ASCENDING)
        .setParallelism(parallelism)
        .name(name);
  }

  private static Long group(Tuple2<SortKey, byte[]> record) {
    return record.f0.group();
  }

  public static Tuple2<SortKey, byte[]> keyed(long group, long major, long minor, byte[] encoded) {
    return Tuple2.of(SortKey.of(group, major, minor), encoded);
  }
}
