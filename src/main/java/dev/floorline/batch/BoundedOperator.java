package dev.floorline.batch;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * The base of an operator in a batch job that works on plain values, without timestamps. Unlike a
 * flat map function, it can emit values when its input ends, and it can find the task manager's
 * directory for spill files. No public API does either, so it uses internal classes of Flink.
 */
public abstract class BoundedOperator<I, O> extends AbstractStreamOperator<O>
    implements OneInputStreamOperator<I, O>, BoundedOneInput {
  private static final long serialVersionUID = 1;

  protected abstract void process(I value) throws IOException;

  @Override
  public final void processElement(StreamRecord<I> record) throws IOException {
    process(record.getValue());
  }

  protected final void emit(O value) {
    output.collect(new StreamRecord<>(value));
  }

  /** The runtime context, as Flink's public interface. */
  protected final RuntimeContext context() {
    return getRuntimeContext();
  }

  /** A directory under {@code io.tmp.dirs}, which the task manager deletes when it stops. */
  protected final Path spillDirectory() {
    return getContainingTask().getEnvironment().getIOManager().getSpillingDirectories()[0].toPath();
  }
}
