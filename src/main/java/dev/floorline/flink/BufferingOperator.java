package dev.floorline.flink;

import java.io.IOException;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * The base of an operator that holds some elements back and emits them later. Unlike a function, an
 * operator can also delay watermarks, and flush before a checkpoint's barrier.
 *
 * @param <T> the type of the elements, in and out
 */
public abstract class BufferingOperator<T> extends AbstractStreamOperator<T>
    implements OneInputStreamOperator<T, T> {
  private static final long serialVersionUID = 1;

  protected BufferingOperator() {}

  /** Returns true if the element was buffered, or false to have it passed on at once. */
  protected abstract boolean buffer(T element) throws IOException;

  @Override
  public final void processElement(StreamRecord<T> record) throws IOException {
    if (!buffer(record.getValue())) {
      output.collect(record);
    }
  }

  /** Emits an element with no timestamp. */
  protected final void emit(T element) {
    output.collect(new StreamRecord<>(element));
  }

  /** How long the task has waited in all for the next task to take its output. */
  protected final long backPressuredMillis() {
    return getContainingTask()
        .getEnvironment()
        .getMetricGroup()
        .getIOMetricGroup()
        .getAccumulatedBackPressuredTimeMs();
  }

  /** Runs an action on the task's thread repeatedly, with this much processing time in between. */
  @SuppressWarnings("FutureReturnValueIgnored") // The timer ends with the task.
  protected final void repeat(long delayMillis, Runnable action) {
    getProcessingTimeService()
        .scheduleWithFixedDelay(now -> action.run(), delayMillis, delayMillis);
  }
}
