package dev.floorline.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.config.Config;
import dev.floorline.features.ReadyVector;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.pricer.join.DropReason;
import dev.floorline.wire.ModelFileWriter;
import dev.floorline.wire.StoredModel;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** What {@code run} refuses to start from, and what it starts from when told to. */
@ExtendWith(FaultMarkets.class)
@Tag("slow")
class LaunchIT {
  @TempDir Path folder;

  /** Expects exit 2, and returns the one message. */
  private String refusal(FaultMarket market, String... flags) throws Exception {
    try (FaultRun run = new FaultRun(market, folder, flags)) {
      assertThat(run.exit()).as(run.err()).isEqualTo(2);
      assertThat(run.out()).isEmpty();
      List<String> lines = run.err().lines().filter(line -> !line.startsWith("Resuming")).toList();
      assertThat(lines).hasSize(1);
      return lines.get(0);
    }
  }

  @Test
  void anUnreachableBrokerGetsOneMessage() throws Exception {
    try (FaultMarket market = new FaultMarket(FaultMarket.freeAddress())) {
      assertThat(refusal(market)).contains("cannot reach Kafka at " + market.address);
    }
  }

  @Test
  void aMissingTopicGetsOneMessage(FaultMarket market) throws Exception {
    market.createTopics(1).set("kafka.topics.feedback", market.topic("feedbak"));
    assertThat(refusal(market))
        .contains("has no topic " + market.topic("feedbak"), market.topic("feedback"));
  }

  @Test
  void fromTheLatestOffsetsItPricesWhatIsSentOnceItIsReadyAndNothingOlder(FaultMarket market)
      throws Exception {
    Sender sender = market.set("kafka.start", "latest").createTopics(1).sender();
    sender.impression("before", "s", System.currentTimeMillis());
    sender.flush();
    try (Job job = new Job(market.set("feedback.timeout", "1s"), folder)) {
      sender.impression("after", "s", System.currentTimeMillis());
      assertThat(job.settled(1).drops()).isEqualTo(Map.of(DropReason.MISSING_FEEDBACK, 1L));
      assertThat(market.prices())
          .extracting(price -> price.get("id").asText())
          .containsExactly("after");
    }
  }

  /** Leaves state in which segment "old" has learned 5 outcomes and has one impression pending. */
  private void learnFive(FaultMarket market) throws Exception {
    Sender sender = market.sender();
    for (int i = 0; i < 5; i++) {
      sender.impression("i" + i, "old", System.currentTimeMillis());
      sender.sale("i" + i, "old", System.currentTimeMillis());
    }
    sender.impression("pending", "old", System.currentTimeMillis());
    sender.flush();
    try (Job job = new Job(market, FaultRun.stateDir(folder))) {
      market.awaitCheckpointed(11);
      job.stop();
    }
  }

  @Test
  void stateOfAnotherPolicyOrFeatureSetIsRefusedAndKeptUntilAReset(FaultMarket market)
      throws Exception {
    learnFive(market.createTopics(1));
    assertThat(refusal(market.set("policy.name", "psgd-cov")))
        .contains("learned with policy psgd (", "has psgd-cov", "--reset");
    market.set("policy.name", "psgd").set("features.dimension", 3).flink("parallelism.default", 2);
    assertThat(refusal(market)).contains("dimension 2", "dimension 3", "--reset");

    // The state is intact, and --reset leaves alone state that fits.
    try (FaultRun run = new FaultRun(market.set("features.dimension", 2), folder, "--reset")) {
      run.ready();
      assertThat(market.versionsInNewPrices(List.of("old"))).containsEntry("old", 5L);
      run.stop();
      assertThat(run.out()).contains("priced 1,", "pending 2,");
    }
    try (FaultRun run = new FaultRun(market.set("policy.name", "psgd-cov"), folder, "--reset")) {
      run.ready();
      assertThat(market.versionsInNewPrices(List.of("old"))).containsEntry("old", 0L);
      run.stop();
      assertThat(run.out()).contains("priced 1,", "pending 1,");
    }
    try (Job job = new Job(market, FaultRun.stateDir(folder))) {
      assertThat(job.count("pending")).isEqualTo(1);
    }
  }

  @Test
  void aWarmStartSeedsOnlySegmentsWithoutAModelAndOutlastsAKill(FaultMarket market)
      throws Exception {
    learnFive(market.createTopics(1));
    String file = modelFile(market.config(), List.of("old", "new", "newer")).toString();
    assertThat(refusal(market.set("policy.name", "psgd-cov"), "--warm-start", file))
        .contains(file, "does not fit the config");

    Map<String, Long> versions = Map.of("old", 5L, "new", 40L, "newer", 40L, "unknown", 0L);
    market.set("policy.name", "psgd").flink("parallelism.default", 2);
    try (FaultRun run = new FaultRun(market, folder, "--warm-start", file)) {
      run.ready();
      assertThat(market.versionsInNewPrices(versions.keySet())).isEqualTo(versions);
      run.until(() -> market.models().keySet().containsAll(List.of("new", "newer")));
      market.awaitCheckpointed(11 + versions.size());
      run.kill();
    }
    try (Job job = new Job(market, FaultRun.stateDir(folder))) {
      assertThat(market.versionsInNewPrices(versions.keySet())).isEqualTo(versions);
      assertThat(job.count("learned")).isZero();
    }
  }

  private Path modelFile(Config config, List<String> segments) throws IOException {
    Model model = config.policy().newModel();
    IntStream.range(0, 40)
        .forEach(i -> model.learn(ReadyVector.of(Sender.X), Outcome.of(1, i % 2 == 0)));
    Path file = folder.resolve("my models #1.bin");
    try (OutputStream out = Files.newOutputStream(file)) {
      ModelFileWriter writer = new ModelFileWriter(out, config);
      for (String segment : segments) {
        writer.add(StoredModel.whole(segment, model));
      }
      writer.finish();
    }
    return file;
  }
}
