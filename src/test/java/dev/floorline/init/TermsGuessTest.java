package dev.floorline.init;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.cli.Cli;
import dev.floorline.config.Config;
import dev.floorline.config.LogConfig;
import dev.floorline.features.FieldSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TermsGuessTest {
  @TempDir Path folder;

  /** Runs init on a log with a site, a bid and these further columns. */
  private Cli init(String header, IntFunction<String> cells) throws IOException {
    String rows =
        IntStream.range(0, 300)
            .mapToObj(i -> "s" + i % 4 + "," + (2.5 + i % 37 / 4.0) + "," + cells.apply(i))
            .collect(Collectors.joining("\n"));
    Files.writeString(folder.resolve("log"), "site,bid," + header + "\n" + rows);
    Cli init = Cli.run("init", folder);
    assertThat(((FieldSpec) Config.parse(init.out()).features()).inputs()).containsExactly("site");
    return init;
  }

  private static LogConfig log(Cli init) {
    return Config.parse(init.out()).log();
  }

  @ParameterizedTest
  @CsvSource({"publisher_floor,fallback", "min_floor,passback_cpm", "Minimum,Backfill eCPM"})
  void plainNamesGetTheirKeys(String minimum, String fallback) throws IOException {
    String header = minimum + "," + fallback + ",floor_applied";
    LogConfig log = log(init(header, i -> (i % 3 == 0 ? "1.5" : "") + ",0." + i % 7 + ",1.75"));

    assertThat(log.minimum()).hasValue(minimum);
    assertThat(log.fallback()).hasValue(fallback);
    assertThat(log.floor()).hasValue("floor_applied");
    assertThat(log.value()).hasValue("bid");
  }

  @Test
  void aLoneMinimumIsTheFloorOnlyIfTheUserSaysSo() throws IOException {
    Cli init = init("publisher_floor", i -> "1." + i % 3);
    assertThat(log(init).floor()).isEmpty();
    assertThat(init.err()).contains("--set floor=COLUMN");

    LogConfig settled = log(Cli.run("init", "--set", "floor=publisher_floor", folder));
    assertThat(settled.floor()).hasValue("publisher_floor");
    assertThat(settled.minimum()).isEmpty();
  }

  @Test
  void anotherUnitIsConvertedOnlyIfTheNameGivesIt() throws IOException {
    Cli init = init("min_floor_micros,fallback", i -> "1500000," + (500_000 + i % 7));

    assertThat(log(init).scale()).containsEntry("minimum", 0.000001).containsEntry("value", 1.0);
    assertThat(log(init).fallback()).isEmpty();
    assertThat(init.err()).contains("'fallback' is not used as log.fallback", "different units");
  }

  @Test
  void aFlagOrAnOutcomeIsNoFallback() throws IOException {
    assertThat(log(init("fallback", i -> "" + i % 2)).fallback()).isEmpty();
    assertThat(log(init("floor,passback_cpm", i -> i % 37 < 10 ? "5,0.5" : "5,")).fallback())
        .isEmpty();
  }
}
