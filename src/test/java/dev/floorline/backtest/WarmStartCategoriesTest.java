package dev.floorline.backtest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.logs.LogReader;
import dev.floorline.logs.LogRow;
import dev.floorline.logs.file.LogFiles;
import dev.floorline.policy.Model;
import dev.floorline.wire.EventReader;
import dev.floorline.wire.ModelFileReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A backtest's models know the categories of live events that are spelled as in its log. */
@Tag("slow")
class WarmStartCategoriesTest {
  private static final String YAML =
      """
      policy: {name: %s}
      prices: {min: 0.1, max: 20}
      features: {fields: [{category: app}, {category: width}, {category: site}, {set: tags}]}
      log: {value: bid}
      """;
  private static final String HEADER = "app,width,site,tags,bid\n";
  private static final String ROWS =
      """
      True,300.0, cafe\u0301,"['a', 'b']",9
      False,728.0,null,c,2
      """;
  private static final List<String> LIVE =
      List.of(
          "{'app':'True','width':'300.0','site':' cafe\u0301','tags':'[a, b]'}",
          "{'app':'False','width':'728.0','site':'null','tags':'c'}");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "psgd"})
  void aLiveEventGetsTheFloorOfItsRowInTheLog(String policy) throws IOException {
    BacktestRun run =
        BacktestRun.on(folder, YAML.formatted(policy), HEADER + ROWS.repeat(1000)).succeeded();
    Config config = Config.load(folder.resolve("config.yaml"));
    Model model;
    try (InputStream in = Files.newInputStream(run.out().resolve("models.bin"))) {
      model = config.policy().load(new ModelFileReader("models.bin", in).next().parts());
    }

    List<Double> floors = LIVE.stream().map(json -> floor(model, live(config, json))).toList();

    String log = folder.resolve("log.csv").toString();
    try (LogReader rows = LogReader.open(LogFiles.list(List.of(log)).get(0), config)) {
      for (double floor : floors) {
        assertThat(floor).isEqualTo(floor(model, ((LogRow) rows.next()).features()));
      }
    }
    assertThat(floors.get(0)).isGreaterThan(1.5 * floors.get(1));
  }

  private static Features live(Config config, String features) {
    String event = ("{'id':'i','segment':'s','features':" + features + "}").replace('\'', '"');
    return new EventReader(config.features()).impression(event.getBytes(UTF_8), 0).features();
  }

  private static double floor(Model model, Features features) {
    return model.offer(features, 1).price();
  }
}
