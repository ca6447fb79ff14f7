package dev.floorline.job;

import dev.floorline.config.BadInputException;
import dev.floorline.job.failure.Failures;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * The name and version of a format, as a checkpoint holds them. Checkpoints also hold this class's
 * name, so it can never be moved or renamed; it is public only because Flink instantiates it.
 */
public final class FormatSnapshot<T> implements TypeSerializerSnapshot<T> {
  private String name;
  private int version;

  public FormatSnapshot() {
    this("", 0);
  }

  public FormatSnapshot(String name, int version) {
    this.name = name;
    this.version = version;
  }

  @Override
  public int getCurrentVersion() {
    return 1;
  }

  @Override
  public void writeSnapshot(DataOutputView out) throws IOException {
    out.writeUTF(name);
    out.writeInt(version);
  }

  @Override
  public void readSnapshot(int snapshotVersion, DataInputView in, ClassLoader loader)
      throws IOException {
    name = in.readUTF();
    version = in.readInt();
  }

  @Override
  @SuppressWarnings("unchecked") // A name stands for one type.
  public TypeSerializer<T> restoreSerializer() {
    return (TypeSerializer<T>)
        JobFormats.find(name, version).orElseThrow(this::unknownFormat).serializer();
  }

  private RuntimeException unknownFormat() {
    return Failures.unrecoverable(
        new BadInputException(
            "the state has format '%s' version %d, which a later release wrote"
                .formatted(name, version)));
  }

  @Override
  public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(
      TypeSerializerSnapshot<T> stored) {
    return stored instanceof FormatSnapshot<T> old
            && old.name.equals(name)
            && old.version <= version
        ? TypeSerializerSchemaCompatibility.compatibleAsIs()
        : TypeSerializerSchemaCompatibility.incompatible();
  }
}
