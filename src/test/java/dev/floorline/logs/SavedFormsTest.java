package dev.floorline.logs;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import dev.floorline.config.BadInputException;
import dev.floorline.config.Config;
import dev.floorline.logs.file.SampleFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.text.Normalizer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One small log, saved in many ways. */
class SavedFormsTest {
  static final String FEATURES = "fields: [{category: site}, {category: width}]";
  static final String ROLES = "id: id, time: time, value: top_bid, sold: sold";
  static final String HEADER = "id,time,site,width,top_bid,sold\n";
  static final String ROWS =
      """
      a,2024-03-04T10:00:00Z,café,300,1234.5,true
      b,2024-03-14T11:00:01Z,my news,728,0.25,false
      """;
  static final String CSV = HEADER + ROWS;
  static final String JSON =
      """
      {"id":"a","time":1709546400000,"site":"café","width":300,"top_bid":1234.5,"sold":true}
      {"id":"b","time":1710414001000,"site":"my news","width":728,"top_bid":0.25,"sold":false}
      """;
  static final Config CONFIG = LogFixture.config(FEATURES, ROLES);

  @TempDir Path folder;

  private static void assertIsTheLog(LogFixture log) {
    assertThat(log.reasons()).isEmpty();
    assertThat(log.rows())
        .map(
            row ->
                "%s %s %s %s %s"
                    .formatted(
                        row.id(),
                        Instant.ofEpochMilli(row.time().orElseThrow()),
                        row.named(),
                        row.value(),
                        row.sold()))
        .containsExactly(
            "a 2024-03-04T10:00:00Z {site=café, width=300} 1234.5 true",
            "b 2024-03-14T11:00:01Z {site=my news, width=728} 0.25 false");
  }

  static Stream<Named<String>> texts() {
    String semicolons = CSV.replace(',', ';');
    return Stream.of(
        named("clean", CSV),
        named("CRLF", CSV.replace("\n", "\r\n")),
        named("CR", CSV.replace('\n', '\r')),
        named("no last line end", CSV.strip()),
        named("tabs", CSV.replace(',', '\t')),
        named("bars", CSV.replace(',', '|')),
        named(
            "decimal commas", semicolons.replace("1234.5", "1.234,50 €").replace("0.25", "0,25 €")),
        named("thousands", CSV.replace("1234.5", "\"$1,234.50\"")),
        named("Excel's hint", "sep=;\n" + semicolons),
        named("all quoted", CSV.replaceAll("[^,\n]+", "\"$0\"")),
        named("padded", CSV.replace(",", " , ")),
        named("header in words", " ID,Time,Site,WIDTH,Top Bid ,Sold?\n" + ROWS),
        named("header as a comment", "# " + CSV),
        named("header on two lines", CSV.replace("top_bid", "\"top\nbid\"")),
        named("title", "Top bid, by \"site\",,,,\n,,,,,\n" + CSV),
        named("notes", "# Exported: 2024-04-01\nTime,UTC\n\n" + CSV),
        named("grouped header", "Details,,,Values,,\n" + CSV),
        named("code fence", "```csv\n" + CSV + "```\n"),
        named("empty rows", CSV.replace("true\n", "true\n\n  \n,,,,,\n") + "\n\u001a"),
        named("trailing delimiter", CSV.replace("\n", ",\n")),
        named("trailing delimiter in rows", HEADER + ROWS.replace("\n", ",\n")),
        named("trailing delimiter in header", HEADER.replace("\n", ",\n") + ROWS),
        named("files joined", CSV.replace("true\n", "true\n\uFEFF" + HEADER)),
        named("whole numbers as floats", CSV.replace("300", "300.0").replace("728", "728.0")),
        named("accents apart", Normalizer.normalize(CSV, Normalizer.Form.NFD)),
        named("no-break space", CSV.replace("my news", "my\u00a0news")),
        named("flags", CSV.replace("true", "YES").replace("false", "0")),
        named("JSON Lines", JSON),
        named("JSON Lines with remarks", "// bids\n" + JSON.replace("}\n", ",}\r\n \n")),
        named("JSON with text for numbers", JSON.replaceAll(":([\\d.]+)", ":\"$1\"")),
        named("JSON events", JSON.replaceAll("\"site\".*\"width\":\\d+", "\"features\":{$0}")),
        named("JSON array", "[" + JSON.strip().replace("}\n", "},\n") + "]"),
        named("indented JSON", JSON.replace("{", "{\n ").replace(",", ",\n ")));
  }

  @ParameterizedTest
  @MethodSource("texts")
  void everyFormatGivesTheSameRows(String text) {
    assertIsTheLog(LogFixture.read(folder, text, CONFIG));
  }

  static Stream<Named<byte[]>> encodings() {
    return Stream.of(
        named("UTF-8 with a mark", ("\uFEFF" + JSON).getBytes(UTF_8)),
        named("UTF-16LE", ("\uFEFF" + CSV.replace(',', '\t')).getBytes(UTF_16LE)),
        named("UTF-16BE", ("\uFEFF" + JSON).getBytes(UTF_16BE)),
        named("UTF-16 with no mark", CSV.getBytes(UTF_16LE)),
        named("UTF-32", ("\uFEFF" + CSV).getBytes(Charset.forName("UTF-32LE"))));
  }

  @ParameterizedTest
  @MethodSource("encodings")
  void unicodeNeedsNoSetting(byte[] bytes) {
    assertIsTheLog(LogFixture.read(folder, bytes, CONFIG));
  }

  @Test
  void westernTextIsReadAsWindows1252AndSaysSo() {
    byte[] bytes = CSV.replace("0.25", "0.25\u00a0€").getBytes(Charset.forName("windows-1252"));
    LogFixture log = LogFixture.read(folder, bytes, CONFIG);
    assertIsTheLog(log);
    assertThat(log.assumptions()).singleElement().asString().contains("windows-1252");
  }

  @ParameterizedTest
  @CsvSource({"gbk,新闻", "gbk,café", "windows-1251,Новости", "shift_jis,ニュース", "euc-kr,뉴스"})
  void otherCodePagesNeedTheSetting(String encoding, String site) {
    byte[] bytes = CSV.replace("café", site).getBytes(Charset.forName(encoding));
    assertThatThrownBy(() -> LogFixture.read(folder, bytes, CONFIG))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("line 2", "log.encoding");
    Config settled = LogFixture.config(FEATURES, ROLES + ", encoding: " + encoding);
    assertThat(LogFixture.read(folder, bytes, settled).feature("site"))
        .containsExactly(site, "my news");
  }

  @Test
  void aLetterThatEndsInABackslashByteIsBlamedOnTheEncoding() {
    byte[] bytes = JSON.replace("café", "表示").getBytes(Charset.forName("shift_jis"));
    assertThatThrownBy(() -> LogFixture.read(folder, bytes, CONFIG))
        .hasMessageContaining("log.encoding");
    Config settled = LogFixture.config(FEATURES, ROLES + ", encoding: shift_jis");
    assertThat(LogFixture.read(folder, bytes, settled).feature("site")).startsWith("表示");
  }

  @Test
  void strayBytesMatterOnlyInColumnsThatAreUsed() {
    byte[] bytes = CSV.replace("café", "新闻").getBytes(Charset.forName("gbk"));
    assertThat(LogFixture.read(folder, bytes, LogFixture.config("", ROLES)).values())
        .containsExactly(1234.5, 0.25);
    LogFixture strict =
        LogFixture.read(folder, bytes, LogFixture.config(FEATURES, ROLES + ", encoding: utf-8"));
    assertThat(strict.values()).containsExactly(0.25);
    assertThat(strict.reasons()).singleElement().asString().startsWith("2: a cell has bytes");
  }

  static byte[] compressed(String format, String... members) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (String member : members) {
      bytes.write(SampleFiles.compressed(format, member.getBytes(UTF_8)));
    }
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "bzip2", "zstd"})
  void archivesAreReadToTheirLastMember(String format) throws IOException {
    assertIsTheLog(LogFixture.read(folder, compressed(format, HEADER, ROWS), CONFIG));
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "bzip2", "zstd"})
  void aTruncatedArchiveStopsTheRun(String format) throws IOException {
    byte[] whole = compressed(format, ExampleLogs.auctions());
    for (int length : List.of(12, whole.length / 2, whole.length - 2)) {
      byte[] cut = Arrays.copyOf(whole, length);
      assertThatThrownBy(
              () -> LogFixture.read(folder, cut, LogFixture.config("", "value: top_bid")))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("archive is truncated or damaged");
    }
  }

  @Test
  void otherFormatsAreNamed() {
    assertThatThrownBy(() -> LogFixture.read(folder, "PK\3\4rest", CONFIG))
        .hasMessageContaining("Excel");
    assertThatThrownBy(() -> LogFixture.read(folder, "PAR1\25\4", CONFIG))
        .hasMessageContaining("Parquet");
  }

  @Test
  void aFileWithNoHeaderTakesItsNamesFromTheConfig() {
    Config named = LogFixture.config(FEATURES, ROLES + ", columns: [" + HEADER.strip() + "]");
    assertIsTheLog(LogFixture.read(folder, ROWS.replace(',', '\t'), named));
    assertThatThrownBy(() -> LogFixture.read(folder, ROWS, CONFIG))
        .hasMessageContainingAll("no header", "6 columns", "log.columns");
  }

  @Test
  void aFilesOwnHeaderOverridesTheNamesInTheConfig() {
    String columns = ", columns: [id, time, site, top_bid, width, sold]";
    assertIsTheLog(LogFixture.read(folder, CSV, LogFixture.config(FEATURES, ROLES + columns)));
  }
}
