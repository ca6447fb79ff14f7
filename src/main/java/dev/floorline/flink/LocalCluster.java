package dev.floorline.flink;

import java.net.URI;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.executiongraph.AccessExecutionVertex;
import org.apache.flink.runtime.executiongraph.ErrorInfo;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.util.ExceptionUtils;
import org.apache.flink.util.FlinkException;

/** A Flink cluster in this JVM, on loopback, that runs one job. */
public final class LocalCluster implements AutoCloseable {
  /**
   * A failure of the job.
   *
   * @param timestamp when it happened, in epoch milliseconds
   * @param rootCause the class and message of the innermost exception
   */
  public record JobFailure(
      long timestamp, String rootCause, String stackTrace, Throwable exception) {}

  private final JobGraph job;
  private final MiniCluster cluster;

  /** Prepares to run the job that was added to {@code env}. Nothing runs until {@link #start}. */
  public LocalCluster(StreamExecutionEnvironment env, String jobName, Configuration settings) {
    StreamGraph graph = env.getStreamGraph();
    graph.setJobName(jobName);
    job = graph.getJobGraph();
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(settings)
                .setNumSlotsPerTaskManager(settings.get(TaskManagerOptions.NUM_TASK_SLOTS))
                .setCommonBindAddress("127.0.0.1")
                .build());
  }

  public JobID jobId() {
    return job.getJobID();
  }

  /** Starts the cluster and submits the job. Call {@link #close} even if this fails. */
  public void start() throws Exception {
    cluster.start();
    cluster.submitJob(job).get();
  }

  /**
   * Whether every task of a starting job runs yet.
   *
   * @throws FlinkException if the job has failed, even if Flink would restart it
   */
  public boolean hasStarted() throws FlinkException, ExecutionException, InterruptedException {
    AccessExecutionGraph graph = cluster.getExecutionGraph(jobId()).get();
    ErrorInfo failure = graph.getFailureInfo();
    if (failure != null) {
      throw new FlinkException(
          "the job could not start",
          failure.getException().deserializeError(LocalCluster.class.getClassLoader()));
    }
    boolean running = !graph.getAllVertices().isEmpty();
    for (AccessExecutionVertex task : graph.getAllExecutionVertices()) {
      running &= task.getExecutionState() == ExecutionState.RUNNING;
    }
    return running;
  }

  public boolean hasEnded() {
    return cluster.getJobStatus(jobId()).join().isGloballyTerminalState();
  }

  public URI dashboard() {
    return cluster.getRestAddress().join();
  }

  /** Flink's own view of the job, from which tests and benchmarks read checkpoint statistics. */
  public AccessExecutionGraph executionGraph() {
    return cluster.getExecutionGraph(jobId()).join();
  }

  /** The job's latest failure, from which it may be restarting. */
  public Optional<JobFailure> lastFailure() {
    return Optional.ofNullable(executionGraph().getFailureInfo()).map(LocalCluster::describe);
  }

  private static JobFailure describe(ErrorInfo failure) {
    String rootCause =
        ExceptionUtils.findThrowable(failure.getException(), link -> link.getCause() == null)
            .map(Throwable::toString)
            .orElse("an unknown failure");
    return new JobFailure(
        failure.getTimestamp(), rootCause, failure.getExceptionAsString(), failure.getException());
  }

  /** Stops the job without draining it. The result is the savepoint's address. */
  public Future<String> stopWithSavepoint(String folder, SavepointFormatType format) {
    return cluster.stopWithSavepoint(jobId(), folder, false, format);
  }

  @Override
  public void close() {
    cluster.closeAsync().join();
  }
}
