package dev.floorline.serving.openrtb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.floorline.config.Config;
import dev.floorline.serving.internal.ClientRuntime;
import dev.floorline.serving.openrtb.FloorSetter.Result;
import dev.floorline.wire.BadEventException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FloorSetterTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  private ServerSocket stalledBroker;
  private ClientRuntime runtime;
  private FloorSetter setter;

  /** Every floor is 2.5, and what is reported stays in the buffer, where it can be counted. */
  private void open(String currency) throws IOException {
    open(currency, "");
  }

  private void open(String currency, String more) throws IOException {
    stalledBroker = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    Config config =
        Config.parse(
            """
            policy: {name: psgd}
            features: {fields: [{category: domain}, {set: size}, {category: media_type}]}
            prices: {min: 2.5, max: 2.5, currency: %s}
            kafka: {bootstrap: '127.0.0.1:%d'}
            %s
            """
                .formatted(currency, stalledBroker.getLocalPort(), more));
    runtime = ClientRuntime.open(config);
    setter = new FloorSetter(config, runtime.quoteService());
  }

  @AfterEach
  void close() throws IOException {
    Thread.currentThread().interrupt(); // Skips the wait for a broker that will never answer.
    runtime.close();
    Thread.interrupted();
    stalledBroker.close();
  }

  private String apply(String request) {
    return new String(setter.apply("s", request.getBytes(UTF_8)), UTF_8);
  }

  private static String withImp(String members) {
    return "{\"id\":\"r\",\"imp\":[{\"id\":\"1\"" + members + "}]}";
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      USD | ''                                  | ,"bidfloor":2.5,"bidfloorcur":"USD"    | PRICED
      USD | ,"bidfloor":3e-2                    | ,"bidfloor":2.5,"bidfloorcur":"USD"    | PRICED
      USD | ,"bidfloorcur":null,"bidfloor":null | ,"bidfloorcur":"USD","bidfloor":2.5    | PRICED
      USD | ,"bidfloorcur":"\\u0075sd"          | ,"bidfloorcur":"USD","bidfloor":2.5    | PRICED
      USD | ,"bidfloor":2.50                    | ,"bidfloor":2.50,"bidfloorcur":"USD"   | PUBLISHER_FLOOR
      USD | ,"bidfloor":2.5000000000000000001   | ,"bidfloor":2.5000000000000000001,"bidfloorcur":"USD" | PUBLISHER_FLOOR
      USD | ,"bidfloor":9,"bidfloorcur":""      | ,"bidfloor":9,"bidfloorcur":"USD"      | PUBLISHER_FLOOR
      EUR | ,"bidfloor":0                       | ,"bidfloor":2.5,"bidfloorcur":"EUR"    | PRICED
      EUR | ,"bidfloor":1,"bidfloorcur":"EUR"   | ,"bidfloor":2.5,"bidfloorcur":"EUR"    | PRICED
      """)
  void setsTheFloorAndNeverLowersIt(String currency, String before, String after, Result result)
      throws IOException {
    open(currency);
    assertThat(apply(withImp(before))).isEqualTo(withImp(after));
    assertThat(List.of(setter.count(result), runtime.outbox().buffered())).containsExactly(1L, 1L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      USD | ,"bidfloor":0.1,"bidfloorcur":"EUR"
      USD | ,"bidfloorcur":"EUR"
      EUR | ,"bidfloor":0.1
      EUR | ,"video":{"mincpmpersec":0.1}
      EUR | ,"audio":{"durfloors":[{"mindur":1,"bidfloor":5}]}
      """)
  void leavesAnImpInAnotherCurrencyUntouched(String currency, String members) throws IOException {
    open(currency);
    assertThat(apply(withImp(members))).isEqualTo(withImp(members));
    assertThat(List.of(setter.count(Result.OTHER_CURRENCY), runtime.outbox().buffered()))
        .containsExactly(1L, 0L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ''                   | ''                                  | NO_FLOOR
      ,"bidfloor":0        | ,"bidfloor":0                       | NO_FLOOR
      ,"bidfloor":null     | ,"bidfloor":null                    | NO_FLOOR
      ,"bidfloorcur":"usd" | ,"bidfloorcur":"usd"                | NO_FLOOR
      ,"bidfloor":0.30     | ,"bidfloor":0.30,"bidfloorcur":"USD" | PUBLISHER_FLOOR
      """)
  void aFloorOfZeroIsReportedButNotWritten(String before, String after, Result result)
      throws IOException {
    open("USD", "holdout: {share: 1, price: 0}");
    assertThat(apply(withImp(before))).isEqualTo(withImp(after));
    assertThat(List.of(setter.count(result), runtime.outbox().buffered())).containsExactly(1L, 1L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ,"pmp":{"private_auction":1,"deals":[{"id":"d"}]}  | PRIVATE_AUCTION | 0
      ,"video":{"mincpmpersec":0.1}                      | DURATION_FLOOR  | 0
      ,"banner":{},"audio":{"durfloors":[{"mindur":1}]}  | DURATION_FLOOR  | 0
      ,"pmp":{"private_auction":0,"deals":[{"id":"d"}]}  | PRICED          | 1
      ,"video":{"mincpmpersec":0,"durfloors":[]}         | PRICED          | 1
      """)
  void anImpWhoseBuyersGoByAnotherFloorIsUntouchedAndNotReported(
      String members, Result result, long reported) throws IOException {
    open("USD");
    String added = reported == 0 ? "" : ",\"bidfloor\":2.5,\"bidfloorcur\":\"USD\"";
    assertThat(apply(withImp(members))).isEqualTo(withImp(members + added));
    assertThat(List.of(setter.count(result), runtime.outbox().buffered()))
        .containsExactly(1L, reported);
  }

  @Test
  void aDealsDollarFloorDoesNotTieTheImpToDollars() throws IOException {
    open("EUR");
    String deal = ",\"pmp\":{\"deals\":[{\"id\":\"d\",\"bidfloor\":5}]}";
    assertThat(apply(withImp(deal)))
        .isEqualTo(withImp(deal + ",\"bidfloor\":2.5,\"bidfloorcur\":\"EUR\""));
  }

  @Test
  void keepsEveryOtherByte() throws IOException {
    open("USD");
    String request =
        """
        { "ext": {"big": 123456789012345678901234567890, "fine": 0.10000000000000000000001, "e": 1E+400,
                  "zero": -0.0, "text": "é\\u00e9😀\\/", "twice": 1, "twice": 2, "imp": [{"bidfloor": 1}]},
          "imp": [
            { "bidfloor" : %s , "id": "1", "pmp": {"deals": [{"id": "d", "bidfloor": 0.10}]}%s
            },
            {"id": "2", "bidfloorcur": "JPY", "bidfloor": 1},
            {"id": 3, "ext": {"bidfloor": 1, "s": "}"}%s }
          ], "id": "r" }
        """;
    String currency = ",\"bidfloorcur\":\"USD\"";
    assertThat(apply("\ufeff" + request.formatted("0.030", "", "")))
        .isEqualTo(request.formatted("2.5", currency, ",\"bidfloor\":2.5" + currency));
    assertThat(runtime.outbox().buffered()).isEqualTo(2);
  }

  @Test
  void pricesATestRequestAndReportsNothing() throws IOException {
    open("USD");
    assertThat(apply("{\"imp\":[{\"id\":\"1\"}],\"test\":1,\"id\":\"r\"}"))
        .contains("\"bidfloor\":2.5");
    assertThat(List.of(setter.count(Result.TEST), runtime.outbox().buffered()))
        .containsExactly(1L, 0L);
  }

  @Test
  void refusesABadRequestWholeAndNamesTheCause() throws IOException {
    open("USD");
    Map<String, String> bad = new HashMap<>();
    bad.put("[]", "must be a JSON object");
    bad.put(withImp("") + "{}", "more follows");
    bad.put("{\"imp\":[{\"id\":\"1\"}]}", "id is missing");
    bad.put("{\"id\":\"r\",\"imp\":[]}", "imp is missing or empty");
    bad.put("{\"id\":\"r\",\"imp\":[1]}", "list of objects");
    bad.put(withImp("},{"), "imp[1].id is missing");
    bad.put(withImp("},{\"id\":1"), "earlier imp");
    bad.put(withImp("},{\"id\":\"" + "x".repeat(255) + '"'), "257 characters");
    bad.put(withImp(",\"bidfloor\":\"1\""), "imp[0].bidfloor is \"1\"");
    bad.put(withImp(",\"bidfloor\":-1"), "from 0 to 1e15");
    bad.put(withImp(",\"bidfloor\":1e999"), "from 0 to 1e15");
    bad.put(withImp(",\"bidfloor\":9,\"bidfloor\":1"), "bidfloor appears twice");
    bad.put(withImp(",\"bidfloorcur\":840"), "currency code");
    bad.put(
        withImp(
            IntStream.rangeClosed(2, 257)
                .mapToObj(i -> "},{\"id\":" + i)
                .collect(Collectors.joining())),
        "more than 256 imps");
    bad.forEach(
        (request, cause) ->
            assertThatThrownBy(() -> apply(request))
                .isInstanceOf(BadEventException.class)
                .hasMessageContaining(cause));
    assertThat(runtime.outbox().buffered() + setter.count(Result.PRICED)).isZero();
  }

  @Test
  void anyDamagedRequestIsRefusedOrChangesOnlyInItsFloors() throws IOException {
    open("USD");
    byte[] whole =
        withImp(
                ",\"bidfloor\":1.5 ,\"banner\":{\"format\":[{\"w\":1,\"h\":2}]}},{\"id\":\"é\",\"bidfloorcur\":\"USD\",\"x\":[null] ")
            .getBytes(UTF_8);
    byte[] alphabet = "{}[]\",: \n\\0-e\0é".getBytes(UTF_8);
    int accepted = 0;
    for (int at = 0; at < whole.length; at++) {
      for (byte replacement : alphabet) {
        byte[] damaged = whole.clone();
        damaged[at] = replacement;
        try {
          assertThat(withoutFloors(setter.apply("s", damaged))).isEqualTo(withoutFloors(damaged));
          accepted++;
        } catch (BadEventException e) {
          assertThat(e.getMessage()).isNotBlank().doesNotContain("Source:");
        }
      }
    }
    assertThat(accepted).isGreaterThan(100);
  }

  private static JsonNode withoutFloors(byte[] request) throws IOException {
    JsonNode tree = JSON.readTree(request);
    tree.get("imp").forEach(imp -> ((ObjectNode) imp).remove(List.of("bidfloor", "bidfloorcur")));
    return tree;
  }

  @Test
  void theSpecificationsRequestsComeBackWithOnlyTheirFloorsChanged() throws IOException {
    open("USD");
    String data = System.getProperty("floorline.data", "");
    assumeFalse(data.isBlank(), "floorline.data is not set");
    try (Stream<Path> listing = Files.list(Path.of(data, "openrtb"))) {
      List<Path> files = listing.filter(file -> file.toString().endsWith(".json")).toList();
      assertThat(files).isNotEmpty();
      int openAuctions = 0;
      for (Path file : files) {
        JsonNode expected = JSON.readTree(file.toFile());
        if (expected.at("/imp/0/pmp/private_auction").asInt() != 1) {
          openAuctions++;
          expected
              .get("imp")
              .forEach(imp -> ((ObjectNode) imp).put("bidfloor", 2.5).put("bidfloorcur", "USD"));
        }
        assertThat(JSON.readTree(apply(Files.readString(file)))).as("%s", file).isEqualTo(expected);
      }
      assertThat(runtime.outbox().buffered()).isEqualTo(openAuctions);
    }
  }
}
