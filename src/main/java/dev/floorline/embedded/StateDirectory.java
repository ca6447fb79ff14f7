package dev.floorline.embedded;

import dev.floorline.config.BadInputException;
import dev.floorline.flink.SnapshotMetadata;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/**
 * The folder in which a local job, and its embedded broker, carry on from one run to the next. One
 * process at a time may use it.
 */
public final class StateDirectory implements AutoCloseable {

  private final Path root;
  private final FileChannel lockFile;

  private StateDirectory(Path root, FileChannel lockFile) {
    this.root = root;
    this.lockFile = lockFile;
  }

  public static StateDirectory open(Path folder) {
    try {
      Path root = Files.createDirectories(folder).toRealPath();
      FileChannel lockFile =
          FileChannel.open(
              root.resolve("floorline.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (!tryLock(lockFile)) {
        lockFile.close();
        throw new BadInputException(
            "another run is using the state directory "
                + folder
                + "; stop it, or pass --state-dir");
      }
      return new StateDirectory(root, lockFile);
    } catch (IOException e) {
      throw new BadInputException("cannot use " + folder + " as the state directory: " + e, e);
    }
  }

  private static boolean tryLock(FileChannel file) throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  public Path kafka() {
    return root.resolve("kafka");
  }

  /** Where Flink writes: a folder per run for checkpoints, and one per clean stop. */
  Path snapshots() {
    return root.resolve("flink-snapshots");
  }

  /** If a run writes its checkpoints elsewhere, links to them so that the next run finds them. */
  void link(Path checkpoints) throws IOException {
    Path link = Files.createDirectories(snapshots()).resolve(checkpoints.getFileName());
    if (!link.equals(checkpoints)) {
      Files.createSymbolicLink(link, checkpoints);
    }
  }

  /** Flink's working files, emptied here because a killed run leaves them behind. */
  Path freshScratch() throws IOException {
    Path scratch = root.resolve("flink-scratch");
    FileUtils.deleteDirectory(scratch.toFile());
    return Files.createDirectories(scratch);
  }

  /** The newest complete checkpoint or savepoint. Their ids keep rising across runs. */
  public Optional<Path> latestSnapshot() throws IOException {
    if (!Files.isDirectory(snapshots())) {
      return Optional.empty();
    }
    try (Stream<Path> files =
        Files.find(
            snapshots(),
            3,
            (file, attributes) -> file.endsWith(SnapshotMetadata.FILE_NAME),
            FileVisitOption.FOLLOW_LINKS)) {
      return files.map(Path::getParent).max(Comparator.comparingLong(StateDirectory::checkpointId));
    }
  }

  private static long checkpointId(Path snapshot) {
    try {
      return SnapshotMetadata.checkpointId(snapshot);
    } catch (IOException | RuntimeException e) {
      throw new BadInputException(
          "the snapshot " + snapshot + " is damaged (" + e + "); move it away to go on without it",
          e);
    }
  }

  /** Deletes what earlier runs left, which {@code snapshot} does not depend on. */
  void keepOnly(Path snapshot) throws IOException {
    try (Stream<Path> runs = Files.list(snapshots())) {
      for (Path run : runs.filter(folder -> !snapshot.startsWith(folder)).toList()) {
        FileUtils.forceDelete(run.toFile());
      }
    }
  }

  @Override
  public void close() throws IOException {
    lockFile.close();
  }
}
