package dev.floorline.backtest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.config.Config;
import dev.floorline.features.ReadyVector;
import dev.floorline.policy.Model;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Status;
import dev.floorline.wire.ModelFileReader;
import dev.floorline.wire.StoredModel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OrderTest {
  private static final int ROWS = 3000;
  private static final long START = 1_700_000_000_000L;
  private static final String YAML =
      """
      policy: {name: adaptive}
      features: {dimension: 1}
      prices: {min: 0.1, max: 10}
      holdout: {share: 0.2, price: 1.5}
      feedback: {delay: 2s}
      log: {%s time: time, segment: segment, value: value}
      """;

  @TempDir Path folder;
  private final Random random = new Random(1);

  @Test
  void anyParallelismGivesTheSameBytesAndNumbersRowsAcrossFiles() throws IOException {
    Path config = Files.writeString(folder.resolve("config.yaml"), YAML.formatted(""));
    Path log = save("log", rows(i -> "x," + (START + 1000L * random.nextInt(20))));

    BacktestRun one =
        BacktestRun.of(config, folder.resolve("1"), "--parallelism", 1, log).succeeded();
    BacktestRun three =
        BacktestRun.of(config, folder.resolve("3"), "--parallelism", 3, log).succeeded();

    try (Stream<Path> files = Files.list(one.out())) {
      assertThat(files)
          .hasSize(6)
          .allSatisfy(
              file ->
                  assertThat(three.out().resolve(file.getFileName())).hasSameBinaryContentAs(file));
    }
    List<CSVRecord> prices = BacktestRun.rows(one.out().resolve("prices.csv"));
    assertThat(prices.stream().map(p -> (number(p, "time") - START) * ROWS + number(p, "id")))
        .isSorted();
    assertThat(prices.stream().map(p -> (int) number(p, "id")).sorted())
        .containsExactlyElementsOf(IntStream.rangeClosed(1, ROWS).boxed().toList());
  }

  @Test
  void shuffledRowsWithRepeatedIdsGiveTheSameResults() throws IOException {
    Path config = Files.writeString(folder.resolve("config.yaml"), YAML.formatted("id: id,"));
    List<String> rows = rows(i -> "id-" + i / 3 + "," + (START + 10L * i));
    BacktestRun sorted =
        BacktestRun.of(config, folder.resolve("a"), save("sorted", rows)).succeeded();
    Collections.shuffle(rows, random);
    BacktestRun shuffled =
        BacktestRun.of(config, folder.resolve("b"), save("shuffled", rows)).succeeded();

    for (String file : List.of("prices.csv", "summary.json", "segments.csv", "models.bin")) {
      assertThat(shuffled.out().resolve(file)).hasSameBinaryContentAs(sorted.out().resolve(file));
    }
    assertThat(learned(sorted, Config.load(config))).isEqualTo(ROWS);
    assertHoldoutMatchesTheLiveJob(sorted, Config.load(config));
  }

  private static void assertHoldoutMatchesTheLiveJob(BacktestRun run, Config config)
      throws IOException {
    Model model = config.policy().newModel();
    ReadyVector x = ReadyVector.of(new double[] {1});
    int control = 0;
    double revenue = 0;
    for (CSVRecord row : BacktestRun.rows(run.out().resolve("prices.csv"))) {
      boolean live =
          config
              .quoter()
              .decide(
                  model,
                  Status.OK,
                  Quoter.key(row.get("id")),
                  new Impression("", "", 0, x, Double.NaN))
              .holdout();
      assertThat(row.get("holdout")).isEqualTo("" + live);
      if (live) {
        assertThat(row.get("price")).isEqualTo("1.5");
        control++;
        revenue += Double.parseDouble(row.get("revenue"));
      }
    }
    assertThat(run.number("/holdout/control/revenue_per_impression")).isEqualTo(revenue / control);
    assertThat(run.number("/holdout/policy/impressions")).isEqualTo(ROWS - control);
  }

  private static long learned(BacktestRun run, Config config) throws IOException {
    long learned = 0;
    try (InputStream in = Files.newInputStream(run.out().resolve("models.bin"))) {
      ModelFileReader reader = new ModelFileReader("models.bin", in);
      reader.requireFit(config);
      for (StoredModel model = reader.next(); model != null; model = reader.next()) {
        learned += config.policy().load(model.parts()).learned();
      }
    }
    return learned;
  }

  private static long number(CSVRecord row, String column) {
    return Long.parseLong(row.get(column));
  }

  private List<String> rows(IntFunction<String> idAndTime) {
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < ROWS; i++) {
      double x = random.nextDouble();
      double value = Math.exp(x + 0.3 * random.nextGaussian());
      rows.add(idAndTime.apply(i) + ",s" + random.nextInt(7) + "," + x + "," + value + "\n");
    }
    return rows;
  }

  private Path save(String name, List<String> rows) throws IOException {
    Path log = Files.createDirectory(folder.resolve(name));
    for (int file = 0; file < 4; file++) {
      List<String> part = rows.subList(file * ROWS / 4, (file + 1) * ROWS / 4);
      Files.writeString(
          log.resolve(file + ".csv"), "id,time,segment,x1,value\n" + String.join("", part));
    }
    return log;
  }
}
