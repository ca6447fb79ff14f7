package dev.floorline.job;

import dev.floorline.config.Config;
import dev.floorline.job.event.JobEvent;
import dev.floorline.job.event.JobEventCodec;
import dev.floorline.job.event.OutputRecord;
import dev.floorline.job.state.SegmentStore;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Status;
import java.util.List;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.util.Collector;

/**
 * The job as one would first write it: the model and the unmatched events are read and written in
 * RocksDB for each event, with a timer for each. It does less than the real job, since it neither
 * recognises repeats nor publishes models.
 */
final class NaivePricing extends Passthrough {
  private static final long serialVersionUID = 1;

  private transient MapState<Integer, byte[]> modelParts;
  private transient MapState<String, JobEvent> unmatched;
  private transient MapState<Long, String> idByDeadline;

  NaivePricing(Config config) {
    super(config);
  }

  @Override
  public void open(OpenContext context) {
    super.open(context);
    var runtime = getRuntimeContext();
    modelParts =
        runtime.getMapState(
            new MapStateDescriptor<>(
                "model", Types.INT, SegmentStore.MODEL_PART_FORMAT.typeInformation()));
    unmatched =
        runtime.getMapState(
            new MapStateDescriptor<>(
                "unmatched", Types.STRING, JobEventCodec.FORMAT.typeInformation()));
    idByDeadline =
        runtime.getMapState(new MapStateDescriptor<>("deadlines", Types.LONG, Types.STRING));
  }

  @Override
  void process(JobEvent event, Context context, Collector<OutputRecord> out) throws Exception {
    if (event instanceof JobEvent.ImpressionEvent impressionEvent) {
      Impression impression = impressionEvent.impression();
      Model model = model();
      Decision quote =
          config.quoter().decide(model, Status.OK, Quoter.key(impression.id()), impression);
      emit(impression, quote, out);
      if (unmatched.get(impression.id()) instanceof JobEvent.FeedbackEvent early) {
        learn(model, impression, early.feedback());
      } else {
        keep(impression.id(), event, impressionEvent.retentionStart(), context);
      }
    } else if (event instanceof JobEvent.FeedbackEvent feedbackEvent) {
      Feedback feedback = feedbackEvent.feedback();
      if (unmatched.get(feedback.id()) instanceof JobEvent.ImpressionEvent pending) {
        learn(model(), pending.impression(), feedback);
      } else {
        keep(feedback.id(), event, feedbackEvent.retentionStart(), context);
      }
    }
  }

  private Model model() throws Exception {
    byte[] first = modelParts.get(0);
    return first == null
        ? config.policy().newModel()
        : config.policy().load(List.of(first, modelParts.get(1)));
  }

  private void learn(Model model, Impression impression, Feedback feedback) throws Exception {
    model.learn(impression.features(), Outcome.of(feedback.price(), feedback.sold()));
    for (int part = 0; part < model.parts(); part++) {
      modelParts.put(part, model.part(part));
    }
    unmatched.remove(impression.id());
    learned.inc();
  }

  private void keep(String id, JobEvent event, long from, Context context) throws Exception {
    long deadline = from + config.feedback().join().timeoutMillis();
    while (idByDeadline.contains(deadline)) {
      deadline++;
    }
    unmatched.put(id, event);
    idByDeadline.put(deadline, id);
    context.timerService().registerEventTimeTimer(deadline);
  }

  @Override
  public void onTimer(long time, OnTimerContext context, Collector<OutputRecord> out)
      throws Exception {
    unmatched.remove(idByDeadline.get(time));
    idByDeadline.remove(time);
  }
}
