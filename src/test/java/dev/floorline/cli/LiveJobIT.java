package dev.floorline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.floorline.embedded.Ports;
import dev.floorline.report.Numbers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A newcomer's first steps, through the launcher, on a real broker. */
class LiveJobIT {
  private static final Path LAUNCHER = Path.of("floorline").toAbsolutePath();
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir Path folder;
  private final String broker = "127.0.0.1:" + Ports.free();
  private Process process;

  @AfterEach
  void stop() throws InterruptedException {
    if (process != null) {
      process.destroyForcibly().waitFor();
    }
  }

  private void launch(String... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(LAUNCHER.toString()));
    command.addAll(List.of(arguments));
    process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(folder.resolve("out").toFile())
            .redirectError(folder.resolve("err").toFile())
            .start();
  }

  private String printed(String stream) throws IOException {
    return Files.readString(folder.resolve(stream));
  }

  private Path run(String yaml) throws IOException {
    Path config = Files.writeString(folder.resolve("config.yaml"), yaml);
    launch("run", "--config", "config.yaml", "--embedded-kafka");
    await()
        .atMost(Duration.ofMinutes(3))
        .until(() -> printed("out").contains("ready") || !process.isAlive());
    assertThat(printed("out")).as(printed("err")).contains("ready");
    return config;
  }

  private JsonNode replay(Path configFile, Path log) throws IOException {
    Path config = run(Files.readString(configFile) + "\nkafka: {bootstrap: '" + broker + "'}\n");
    Cli replay = Cli.run("replay", "--config", config, "--out", folder.resolve("replay"), log);
    assertThat(replay.out()).as(replay.err()).contains("share of value");
    return JSON.readTree(folder.resolve("replay/summary.json").toFile());
  }

  @Test
  void theDemoEndsInASummaryAndPrintsNoLogs() throws Exception {
    launch("demo", "--duration", "6s", "--out", "demo");

    assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
    assertThat(process.exitValue()).as(printed("err")).isZero();
    assertThat(printed("err"))
        .contains("http://127.0.0.1:")
        .doesNotContain("WARN", "INFO", "SLF4J", "org.apache");
    JsonNode summary = JSON.readTree(folder.resolve("demo/summary.json").toFile());
    String count = Numbers.count(summary.get("impressions").asLong());
    assertThat(printed("out")).contains("Priced " + count + " impressions and learned " + count);
    assertThat(printed("out")).contains("vs no floor", "shade-to-floor", "simulated");
    assertThat(summary.at("/policy/revenue").asDouble()).isPositive();
    assertThat(summary.at("/baselines/no_floor/revenue").asDouble())
        .isPositive()
        .isLessThanOrEqualTo(summary.at("/baselines/best_fixed/revenue").asDouble());
  }

  @Test
  void theReadmesKcatCommandsTeachTheJobAnAuction() throws Exception {
    assumeTrue(
        new ProcessBuilder("sh", "-c", "command -v kcat").start().waitFor() == 0, "needs kcat");
    run(Files.readString(Path.of("examples/live.yaml")).replace("localhost:9092", broker));
    String script =
        Stream.of(Files.readString(Path.of("README.md")).split("```(sh)?\n"))
            .filter(block -> block.contains("kcat -P"))
            .findFirst()
            .orElseThrow();

    Process kcat =
        new ProcessBuilder("timeout", "120", "sh", "-ec", script.replace("localhost:9092", broker))
            .start();
    List<JsonNode> prices = new ArrayList<>();
    for (String line : kcat.inputReader().lines().toList()) {
      prices.add(JSON.readTree(line));
    }

    assertThat(prices)
        .extracting(price -> price.get("model_version").asInt())
        .containsExactly(0, 1);
    assertThat(prices)
        .extracting(price -> price.get("price").asText() + " " + price.get("reason").asText())
        .containsExactly("0.0 policy", "0.5 minimum");
  }

  @Test
  void aReplayIsPricedAndLearnedInFull() throws Exception {
    Path log = Path.of("examples/auctions.csv");
    long rows = Files.readAllLines(log).size() - 1;

    JsonNode summary = replay(Path.of("examples/auctions.yaml"), log);

    assertThat(List.of(summary.get("impressions").asLong(), summary.get("learned").asLong()))
        .containsOnly(rows);
    assertThat(Files.readAllLines(folder.resolve("replay/prices.csv"))).hasSize((int) rows + 1);

    Path misfit =
        Files.writeString(
            folder.resolve("misfit.yaml"),
            "policy: {name: psgd}\nfeatures: {dimension: 1}\nlog: {value: v}\nkafka: {bootstrap: '"
                + broker
                + "'}");
    Cli refused =
        Cli.run(
            "replay",
            "--config",
            misfit,
            Files.writeString(folder.resolve("x.csv"), "x1,v\n0.5,2\n"));
    assertThat(refused.exit()).isEqualTo(2);
    assertThat(refused.err()).contains("the job rejected an event", "named features");
  }

  @Test
  void theIpinyouWeekGoesThroughKafka() throws Exception {
    String data = System.getProperty("floorline.data", "");
    assumeTrue(!data.isEmpty(), "needs -Dfloorline.data");

    JsonNode summary =
        replay(Path.of(data, "../configs/ipinyou.yaml"), Path.of(data, "ipinyou-week"));

    assertThat(summary.get("learned").asLong()).isEqualTo(42_000);
    assertThat(summary.at("/policy/value_share").asDouble()).isBetween(0.40, 0.45);
  }
}
