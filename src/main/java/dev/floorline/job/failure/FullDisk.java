package dev.floorline.job.failure;

import java.io.File;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Recognises a full disk, which the JDK and RocksDB report only in the words of a message. */
public final class FullDisk {
  private FullDisk() {}

  public static boolean isCauseOf(Throwable failure) {
    String trace = ExceptionUtils.getStackTrace(failure);
    return trace.contains("No space left on device") || trace.contains("Disk quota exceeded");
  }

  /**
   * Names the full disk. A failed write seldom says which file it was for, so unless the failure
   * names one of the folders that were in use, it is the one with the least space.
   */
  public static String describe(Throwable failure, List<Path> folders) {
    String message = ExceptionUtils.getRootCauseMessage(failure);
    Path full =
        folders.stream()
            .map(Path::toAbsolutePath)
            .min(
                Comparator.comparing(
                        (Path folder) ->
                            message.contains(folder.toString()) ? -folder.getNameCount() : 0)
                    .thenComparingLong(FullDisk::usableBytes))
            .orElseThrow();
    return "the disk that holds " + full + " is full";
  }

  /** A folder that a failed command has removed again is on the disk of its nearest parent. */
  private static long usableBytes(Path folder) {
    File existing = folder.toFile();
    while (!existing.exists() && existing.getParentFile() != null) {
      existing = existing.getParentFile();
    }
    return existing.getUsableSpace();
  }
}
