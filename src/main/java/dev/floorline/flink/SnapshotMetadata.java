package dev.floorline.flink;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.apache.flink.runtime.checkpoint.Checkpoints;

/** Reads the metadata file of a checkpoint or savepoint on the local disk. */
public final class SnapshotMetadata {
  /** Flink writes this file last, so a folder that has it holds a complete snapshot. */
  public static final String FILE_NAME = "_metadata";

  private SnapshotMetadata() {}

  /** Empty if the file cannot be read. */
  public static OptionalLong checkpointId(Path snapshot) {
    try (InputStream in =
        new BufferedInputStream(Files.newInputStream(snapshot.resolve(FILE_NAME)))) {
      ClassLoader loader = SnapshotMetadata.class.getClassLoader();
      return OptionalLong.of(
          Checkpoints.loadCheckpointMetadata(new DataInputStream(in), loader, snapshot.toString())
              .getCheckpointId());
    } catch (IOException | RuntimeException e) {
      return OptionalLong.empty();
    }
  }
}
