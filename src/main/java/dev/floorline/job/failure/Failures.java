package dev.floorline.job.failure;

import java.util.Optional;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.util.ExceptionUtils;

/**
 * Marks and searches the exceptions that pass through Flink. No public API does either, so this
 * uses the internal {@code SuppressRestartsException} and {@code ExceptionUtils}.
 */
public final class Failures {
  private Failures() {}

  /** Wraps a failure that a restart would only repeat, so that it ends the job. */
  public static RuntimeException unrecoverable(Throwable cause) {
    return new SuppressRestartsException(cause);
  }

  /** The first exception of a type in a chain of causes, even if a task sent it serialized. */
  public static <T extends Throwable> Optional<T> findCause(Throwable failure, Class<T> type) {
    return ExceptionUtils.findThrowableSerializedAware(
        failure, type, Failures.class.getClassLoader());
  }
}
