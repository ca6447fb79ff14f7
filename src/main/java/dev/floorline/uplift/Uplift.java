package dev.floorline.uplift;

import dev.floorline.batch.BatchEnvironment;
import dev.floorline.config.BadInputException;
import dev.floorline.config.Config;
import dev.floorline.config.LogConfig;
import dev.floorline.config.Topics;
import dev.floorline.kafka.KafkaTopics;
import dev.floorline.logs.LogReader;
import dev.floorline.logs.file.LogFile;
import dev.floorline.report.Numbers;
import dev.floorline.report.OutputFolder;
import dev.floorline.uplift.data.Experiment;
import dev.floorline.uplift.data.Segment;
import dev.floorline.uplift.data.Window;
import dev.floorline.uplift.pipeline.UpliftJob;
import dev.floorline.uplift.results.UpliftPage;
import dev.floorline.uplift.results.UpliftResults;
import dev.floorline.uplift.results.UpliftSummaryJson;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.CloseableIterator;

/** Measures the uplift and writes its results: all of them, or none. */
public final class Uplift {
  private Uplift() {}

  /** Measures the impressions of the last {@code since} on the job's topics. */
  public static UpliftResults ofTopics(Config config, Duration since, Path out) throws Exception {
    if (config.quoter().holdout().share() == 0) {
      throw new BadInputException(
          "uplift needs a control group: set holdout.share, and run the job with it");
    }
    Topics topics = config.kafka().topics();
    KafkaTopics.requireTopics(
        config.kafka(), List.of(topics.impressions(), topics.prices(), topics.feedback()));
    long now = System.currentTimeMillis();
    Window window = new Window(now - since.toMillis(), now);
    return run(
        config,
        "The job's topics",
        out,
        env -> UpliftJob.ofTopics(env, config, window),
        Uplift::checkWindow);
  }

  public static UpliftResults ofLog(Config config, List<LogFile> files, Path out) throws Exception {
    LogConfig log = config.log();
    boolean hasIds = log.id().isPresent() || !log.auction().isEmpty();
    if (log.holdout().isEmpty() && !(hasIds && config.quoter().holdout().share() > 0)) {
      throw new BadInputException(
          "uplift needs each row's group: name its column in log.holdout, or set log.id and"
              + " holdout.share to draw it from the id as the job does");
    }
    LogReader.openOutcomes(files.get(0), config).close();
    return run(
        config,
        Numbers.counted(files.size(), "file"),
        out,
        env -> UpliftJob.ofLog(env, config, files),
        experiment -> checkLog(experiment, config));
  }

  private static UpliftResults run(
      Config config,
      String source,
      Path out,
      Function<StreamExecutionEnvironment, DataStream<byte[]>> wiring,
      Consumer<Experiment> check)
      throws Exception {
    UpliftResults results = new UpliftResults(config, source);
    try (OutputFolder folder = OutputFolder.open(out);
        BatchEnvironment flink = new BatchEnvironment()) {
      StreamExecutionEnvironment env = flink.environment(config, OptionalInt.empty());
      CloseableIterator<byte[]> parts = wiring.apply(env).collectAsync();
      JobClient job = flink.submit(env, "Floorline uplift");
      try (parts) {
        while (parts.hasNext()) {
          Object part = SerializationUtils.deserialize(parts.next());
          if (part instanceof Segment segment) {
            results.add(segment);
          } else {
            results.experiment.merge((Experiment) part);
          }
        }
        job.getJobExecutionResult().get();
      }
      check.accept(results.experiment);
      folder.write("summary.json", UpliftSummaryJson.json(results));
      folder.write("report.html", new UpliftPage(results).html());
      folder.commit();
    }
    return results;
  }

  private static void checkWindow(Experiment experiment) {
    if (experiment.groups.assigned() + experiment.leftOut(Experiment.LeftOut.PENDING) == 0) {
      throw new BadInputException(
          "the topics have no impressions in this window; try a longer --since");
    }
  }

  private static void checkLog(Experiment experiment, Config config) {
    experiment.rows.check(config);
    if (experiment.groups.assigned() == 0) {
      throw new BadInputException(
          "log.holdout puts no row in either group. It must be true, control or random in the control"
              + " group, and false, policy, none or empty elsewhere");
    }
  }
}
