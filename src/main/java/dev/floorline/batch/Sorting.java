package dev.floorline.batch;

import org.apache.flink.api.common.operators.Order;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.api.java.typeutils.ValueTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * Sorts encoded records with Flink's sorter, which works in managed memory and spills to disk. A
 * keyed stream would not do: it leaves rows with equal timestamps in any order.
 */
public final class Sorting {
  public static final TypeInformation<Tuple2<SortKey, byte[]>> TYPE =
      Types.TUPLE(new ValueTypeInfo<>(SortKey.class), Types.PRIMITIVE_ARRAY(Types.BYTE));

  private Sorting() {}

  /** Sorts what each of {@code parallelism} subtasks receives. */
  public static DataStream<Tuple2<SortKey, byte[]>> sorted(
      DataStream<Tuple2<SortKey, byte[]>> records, int parallelism, String name) {
    return records
        .fullWindowPartition()
        .sortPartition("f0", Order.ASCENDING)
        .setParallelism(parallelism)
        .name(name);
  }

  public static Tuple2<SortKey, byte[]> keyed(long group, long major, long minor, byte[] encoded) {
    return Tuple2.of(SortKey.of(group, major, minor), encoded);
  }
}
