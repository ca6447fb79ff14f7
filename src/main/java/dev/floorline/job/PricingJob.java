package dev.floorline.job;

import dev.floorline.config.Config;
import dev.floorline.flink.BackgroundSnapshotOperator;
import dev.floorline.job.event.JobEvent;
import dev.floorline.job.event.JobEventCodec;
import dev.floorline.job.event.OutputRecord;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.job.pricing.PricingFunction;
import dev.floorline.job.source.HeartbeatEmitter;
import dev.floorline.job.source.MiniBatchOperator;
import dev.floorline.job.source.SampledFeedbackFilter;
import dev.floorline.pricer.join.JoinRules;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Wires the live job. The uids name its state in savepoints, so they can never change.
 *
 * <pre>
 * impressions ─┐                                             ┌─ prices
 *              ├─ by segment ─ price, remember, join, learn ─┼─ models
 * feedback ────┘                                             └─ rejected
 * </pre>
 */
public final class PricingJob {
  public static final String NAME = "floorline";

  private static final TypeInformation<JobEvent> EVENT_TYPE =
      JobEventCodec.FORMAT.typeInformation();

  private PricingJob() {}

  /** Adds the job to an environment that was made with {@link JobSettings}. */
  public static void build(
      StreamExecutionEnvironment env,
      Config config,
      JobSubmission submission,
      JobConnectors connectors) {
    DataStream<JobEvent> impressions = read(env, connectors.impressions(), "impressions");
    DataStream<JobEvent> feedback = read(env, connectors.feedback(), "feedback");

    DataStream<JobEvent> events = bySegment(config, impressions, feedback);
    if (config.feedback().join().missing() == JoinRules.Missing.NO_SALE) {
      // Silence counts as a no-sale only while feedback flows, so every subtask must know if it
      // does.
      events =
          events
              .union(broadcastHeartbeats(feedback, "pulses"))
              .union(broadcastHeartbeats(impressions, "impression-pulses"));
    }

    DataStream<OutputRecord> output =
        priceAndLearn(
            events,
            new PricingFunction(
                config, submission, connectors.modelsWatcher(), connectors.commands()));

    write(output, connectors.output());
  }

  static DataStream<JobEvent> read(
      StreamExecutionEnvironment env, Source<JobEvent, ?, ?> source, String uid) {
    return env.fromSource(source, WatermarkStrategy.noWatermarks(), uid, EVENT_TYPE).uid(uid);
  }

  static KeyedStream<JobEvent, String> bySegment(
      Config config, DataStream<JobEvent> impressions, DataStream<JobEvent> feedback) {
    DataStream<JobEvent> sampled =
        config.sampling().isOn()
            ? feedback.filter(new SampledFeedbackFilter(config)).name("sample").uid("sample")
            : feedback;
    return miniBatch(impressions, "gather-impressions")
        .union(miniBatch(sampled, "gather-feedback"))
        .keyBy(JobEvent::segment, Types.STRING);
  }

  private static DataStream<JobEvent> miniBatch(DataStream<JobEvent> events, String uid) {
    return events.transform(uid, EVENT_TYPE, new MiniBatchOperator()).uid(uid);
  }

  private static DataStream<JobEvent> broadcastHeartbeats(DataStream<JobEvent> events, String uid) {
    return events.flatMap(new HeartbeatEmitter(), EVENT_TYPE).name(uid).uid(uid).broadcast();
  }

  private static DataStream<OutputRecord> priceAndLearn(
      DataStream<JobEvent> events, PricingFunction function) {
    return BackgroundSnapshotOperator.apply(
            "price", events, JobEvent::segment, Types.STRING, function, OutputRecord.TYPE)
        .uid("price");
  }

  static void write(DataStream<OutputRecord> records, Sink<OutputRecord> sink) {
    records.sinkTo(sink).name("output").uid("output");
  }
}
