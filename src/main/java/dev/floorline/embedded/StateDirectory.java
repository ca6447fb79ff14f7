package dev.floorline.embedded;

import dev.floorline.config.BadInputException;
import dev.floorline.flink.SnapshotMetadata;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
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

  /** The newest complete checkpoint or savepoint. */
  public Optional<Path> latestSnapshot() throws IOException {
    List<Path> readable = readableSnapshots();
    for (Path snapshot : allSnapshots()) {
      // A snapshot's id is in its metadata, so for a damaged one the file's time has to do.
      if (!readable.contains(snapshot)
          && (readable.isEmpty() || writtenAt(snapshot).isAfter(writtenAt(readable.get(0))))) {
        throw damaged(snapshot, "its file " + SnapshotMetadata.FILE_NAME + " cannot be read");
      }
    }
    return readable.stream().findFirst();
  }

  private List<Path> allSnapshots() throws IOException {
    if (!Files.isDirectory(snapshots())) {
      return List.of();
    }
    try (Stream<Path> files =
        Files.find(
            snapshots(),
            3,
            (file, attributes) -> file.endsWith(SnapshotMetadata.FILE_NAME),
            FileVisitOption.FOLLOW_LINKS)) {
      return files.map(Path::getParent).toList();
    }
  }

  /** Newest first. The ids keep rising across runs. */
  private List<Path> readableSnapshots() throws IOException {
    Map<Path, Long> ids = new HashMap<>();
    for (Path snapshot : allSnapshots()) {
      SnapshotMetadata.checkpointId(snapshot).ifPresent(id -> ids.put(snapshot, id));
    }
    return ids.keySet().stream()
        .sorted(Comparator.comparing(ids::get, Comparator.reverseOrder()))
        .toList();
  }

  private static Instant writtenAt(Path snapshot) throws IOException {
    return Files.getLastModifiedTime(snapshot.resolve(SnapshotMetadata.FILE_NAME)).toInstant();
  }

  /** The folder of a savepoint, or of a run, whose checkpoints share files. Folders share none. */
  private Path folderOf(Path snapshot) {
    return snapshots().resolve(snapshots().relativize(snapshot).getName(0));
  }

  /** The error for a snapshot that cannot be restored, which says how to go on. */
  BadInputException damaged(Path snapshot, String reason) throws IOException {
    // Snapshots that were taken after a restore from it may hold the same damage.
    List<Path> readable = readableSnapshots();
    int newer = readable.indexOf(snapshot) + 1;
    Set<Path> spoiled = new TreeSet<>(Set.of(folderOf(snapshot)));
    readable.subList(0, newer).forEach(each -> spoiled.add(folderOf(each)));
    Optional<Path> fallback =
        readable.stream().filter(each -> !spoiled.contains(folderOf(each))).findFirst();
    String result =
        fallback.isEmpty()
            ? "There is no earlier one. To start with no models"
            : "To go on from the one before, %s of %s, and read again what Kafka has kept since"
                .formatted(
                    fallback.get(), writtenAt(fallback.get()).truncatedTo(ChronoUnit.SECONDS));
    return new BadInputException(
        "the snapshot %s is damaged: %s. %s, move %s out of the state directory and run again"
            .formatted(
                snapshot,
                reason,
                result,
                spoiled.stream().map(Path::toString).collect(Collectors.joining(" and "))));
  }

  /**
   * Deletes what earlier runs left, but for the snapshot that was restored and the one before it.
   * Call it only once the restore has succeeded.
   *
   * @param run the name of the present run's folder
   */
  void prune(Path restored, String run) throws IOException {
    Set<Path> kept = new HashSet<>(List.of(folderOf(restored), snapshots().resolve(run)));
    readableSnapshots().stream()
        .map(this::folderOf)
        .filter(folder -> !kept.contains(folder))
        .findFirst()
        .ifPresent(kept::add);
    try (Stream<Path> folders = Files.list(snapshots())) {
      for (Path folder : folders.filter(each -> !kept.contains(each)).toList()) {
        if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
          FileUtils.deleteDirectory(folder.toFile());
        } else {
          Files.delete(folder);
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    lockFile.close();
  }
}
