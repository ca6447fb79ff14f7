package dev.floorline.job.failure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FullDiskTest {
  @Test
  void aFailedWriteIsRecognisedHoweverItIsWrapped() {
    Path full = Path.of("/dev/full");
    assumeTrue(Files.isWritable(full));

    Throwable failure = catchThrowable(() -> Files.write(full, new byte[1]));

    assertThat(FullDisk.isCauseOf(new IllegalStateException("the job failed", failure))).isTrue();
    assertThat(FullDisk.isCauseOf(new IOException("Permission denied"))).isFalse();
  }

  @Test
  void theFolderThatTheFailureNamesIsTheFullOne(@TempDir Path folder) {
    Path state = folder.resolve("state");
    Throwable failure =
        new IOException("While appending to file: " + state + "/db/7.sst: No space left on device");

    assertThat(FullDisk.describe(failure, List.of(folder, folder.resolve("out"), state)))
        .isEqualTo("the disk that holds " + state + " is full");
  }
}
