package dev.floorline.uplift.pipeline;

import dev.floorline.batch.SortKey;
import dev.floorline.batch.Sorting;
import dev.floorline.config.Config;
import dev.floorline.config.Topics;
import dev.floorline.logs.file.LogFile;
import dev.floorline.uplift.data.Window;
import java.util.List;
import java.util.Properties;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * The wiring of the uplift job. Its output is serialized totals: those of the experiment, one from
 * each subtask, and then the parts of one segment after another.
 *
 * <pre>topics or files ─ sort by impression ─ join and add up ─ sort by segment ─ the client</pre>
 */
public final class UpliftJob {
  private UpliftJob() {}

  /** Reads the topics up to their present ends. It joins no consumer group. */
  public static DataStream<byte[]> ofTopics(
      StreamExecutionEnvironment env, Config config, Window window) {
    Topics topics = config.kafka().topics();
    Properties consumer = new Properties();
    consumer.put("isolation.level", "read_committed");
    consumer.put("allow.auto.create.topics", "false");
    consumer.put("register.consumer.metrics", "false");
    consumer.putAll(config.kafka().jobProperties());
    consumer.remove("group.id");
    consumer.put("enable.auto.commit", "false");
    consumer.put("commit.offsets.on.checkpoint", "false");
    // Feedback may be written up to a timeout before its impression.
    long from = Math.max(0, window.start() - config.feedback().join().timeoutMillis());
    KafkaSource<Tuple2<SortKey, byte[]>> source =
        KafkaSource.<Tuple2<SortKey, byte[]>>builder()
            .setProperties(consumer)
            .setTopics(topics.impressions(), topics.prices(), topics.feedback())
            .setClientIdPrefix(config.kafka().group() + "-uplift")
            .setStartingOffsets(OffsetsInitializer.timestamp(from))
            .setBounded(OffsetsInitializer.latest())
            .setDeserializer(new TopicEventDecoder(config))
            .build();
    return totals(
        env.fromSource(source, WatermarkStrategy.noWatermarks(), "topics"),
        new JoinEventsOperator(config, window));
  }

  public static DataStream<byte[]> ofLog(
      StreamExecutionEnvironment env, Config config, List<LogFile> files) {
    return totals(
        Sorting.readFiles(env, files.size(), new ReadOutcomesFunction(config, files)),
        new LogOutcomesOperator(config));
  }

  private static DataStream<byte[]> totals(
      DataStream<Tuple2<SortKey, byte[]>> records, TotalsOperator operator) {
    DataStream<Tuple2<SortKey, byte[]>> parts =
        Sorting.sortedPartitions(records, UpliftJob::subtask, "sort by impression")
            .transform("add up", Sorting.TYPE, operator)
            .setParallelism(records.getExecutionEnvironment().getParallelism());
    return Sorting.sortedResults(parts, "sort by segment");
  }

  private static int subtask(long group, int subtasks) {
    return Math.floorMod(group, subtasks);
  }
}
