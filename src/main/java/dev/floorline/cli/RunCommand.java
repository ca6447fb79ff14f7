package dev.floorline.cli;

import dev.floorline.config.Config;
import dev.floorline.config.KafkaConfig;
import dev.floorline.embedded.EmbeddedKafka;
import dev.floorline.embedded.LocalJob;
import dev.floorline.embedded.StateDirectory;
import dev.floorline.flink.LocalCluster.JobFailure;
import dev.floorline.job.failure.FullDisk;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.kafka.KafkaTopics;
import dev.floorline.kafka.ModelsTopic;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "run", description = "Run the live job until Ctrl-C.")
final class RunCommand implements Callable<Integer> {
  private static final String CHANGELOG = "state.changelog.enabled";

  @Spec private CommandSpec spec;
  @Mixin private LaunchOptions launchOptions;

  @Mixin private ConfigOption configOption;

  @Option(
      names = "--embedded-kafka",
      description = "Start a broker at kafka.bootstrap, and create the topics.")
  private boolean embeddedKafka;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      defaultValue = "floorline-state",
      description = "Where checkpoints and the embedded broker's data are kept (${DEFAULT-VALUE}).")
  private Path stateDir;

  @Override
  public Integer call() throws Exception {
    Config config = withoutChangelog(configOption.load());
    JobSubmission launch = launchOptions.checked(config);
    KafkaConfig kafka = config.kafka();
    int parallelism = LocalJob.parallelism(config);
    if (!embeddedKafka) {
      KafkaTopics.requireJobTopics(kafka);
    }
    CompletableFuture<Void> stopRequest = Signals.stopRequest();
    try (StateDirectory state = StateDirectory.open(stateDir);
        EmbeddedKafka broker =
            embeddedKafka ? EmbeddedKafka.start(kafka.bootstrap(), state.kafka()) : null) {
      if (broker != null) {
        KafkaTopics.createTopics(kafka, parallelism);
      }
      ModelsTopic.compactionWarning(kafka).ifPresent(err()::println);
      state.latestSnapshot().ifPresent(snapshot -> err().println("Resuming from " + snapshot));
      try (LocalJob job = LocalJob.start(config, launch, state, stopRequest::isDone)) {
        out()
            .format(
                "ready: %s on Kafka at %s; Flink dashboard at %s%n",
                config.policy().name(), kafka.bootstrap(), job.dashboard());
        watch(job, stopRequest);
        stop(job);
      } catch (CancellationException e) {
        err().println("Stopped before the job was ready");
      }
    }
    return 0;
  }

  /**
   * Flink's changelog resumes only from snapshots that it owns, whereas the state directory deletes
   * old ones itself.
   */
  private Config withoutChangelog(Config config) {
    if (!Boolean.parseBoolean(config.flink().get(CHANGELOG))) {
      return config;
    }
    err()
        .println("Warning: flink." + CHANGELOG + " applies only on a cluster, and is ignored here");
    return config.withoutFlinkSetting(CHANGELOG);
  }

  /** Reports each failure that the job restarts from, until it is asked to stop. */
  private void watch(LocalJob job, CompletableFuture<Void> stopRequest)
      throws InterruptedException, IOException {
    long reported = 0;
    while (!stopRequest.isDone()) {
      boolean ended = job.hasEnded();
      Optional<JobFailure> failure = job.lastFailure();
      if (failure.isPresent()) {
        job.throwIfSnapshotIsDamaged(failure.get().exception());
      }
      if (ended) {
        throw new CommandFailedException(
            "the job ended: " + failure.map(this::describe).orElse("it was stopped in Flink"));
      }
      if (failure.isPresent() && failure.get().timestamp() != reported) {
        reported = failure.get().timestamp();
        err().println("Restarting from the last checkpoint after: " + describe(failure.get()));
      }
      Thread.sleep(500);
    }
  }

  private String describe(JobFailure failure) {
    return FullDisk.isCauseOf(failure.exception())
        ? FullDisk.describe(failure.exception(), Main.foldersInUse(spec))
        : failure.rootCause();
  }

  private void stop(LocalJob job) throws InterruptedException {
    err().println("Stopping and saving state; Ctrl-C again to quit at once");
    try {
      job.stop();
    } catch (ExecutionException | TimeoutException e) {
      throw new CommandFailedException(
          "could not save the state (is Kafka up?); the next run starts from the last checkpoint",
          e);
    }
    JobCounts.print(job.metrics(), out());
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }

  private PrintWriter err() {
    return spec.commandLine().getErr();
  }
}
