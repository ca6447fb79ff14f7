package dev.floorline.cli;

import static org.apache.flink.configuration.CheckpointingOptions.CHECKPOINTS_DIRECTORY;
import static org.apache.flink.configuration.StateRecoveryOptions.SAVEPOINT_PATH;

import dev.floorline.config.BadInputException;
import dev.floorline.config.ClusterConfig;
import dev.floorline.config.Config;
import dev.floorline.config.KafkaConfig;
import dev.floorline.config.Parallelism;
import dev.floorline.job.JobSettings;
import dev.floorline.job.KafkaConnectors;
import dev.floorline.job.PricingJob;
import dev.floorline.job.failure.Failures;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.kafka.KafkaTopics;
import dev.floorline.kafka.ModelsTopic;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The job jar's {@code run}. */
@Command(name = "run", description = "Submit the live job.")
final class ClusterRunCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterRunCommand.class);

  /**
   * In application mode this command runs again after each failover, beside the recovered job, and
   * its failure ends the JobManager. So there Kafka gets about two minutes to answer.
   */
  private static final int JOB_MANAGER_ATTEMPTS = 20;

  @Spec private CommandSpec spec;
  @Mixin private LaunchOptions launchOptions;

  @Option(names = "--config", required = true, paramLabel = "FILE", description = "The config.")
  private Path configFile;

  @Override
  public Integer call() throws Exception {
    ClusterConfig submitted = ClusterConfig.load(configFile);
    Config config = submitted.config();
    Configuration settings =
        settings(config, StreamExecutionEnvironment.getExecutionEnvironment().getConfiguration());
    StreamExecutionEnvironment env;
    try {
      env = StreamExecutionEnvironment.getExecutionEnvironment(settings);
    } catch (IllegalArgumentException e) {
      throw new BadInputException("flink: " + e.getMessage(), e);
    }
    JobSubmission submission = launchOptions.checked(config);
    boolean inJobManager = "embedded".equals(settings.get(DeploymentOptions.TARGET));
    for (String warning : submitted.warnings()) {
      spec.commandLine().getErr().println("floorline: warning: " + warning);
    }
    if (submitted.canConnect()) {
      requireTopics(config.kafka(), inJobManager ? JOB_MANAGER_ATTEMPTS : 1);
      ModelsTopic.compactionWarning(config.kafka()).ifPresent(spec.commandLine().getErr()::println);
    }
    PricingJob.build(env, config, submission, KafkaConnectors.of(config));
    env.execute(settings.getOptional(PipelineOptions.NAME).orElse(PricingJob.NAME));
    return 0;
  }

  /** Retries only while Kafka does not answer. A missing topic is refused at once. */
  private static void requireTopics(KafkaConfig kafka, int attempts) {
    for (int attempt = 1; ; attempt++) {
      try {
        KafkaTopics.requireJobTopics(kafka);
        return;
      } catch (BadInputException e) {
        if (attempt == attempts || Failures.findCause(e, TimeoutException.class).isEmpty()) {
          throw e;
        }
        LOG.warn("Attempt {} of {}: {}", attempt, attempts, e.getMessage());
      }
    }
  }

  /** The job's settings, given those of the cluster and of the {@code flink} command line. */
  static Configuration settings(Config config, ReadableConfig cluster) {
    Configuration settings = JobSettings.of(config, cluster.toMap());
    // A path left in the config must not take an upgrade back to an old savepoint.
    cluster.getOptional(SAVEPOINT_PATH).ifPresent(path -> settings.set(SAVEPOINT_PATH, path));
    if (settings.getOptional(CHECKPOINTS_DIRECTORY).orElse("").isBlank()) {
      throw new BadInputException(
          "there is no checkpoint directory to keep the models in. Set %s to a place that every JobManager and TaskManager can reach: with 'flink run -D', in Flink's config.yaml, or in this config's flink section"
              .formatted(CHECKPOINTS_DIRECTORY.key()));
    }
    Parallelism.of(settings.toMap());
    return settings;
  }
}
