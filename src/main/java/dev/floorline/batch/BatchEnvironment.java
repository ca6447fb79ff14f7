package dev.floorline.batch;

import dev.floorline.config.BadInputException;
import dev.floorline.config.Config;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.LocalStreamEnvironment;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sets up the Flink environment of a batch job. Under {@code flink run} that is the cluster, and
 * otherwise it is a mini cluster in this JVM.
 */
public final class BatchEnvironment implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BatchEnvironment.class);
  private static final int DELETION_ATTEMPTS = 20;
  private static final String LOOPBACK = "127.0.0.1";
  private static final String PARALLELISM = "parallelism.default";

  /** The live job's addresses, ports and services, which a local batch job must not take over. */
  private static final Pattern NETWORK_KEYS =
      Pattern.compile(
          "(rest|high-availability|metrics\\.reporters?)(\\..*)?"
              + "|(jobmanager|taskmanager|blob)\\.(.*[.-])?(host|address|port)");

  /**
   * More slots would gain little: each takes off-heap memory, and the last sort has only one
   * subtask.
   */
  private static final int MAX_LOCAL_SLOTS = 4;

  /**
   * Holds the temporary files of a local Flink. Its default directories are left behind after
   * Ctrl-C, and one of them has a fixed name on which two users of a machine would collide.
   */
  private final Path scratch;

  private final Thread onExit = new Thread(this::cancelAndDelete, "floorline-batch-exit");

  private volatile @Nullable JobClient job;

  public BatchEnvironment() throws IOException {
    scratch = Files.createTempDirectory("floorline-backtest-");
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  public StreamExecutionEnvironment environment(Config config, OptionalInt parallelism) {
    Map<String, String> settings = new HashMap<>(config.flink());
    parallelism.ifPresent(given -> settings.put(PARALLELISM, Integer.toString(given)));
    // The same config serves the live job, whose savepoint a batch job must not restore.
    settings.remove("execution.state-recovery.path");
    settings.remove("execution.savepoint.path");
    // A restart would fail on the same bad input, or send the client some results twice.
    settings.put("restart-strategy.type", "none");
    settings.put("execution.runtime-mode", "BATCH");
    settings.put("pipeline.generic-types", "false");
    settings.put("pipeline.object-reuse", "true");
    try {
      StreamExecutionEnvironment env = environment(settings);
      if (env instanceof LocalStreamEnvironment) {
        settings.keySet().removeIf(NETWORK_KEYS.asMatchPredicate());
        localDefaults().forEach(settings::putIfAbsent);
        env = environment(settings);
      }
      // With checkpoints on, Flink would hold every result back until the job's end.
      env.getCheckpointConfig().disableCheckpointing();
      return env.setParallelism(env.getParallelism());
    } catch (IllegalArgumentException e) {
      throw new BadInputException("flink: " + e.getMessage(), e);
    }
  }

  private static StreamExecutionEnvironment environment(Map<String, String> settings) {
    return StreamExecutionEnvironment.getExecutionEnvironment(Configuration.fromMap(settings));
  }

  private Map<String, String> localDefaults() {
    int slots = Math.min(MAX_LOCAL_SLOTS, Runtime.getRuntime().availableProcessors());
    return Map.ofEntries(
        Map.entry(PARALLELISM, Integer.toString(slots)),
        Map.entry("jobmanager.bind-host", LOOPBACK),
        Map.entry("jobmanager.rpc.address", LOOPBACK),
        Map.entry("rest.address", LOOPBACK),
        Map.entry("rest.bind-address", LOOPBACK),
        Map.entry("taskmanager.bind-host", LOOPBACK),
        Map.entry("taskmanager.host", LOOPBACK),
        Map.entry("web.submit.enable", "false"),
        Map.entry("web.tmpdir", scratch.toString()),
        Map.entry("io.tmp.dirs", scratch.toString()),
        Map.entry("taskmanager.numberOfTaskSlots", Integer.toString(slots)),
        Map.entry("taskmanager.memory.managed.size", 128 * slots + "m"),
        Map.entry("taskmanager.network.sort-shuffle.min-buffers", "128"),
        // Accumulators, which measure progress, are sent with heartbeats. Within one JVM a missed
        // heartbeat means only that the machine is busy, so the timeouts are long.
        Map.entry("heartbeat.interval", "1s"),
        Map.entry("heartbeat.timeout", "1h"),
        Map.entry("pekko.ask.timeout", "10min"));
  }

  /** Starts the job that has been built on {@code env}. */
  public JobClient submit(StreamExecutionEnvironment env, String name) throws Exception {
    JobClient submitted = env.executeAsync(name);
    job = submitted;
    return submitted;
  }

  /**
   * Runs when the JVM exits. A job on a cluster would otherwise wait for ever for the client to
   * collect its results.
   */
  private void cancelAndDelete() {
    JobClient running = job;
    try {
      if (running != null) {
        running.cancel().get(5, TimeUnit.SECONDS);
      }
    } catch (ExecutionException
        | TimeoutException
        | InterruptedException
        | IllegalStateException e) {
      LOG.warn("The job could not be cancelled", e);
    }
    deleteScratch();
  }

  /** Flink's own threads may be deleting files in it, which makes an attempt stop short. */
  private void deleteScratch() {
    for (int attempt = 0; attempt < DELETION_ATTEMPTS && Files.exists(scratch); attempt++) {
      FileUtils.deleteQuietly(scratch.toFile());
    }
  }

  @Override
  public void close() {
    deleteScratch();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException e) {
      LOG.debug("The JVM is exiting already", e);
    }
  }
}
