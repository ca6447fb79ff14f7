package dev.floorline.embedded;

import dev.floorline.config.BadInputException;
import dev.floorline.config.Config;
import dev.floorline.config.KafkaConfig;
import dev.floorline.config.Parallelism;
import dev.floorline.flink.LocalCluster;
import dev.floorline.job.JobSettings;
import dev.floorline.job.KafkaConnectors;
import dev.floorline.job.PricingJob;
import dev.floorline.job.event.MetricNames;
import dev.floorline.job.failure.FullDisk;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.kafka.KafkaTopics;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A streaming job on Flink's local cluster, on loopback, resuming from a state directory. */
public final class LocalJob implements AutoCloseable {
  private static final String RESTORE_FROM = "execution.state-recovery.path";
  private static final Duration KAFKA_CHECK_INTERVAL = Duration.ofSeconds(30);

  /** What Flink says when it cannot read state, and what RocksDB says of a damaged file. */
  private static final Pattern DAMAGE =
      Pattern.compile("Could not restore|BackendBuildingException|checksum mismatch|Corruption");

  /** These fail a restore although the snapshot is sound. */
  private static final Pattern OTHER_CAUSES =
      Pattern.compile(
          "BadInputException|OutOfMemoryError|UnsatisfiedLinkError|Too many open files");

  private final LocalCluster cluster;
  private final StateDirectory state;
  private final LocalMetrics metrics;
  private final KafkaConfig kafka;

  /** The snapshot of the state directory that this run began from. */
  private final Optional<Path> restored;

  private LocalJob(
      LocalCluster cluster,
      StateDirectory state,
      LocalMetrics metrics,
      KafkaConfig kafka,
      Optional<Path> restored) {
    this.restored = restored;
    this.cluster = cluster;

    this.state = state;
    this.metrics = metrics;
    this.kafka = kafka;
  }

  /** Starts the pricing job, and returns once it prices. */
  public static LocalJob start(Config config, JobSubmission submission, StateDirectory state)
      throws Exception {
    return start(config, submission, state, () -> false);
  }

  /**
   * The same, but shuts down and throws {@link CancellationException} as soon as {@code cancelled}
   * is true.
   */
  public static LocalJob start(
      Config config, JobSubmission submission, StateDirectory state, BooleanSupplier cancelled)
      throws Exception {
    return start(
        config,
        state,
        env -> PricingJob.build(env, config, submission, KafkaConnectors.of(config)),
        cancelled);
  }

  /** Starts any job under the pricing job's settings, and returns once all of its tasks run. */
  public static LocalJob start(
      Config config, StateDirectory state, Consumer<StreamExecutionEnvironment> job)
      throws Exception {
    return start(config, state, job, () -> false);
  }

  static LocalJob start(
      Config config,
      StateDirectory state,
      Consumer<StreamExecutionEnvironment> pipeline,
      BooleanSupplier cancelled)
      throws Exception {
    LocalMetrics metrics = new LocalMetrics();
    Optional<Path> latest = state.latestSnapshot();
    Map<String, String> local = localSettings(config, state, latest);
    local.putAll(metrics.install());
    Configuration settings = JobSettings.of(config, local);
    if (local.containsKey(RESTORE_FROM)) {
      // Otherwise new checkpoints would need files of an earlier run, which the next one deletes.
      settings.set(StateRecoveryOptions.RESTORE_MODE, RecoveryClaimMode.NO_CLAIM);
    }
    StreamExecutionEnvironment env;
    try {
      env = new StreamExecutionEnvironment(settings);
    } catch (IllegalArgumentException e) {
      throw new BadInputException("flink: " + e.getMessage(), e);
    }
    pipeline.accept(env);
    LocalCluster cluster = new LocalCluster(env, PricingJob.NAME, settings);
    state.link(checkpointFolder(settings).resolve(cluster.jobId().toString()));
    LocalJob job = new LocalJob(cluster, state, metrics, config.kafka(), latest);
    try {
      cluster.start();
      job.awaitRunning(cancelled);
      if (latest.isPresent()) {
        state.prune(latest.get(), cluster.jobId().toString());
      }
      return job;
    } catch (Exception e) {
      cluster.close();
      job.throwIfSnapshotIsDamaged(e);
      throw e;
    }
  }

  /**
   * Throws an error that says how to go on, if the failure comes from the snapshot that was
   * restored. RocksDB checks a block only when it reads it, so that may show after the start.
   */
  public void throwIfSnapshotIsDamaged(Throwable failure) throws IOException {
    String trace = ExceptionUtils.getStackTrace(failure);
    if (restored.isPresent()
        && !FullDisk.isCauseOf(failure)
        && !OTHER_CAUSES.matcher(trace).find()
        && DAMAGE.matcher(trace).find()) {
      throw state.damaged(restored.get(), String.valueOf(ExceptionUtils.getRootCause(failure)));
    }
  }

  private static Path checkpointFolder(Configuration settings) {
    String given = settings.get(CheckpointingOptions.CHECKPOINTS_DIRECTORY);
    URI folder = new org.apache.flink.core.fs.Path(given).toUri();
    if (folder.getScheme() != null && !folder.getScheme().equals("file")) {
      throw new BadInputException(
          "flink.%s is '%s'; a job that is not on a cluster needs a local folder, or no such key"
              .formatted(CheckpointingOptions.CHECKPOINTS_DIRECTORY.key(), given));
    }
    return Path.of(folder.getPath()).toAbsolutePath();
  }

  /** The parallelism that the config asks for. */
  public static int parallelism(Config config) {
    return Parallelism.onOneTaskManager(JobSettings.of(config, Map.of()).toMap());
  }

  /**
   * The settings that a cluster would otherwise supply: addresses, memory, folders and the snapshot
   * to restore.
   */
  private static Map<String, String> localSettings(
      Config config, StateDirectory state, Optional<Path> latest) throws IOException {
    Map<String, String> local = new HashMap<>();
    for (String host :
        List.of(
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "rest.address",
            "rest.bind-address",
            "taskmanager.host",
            "taskmanager.bind-host")) {
      local.put(host, "127.0.0.1");
    }
    local.put("rest.bind-port", config.flink().getOrDefault("rest.port", "8081-8180"));
    local.put("web.submit.enable", "false");
    local.put("web.cancel.enable", "false");
    local.put("parallelism.default", "1");
    local.put("taskmanager.numberOfTaskSlots", Integer.toString(parallelism(config)));
    local.put("taskmanager.memory.managed.size", "384mb");
    if (parallelism(config) <= 2) {
      // Larger network buffers keep the pricing task fed while a source waits for a core. With more
      // subtasks, the same network memory has to be divided into more, and so smaller, buffers.
      local.put("taskmanager.memory.segment-size", "256kb");
    }
    local.put("execution.checkpointing.dir", "file:" + state.snapshots());
    String scratch = state.freshScratch().toString();
    local.put("process.working-dir", scratch);
    local.put("web.tmpdir", scratch);
    // Flink splits this list at either character, and has no way to escape them.
    if (!scratch.contains(",") && !scratch.contains(File.pathSeparator)) {
      local.put("io.tmp.dirs", scratch);
    }
    if (latest.isPresent()) {
      if (config.flink().containsKey(RESTORE_FROM)) {
        throw new BadInputException(
            "flink.%s is set, but the state directory has a snapshot of its own. Remove the key to carry on, or use a new --state-dir"
                .formatted(RESTORE_FROM));
      }
      local.put(RESTORE_FROM, "file:" + latest.get());
    }
    return local;
  }

  /** Has no deadline, as restoring large state may take any time. */
  private void awaitRunning(BooleanSupplier cancelled) throws Exception {
    while (!cancelled.getAsBoolean()) {
      if (cluster.hasStarted() && metrics.count(MetricNames.UNASSIGNED_READERS) == 0) {
        return;
      }
      Thread.sleep(100);
    }
    throw new CancellationException("stopped before the job was ready");
  }

  public URI dashboard() {
    return cluster.dashboard();
  }

  public LocalMetrics metrics() {
    return metrics;
  }

  public LocalCluster cluster() {
    return cluster;
  }

  /** The job's latest failure, from which it may be restarting. */
  public Optional<LocalCluster.JobFailure> lastFailure() {
    return cluster.lastFailure();
  }

  public boolean hasEnded() {
    return cluster.hasEnded();
  }

  /**
   * Stops with a savepoint in the state directory, so that the next run repeats nothing. Large
   * state may take long, so it waits as long as Flink does, unless Kafka is away.
   */
  public Path stop() throws ExecutionException, InterruptedException, TimeoutException {
    Future<String> saving =
        cluster.stopWithSavepoint("file:" + state.snapshots(), SavepointFormatType.NATIVE);
    while (true) {
      try {
        String savepoint = saving.get(KAFKA_CHECK_INTERVAL.toSeconds(), TimeUnit.SECONDS);
        return Path.of(new org.apache.flink.core.fs.Path(savepoint).getPath());
      } catch (TimeoutException e) {
        if (!kafkaAnswers() && !saving.isDone()) {
          throw e;
        }
      }
    }
  }

  private boolean kafkaAnswers() {
    try {
      KafkaTopics.requireTopics(kafka, List.of(kafka.topics().prices()));
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }

  /**
   * Shuts the cluster down. Without {@link #stop}, the next run starts from the last checkpoint.
   */
  @Override
  public void close() {
    cluster.close();
  }
}
