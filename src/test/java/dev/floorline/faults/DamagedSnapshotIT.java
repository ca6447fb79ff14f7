package dev.floorline.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.floorline.config.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** A local run keeps an earlier snapshot, and says how to go back to it. */
@ExtendWith(FaultMarkets.class)
@Tag("recovery")
class DamagedSnapshotIT {
  @TempDir Path folder;

  @Test
  void aDamagedSnapshotIsNamedAndTheOneBeforeItLosesNothing(FaultMarket market) throws Exception {
    // State this small would otherwise be kept inside the metadata file.
    Sender sender =
        market.flink("execution.checkpointing.data-inline-threshold", "0").createTopics(1).sender();
    Path state = folder.resolve("state");
    List<Path> savepoints = new ArrayList<>();
    for (int run = 0; run < 4; run++) {
      sender.impression("i" + run, "s", System.currentTimeMillis());
      sender.sale("i" + run, "s", System.currentTimeMillis());
      sender.flush();
      try (Job job = new Job(market, state)) {
        job.awaitCount("learned", 1);
        savepoints.add(job.stop());
      }
    }
    Path newest = savepoints.get(3);
    assertThat(savepoints.get(0)).doesNotExist();

    try (Stream<Path> files = Files.list(newest)) {
      for (Path file : files.filter(each -> !each.endsWith("_metadata")).toList()) {
        Files.write(file, new byte[(int) Files.size(file)]);
      }
    }
    assertIsRefused(market, state, newest, savepoints.get(2));
    Files.writeString(newest.resolve("_metadata"), "cut short");
    assertIsRefused(market, state, newest, savepoints.get(2));

    Files.move(newest, folder.resolve("damaged"));
    try (Job job = new Job(market, state)) {
      job.awaitCount("learned", 1);
      assertThat(market.versionsInNewPrices(List.of("s"))).containsEntry("s", 4L);
    }
  }

  private static void assertIsRefused(FaultMarket market, Path state, Path damaged, Path before) {
    assertThatThrownBy(() -> new Job(market, state))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(
            "the snapshot " + damaged + " is damaged",
            "the one before, " + before,
            "move " + damaged + " out");
    assertThat(before).isNotEmptyDirectory();
  }
}
