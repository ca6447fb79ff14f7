package dev.floorline.job;

import dev.floorline.config.Config;
import dev.floorline.job.event.JobEvent;
import dev.floorline.job.event.JobEventCodec;
import dev.floorline.job.event.MetricNames;
import dev.floorline.job.event.OutputRecord;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.Impression;
import dev.floorline.wire.EventWriter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/**
 * An upper bound on throughput: answers each impression with a constant price, and keeps nothing.
 */
class Passthrough extends KeyedProcessFunction<String, JobEvent, OutputRecord> {
  private static final long serialVersionUID = 1;
  private static final Decision CONSTANT =
      new Decision(
          1.25,
          1.25,
          Decision.Reason.POLICY,
          false,
          0,
          1042,
          0.6123456789012345,
          1.0123456789012345);

  final Config config;
  transient Counter learned;
  private transient Counter priced;

  Passthrough(Config config) {
    this.config = config;
  }

  @Override
  public void open(OpenContext context) {
    MetricGroup metrics = getRuntimeContext().getMetricGroup().addGroup(MetricNames.METRIC_GROUP);
    priced = metrics.counter("priced");
    learned = metrics.counter("learned");
  }

  @Override
  public final void processElement(JobEvent event, Context context, Collector<OutputRecord> out)
      throws Exception {
    if (event instanceof JobEvent.Batch batch) {
      for (JobEvent each : JobEventCodec.unpack(batch)) {
        process(each, context, out);
      }
    } else {
      process(event, context, out);
    }
  }

  void process(JobEvent event, Context context, Collector<OutputRecord> out) throws Exception {
    if (event instanceof JobEvent.ImpressionEvent impressionEvent) {
      emit(impressionEvent.impression(), CONSTANT, out);
    } else {
      learned.inc();
    }
  }

  final void emit(Impression impression, Decision decision, Collector<OutputRecord> out) {
    byte[] price =
        EventWriter.price(impression.id(), impression.segment(), impression.time(), decision);
    out.collect(new OutputRecord(config.kafka().topics().prices(), impression.id(), price));
    priced.inc();
  }
}
