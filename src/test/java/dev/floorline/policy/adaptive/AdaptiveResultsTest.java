package dev.floorline.policy.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.floorline.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the policy earns on its defaults, through the commands that users run. */
@Tag("slow")
class AdaptiveResultsTest {
  private static final String IPINYOU =
      """
      features:
        fields: [{category: domain}, {category: slotid}, {category: [slotwidth, slotheight]},
                 {category: slotvisibility}, {category: slotformat}, {time_of_day: 4h}]
      prices: {min: 4, max: 300, tick: 1}
      log:
        columns: [bidid, timestamp, logtype, userid, useragent, ip, region, city, adexchange,
                  domain, url, urlid, slotid, slotwidth, slotheight, slotvisibility, slotformat,
                  slotprice, creative, bidprice, payprice, keypage, advertiser, usertag]
        id: bidid
        time: timestamp
        time_format: yyyyMMddHHmmssSSS
        time_zone: Asia/Shanghai
        segment: adexchange
        value: payprice
      """;

  private static final String DIAMONDS =
      """
      features:
        fields: [{number: carat, range: [0.2, 5], log: true},
                 {category: cut}, {category: color}, {category: clarity}]
      prices: {min: 250, max: 20000, tick: 1}
      log: {value: price}
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {"{}; 0.57", "{delay: 2h, timeout: 3h}; 0.55", "{reveal: always}; 0.60"})
  void earnsItsShareOfTheIpinyouWeek(String feedback, double least) throws IOException {
    JsonNode summary = backtest(IPINYOU + "feedback: " + feedback, "ipinyou-week");

    assertThat(summary.at("/policy/value_share").asDouble()).isGreaterThan(least);
  }

  @ParameterizedTest
  @ValueSource(strings = {"06", "07", "08", "09", "10", "11", "12"})
  void beatsEachDaysBestFloorFromAColdStart(String day) throws IOException {
    JsonNode summary = backtest(IPINYOU, "ipinyou-week/imp.201306" + day + ".txt.gz");

    assertThat(summary.at("/policy/value_share").asDouble())
        .isGreaterThan(summary.at("/baselines/best_fixed/value_share").asDouble() + 0.04);
  }

  @Test
  void earnsItsShareOfDiamonds() throws IOException {
    assertThat(backtest(DIAMONDS, "diamonds.csv.gz").at("/policy/value_share").asDouble())
        .isGreaterThan(0.76);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9})
  void doesNotStayLowWhereTwoNumbersRepeatEachOther(int seed) throws IOException {
    Path config = data().resolveSibling("cases/stuck-low.yaml");
    String yaml =
        Files.readString(config).replace("name: adaptive", "{name: adaptive, seed: " + seed + "}");

    JsonNode summary = backtest(yaml, config.resolveSibling("stuck-low.csv.gz"));

    assertThat(summary.at("/policy/value_share").asDouble()).isGreaterThan(0.32);
  }

  @Test
  void nearsTheClairvoyantInThePapersScenario() throws IOException {
    JsonNode summary =
        run("simulate", "--policy", "adaptive", "--trials", 4, "--out", folder.resolve("out"));

    assertThat(summary.findValue("ratio").asDouble()).isGreaterThan(0.9);
  }

  @Test
  void nearsTheBestFloorsAndKeepsUpWithNoFloorInEveryStationaryAuction() throws IOException {
    JsonNode summary =
        run("simulate", "--scenario", "auctions", "--trials", 4, "--out", folder.resolve("out"));

    assertThat(summary.get("runs"))
        .filteredOn(run -> run.get("stationary").asBoolean())
        .hasSizeGreaterThan(9)
        .allSatisfy(
            run -> {
              String scenario = run.get("scenario").asText();
              assertThat(run.at("/policy/second_half_of_best/worst").asDouble())
                  .as(scenario)
                  .isGreaterThan(scenario.contains("sparse") ? 0.93 : 0.97);
              assertThat(run.at("/policy/second_half_of_no_floor/worst").asDouble())
                  .as(scenario)
                  .isGreaterThan(0.99);
              assertThat(run.at("/policy/whole_run_of_no_floor/worst").asDouble())
                  .as(scenario)
                  .isGreaterThan(0.97);
            });
  }

  @Test
  void doesNoHarmWhereTheTopTwoBidsAreClose() throws IOException {
    String yaml = Files.readString(data().resolveSibling("configs/timber.yaml"));

    JsonNode summary = backtest(yaml, data().resolve("timber.csv.gz"));

    double noFloor = summary.at("/baselines/no_floor/revenue").asDouble();
    assertThat(summary.at("/policy/revenue").asDouble() / noFloor).isBetween(0.99, 1.1);
  }

  private static Path data() {
    String data = System.getProperty("floorline.data", "");
    assumeFalse(data.isEmpty(), "floorline.data is not set");
    return Path.of(data);
  }

  private JsonNode backtest(String sections, String log) throws IOException {
    return backtest("policy: {name: adaptive}\n" + sections, data().resolve(log));
  }

  private JsonNode backtest(String yaml, Path log) throws IOException {
    Path config = Files.writeString(folder.resolve("config.yaml"), yaml);
    return run("backtest", "--config", config, "--out", folder.resolve("out"), log);
  }

  private JsonNode run(Object... arguments) throws IOException {
    Cli cli = Cli.run(arguments);
    assertThat(cli.exit()).as(cli.err()).isZero();
    return new ObjectMapper().readTree(folder.resolve("out/summary.json").toFile());
  }
}
