package dev.floorline.serving.http;

import static dev.floorline.serving.TestBroker.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.floorline.config.BadInputException;
import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.pricer.Decision;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Status;
import dev.floorline.serving.Http;
import dev.floorline.serving.Http.Answer;
import dev.floorline.serving.ServingFixtures;
import dev.floorline.serving.TestBroker;
import dev.floorline.wire.EventReader;
import dev.floorline.wire.EventWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FloorServerTest {
  private static final String IMPRESSION =
      "{\"id\":\"a\",\"segment\":\"s\",\"features\":{\"domain\":\"news.example\"}}";
  private static final String FEEDBACK = "{\"id\":\"a\",\"segment\":\"s\",\"sold\":true}";
  private static final String BID_REQUEST = "{\"id\":\"r\",\"imp\":[{\"id\":\"1\"}]}";
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private static TestBroker broker;
  private static Config config;
  private static Model model;
  private static FloorServer server;
  private static Http http;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    broker = new TestBroker(folder).start();
    config = Config.load(broker.prepared(ServingFixtures.PSGD));
    model = ServingFixtures.trained(config, 100);
    broker.publish(config, "s", model);
    server = FloorServer.start(config, LOOPBACK, 0, null);
    http = new Http(server.address());
    await().atMost(PATIENCE).until(() -> http.get("/readyz").status() == 200);
  }

  @AfterAll
  static void stop() {
    server.close();
    broker.close();
  }

  private static JsonNode lastEvent(String topic) throws IOException {
    await().atMost(PATIENCE).until(() -> server.runtime().outbox().buffered() == 0);
    List<JsonNode> events = broker.events(topic);
    return events.get(events.size() - 1);
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private static void assertRefused(Answer answer, int status, String cause) throws IOException {
    assertThat(answer.status()).isEqualTo(status);
    assertThat(answer.json().get("error").asText()).contains(cause);
  }

  @Test
  void quotesFromTheModelAndReportsTheImpressionWithItsPrice() throws Exception {
    String sent =
        "\ufeff{ \"id\": 7, \"price\": null, \"time\": \"1970-01-01T00:00:05Z\", \"segment\": \"s\",\n \"features\": {\"domain\": \"news.example\", \"unread\": [1, {}]}}\n";
    Features features = ServingFixtures.features(config, Map.of("domain", "news.example"));
    Decision quote =
        config
            .quoter()
            .decide(
                model,
                Status.OK,
                Quoter.key("7"),
                new Impression("7", "s", 0, features, Double.NaN));

    assertThat(http.post("/v1/floors", sent))
        .isEqualTo(new Answer(200, new String(EventWriter.price("7", "s", 5000, quote), UTF_8)));
    assertThat(lastEvent(config.kafka().topics().impressions()))
        .hasToString(
            "{\"id\":7,\"segment\":\"s\",\"features\":{\"domain\":\"news.example\",\"unread\":[1,{}]},\"time\":5000,\"price\":"
                + quote.price()
                + ",\"sale_probability\":%s,\"model_version\":%d,\"quote\":%s,\"reason\":\"policy\",\"holdout_share\":0.0,\"expected_revenue\":%s}"
                    .formatted(
                        quote.saleProbability(),
                        model.learned(),
                        quote.price(),
                        quote.expectedRevenue()));
  }

  @Test
  void aQuoteFollowsItsImpressionsFallback() throws Exception {
    JsonNode plain = http.post("/v1/floors", "{\"id\":\"b\",\"segment\":\"s\"}").json();
    JsonNode raised =
        http.post("/v1/floors", "{\"id\":\"b\",\"segment\":\"s\",\"fallback\":50}").json();

    assertThat(raised.get("quote").asDouble()).isGreaterThan(plain.get("quote").asDouble());
  }

  @Test
  void raisesAQuoteToItsMinimumAndReplacesStaleFieldsOfADecision() throws Exception {
    String sent =
        "{\"id\":\"m\",\"segment\":\"s\",\"minimum\":77,\"fallback\":0.5,\"holdout\":true,\"reason\":[1]}";

    JsonNode answer = new ObjectMapper().readTree(http.post("/v1/floors", sent).body());
    JsonNode reported = lastEvent(config.kafka().topics().impressions());

    for (JsonNode event : List.of(answer, reported)) {
      assertThat(event.get("price").asDouble()).isEqualTo(77);
      assertThat(event.get("quote").asDouble()).isLessThan(77);
      assertThat(event.get("reason").asText()).isEqualTo("minimum");
      assertThat(event.has("holdout")).isFalse();
    }
    assertThat(reported.get("fallback").asDouble()).isEqualTo(0.5);
  }

  @Test
  void anImpressionThatWasAlreadyPostedKeepsItsPrice() throws Exception {
    JsonNode answer =
        http.post("/v1/floors", "{\"id\":\"p\",\"segment\":\"s\",\"price\":0.033}").json();
    assertThat(answer.get("price").asDouble()).isEqualTo(0.033);
    assertThat(answer.get("sale_probability").asDouble())
        .isEqualTo(model.saleProbability(ServingFixtures.features(config, Map.of()), 0.033));
    assertThat(lastEvent(config.kafka().topics().impressions()).get("price").asDouble())
        .isEqualTo(0.033);
  }

  @Test
  void passesFeedbackOnWithTheTimeThatItArrived() throws Exception {
    long before = System.currentTimeMillis();
    assertThat(
            http.post(
                    "/v1/feedback", "{\"id\":\"f\",\"segment\":\"s\",\"sold\":false,\"value\":0.5}")
                .status())
        .isEqualTo(202);
    ObjectNode event = (ObjectNode) lastEvent(config.kafka().topics().feedback());
    assertThat(event.remove("time").asLong()).isBetween(before, System.currentTimeMillis());
    assertThat(event).hasToString("{\"id\":\"f\",\"segment\":\"s\",\"sold\":false,\"value\":0.5}");
  }

  @Test
  void passesOnWhatASalePaidEvenUnderItsFloor() throws Exception {
    String sale = "{\"id\":\"p\",\"segment\":\"s\",\"sold\":true,\"price\":2.0,\"paid\":1.5}";
    assertThat(http.post("/v1/feedback", sale).status()).isEqualTo(202);
    ObjectNode event = (ObjectNode) lastEvent(config.kafka().topics().feedback());
    assertThat(event.without("time").toString()).isEqualTo(sale);
  }

  @Test
  void reportsAnImpUnderItsJoinIdAtThePublishersHigherFloor() throws Exception {
    byte[] request =
        gzip(
            "{\"id\":\"r:1\",\"imp\":[{\"id\":\"a:b%\",\"bidfloor\":77.5}],\"app\":{\"bundle\":\"com.Game\"}}");
    Answer answer =
        http.post(
            "/v1/openrtb?segment=d%C3%BC",
            BodyPublishers.ofByteArray(request), "Content-Encoding", "gzip");
    assertThat(answer.json().at("/imp/0/bidfloor").asDouble()).isEqualTo(77.5);
    assertThat(
            ((ObjectNode) lastEvent(config.kafka().topics().impressions()))
                .retain("id", "segment", "features", "minimum", "price", "reason")
                .toString())
        .isEqualTo(
            "{\"id\":\"r:1:a%3Ab%25\",\"segment\":\"dü\",\"features\":{\"domain\":\"com.game\",\"bundle\":\"com.Game\",\"channel\":\"app\"},\"minimum\":77.5,\"price\":77.5,\"reason\":\"minimum\"}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /v1/floors   | ''                                                | 400 | must be a JSON object
      /v1/floors   | {"id":"a"                                         | 400 | ends too soon
      /v1/floors   | {"id":"a"}                                        | 400 | segment is missing
      /v1/floors   | {"id":"a","segment":"s","features":{"age":"old"}} | 400 | feature 'age'
      /v1/feedback | {"id":"a","segment":"s","sold":1}                 | 400 | true or false
      /v1/feedback | {"id":"a","segment":"s","sold":false,"paid":1}    | 400 | but sold is false
      /v1/openrtb  | {}                                                | 400 | segment=NAME
      /v1/openrtb?segment=    | {}                                     | 400 | segment has 0
      /v1/openrtb?segment=%ff | {}                                     | 400 | UTF-8
      /v1/floor    | {}                                                | 404 | /v1/floors
      /healthz     | {}                                                | 405 | GET
      """)
  void namesTheCauseOfABadRequest(String path, String body, int status, String cause)
      throws Exception {
    assertRefused(http.post(path, body), status, cause);
  }

  @ParameterizedTest
  @CsvSource({
    "/v1/floors, 65536, 32",
    "/v1/feedback, 65536, 32",
    "/v1/openrtb?segment=s, 262144, 64"
  })
  void refusesBodiesPastTheLimitsHoweverTheyArrive(String path, int limit, int depth)
      throws Exception {
    String full =
        " ".repeat(limit - 100)
            + "%-100s"
                .formatted("{\"id\":\"a\",\"segment\":\"s\",\"sold\":true,\"imp\":[{\"id\":1}]}");
    byte[] over = (full + " ").getBytes(UTF_8);
    assertThat(http.post(path, full).status()).isIn(200, 202);
    assertRefused(http.post(path, BodyPublishers.ofByteArray(over)), 413, "" + limit);
    assertRefused(http.post(path, BodyPublishers.ofByteArray(new byte[4 << 20])), 413, "" + limit);
    assertRefused(
        http.post(path, BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(over))),
        413,
        "" + limit);
    assertRefused(
        http.post(
            path,
            BodyPublishers.ofByteArray(gzip(" ".repeat(4 << 20))),
            "Content-Encoding",
            "gzip"),
        413,
        "" + limit);
    assertRefused(http.post(path, "{\"ext\":" + "[".repeat(depth)), 400, "deeper than " + depth);
    assertRefused(http.post(path, "{}", "Content-Encoding", "gzip"), 400, "not valid gzip");
    assertRefused(http.post(path, "{}", "Content-Encoding", "br"), 415, "gzip");
  }

  @Test
  void refusesAnImpressionThatItsPriceWouldTakePastTheJobsLimit() throws Exception {
    String start = "{\"id\":\"a\",\"segment\":\"s\",\"pad\":\"";
    assertRefused(
        http.post(
            "/v1/floors", start + "x".repeat(EventReader.MAX_BYTES - start.length() - 2) + "\"}"),
        400,
        "with its time and price");
  }

  @Test
  void refusesAHugeBodyAtOnceAndKeepsTheConnectionForAClientThatSendsItAnyway() throws Exception {
    int size = 16 << 20;
    try (Socket socket = new Socket(LOOPBACK, server.address().getPort())) {
      socket.setSoTimeout((int) PATIENCE.toMillis());
      OutputStream out = socket.getOutputStream();
      out.write(
          ("POST /v1/floors HTTP/1.1\r\nHost: x\r\nContent-Length: " + size + "\r\n\r\n")
              .getBytes(UTF_8));
      assertThat(socket.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 413");
      out.write(new byte[size]);
      out.write("GET /healthz HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n".getBytes(UTF_8));
      assertThat(socket.getInputStream().readAllBytes()).asString(UTF_8).contains("HTTP/1.1 200");
    }
  }

  @Test
  void slowSendersHoldUpNobodyElse() throws Exception {
    List<Socket> slow = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      slow.add(new Socket(LOOPBACK, server.address().getPort()));
      slow.get(i)
          .getOutputStream()
          .write(
              "POST /v1/floors HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\n{".getBytes(UTF_8));
    }
    assertThat(http.post("/v1/floors", IMPRESSION).status()).isEqualTo(200);
    for (Socket socket : slow) {
      socket.close();
    }
  }

  @Test
  void aWebPageCannotMovePrices() throws Exception {
    for (String origin : List.of("https://page.example", "null", "http://localhost:1")) {
      assertRefused(http.post("/v1/feedback", FEEDBACK, "Origin", origin), 403, "Origin");
      assertRefused(http.post("/v1/floors", IMPRESSION, "Origin", origin), 403, "Origin");
      assertRefused(
          http.post("/v1/openrtb?segment=s", BID_REQUEST, "Origin", origin), 403, "Origin");
    }
    assertThat(http.post("/v1/feedback", FEEDBACK, "Origin", server.address().toString()).status())
        .isEqualTo(202);
  }

  @Test
  void aTokenGuardsThePostRoutesAndLeavesProbesOpen() throws Exception {
    try (FloorServer guarded = FloorServer.start(config, LOOPBACK, 0, "sEcret")) {
      Http client = new Http(guarded.address());
      for (String path : List.of("/v1/floors", "/v1/feedback", "/v1/openrtb?segment=s")) {
        assertRefused(client.post(path, FEEDBACK), 401, "Bearer");
      }
      for (String wrong :
          List.of("Bearer secret", "Bearer sEcre", "Bearer sEcrett", "Bearer", "Basic sEcret")) {
        assertThat(client.post("/v1/feedback", FEEDBACK, "Authorization", "Bearer sEcret").status())
            .isEqualTo(202);
        assertRefused(client.post("/v1/feedback", FEEDBACK, "Authorization", wrong), 401, "token");
      }
      assertThat(client.get("/healthz").status()).isEqualTo(200);
      assertThat(client.metric("requests_total{code=\"401\",route=\"/v1/feedback\"}")).isEqualTo(6);
    }
  }

  @Test
  void isHealthyAndQuotesButIsNotReadyWithoutTheModelsTopic() throws Exception {
    try (FloorServer early =
        FloorServer.start(
            Config.load(broker.configFile(ServingFixtures.PSGD)), LOOPBACK, 0, null)) {
      Http client = new Http(early.address());
      assertThat(client.get("/healthz").status()).isEqualTo(200);
      assertRefused(client.get("/readyz"), 503, "models");
      assertThat(
              client
                  .post("/v1/openrtb?segment=s", BID_REQUEST.replace("\"r\"", "\"r\",\"test\":1"))
                  .json()
                  .at("/imp/0/bidfloor")
                  .asDouble())
          .isPositive();
      assertThat(
              List.of(
                  client.metric("ready"),
                  client.metric("kafka_up"),
                  client.metric("cold_quotes_total")))
          .containsExactly(0.0, 0.0, 1.0);
    }
  }

  @Test
  void saysSoWhenThePortIsTaken() {
    int port = server.address().getPort();
    assertThatThrownBy(() -> FloorServer.start(config, LOOPBACK, port, null))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("port " + port);
  }

  @Test
  void showsExactlyTheDocumentedMetricsAndNoSegment() throws Exception {
    http.post("/v1/floors", IMPRESSION.replace("\"s\"", "\"secret-segment\""));
    http.get("/secret-path");
    String text = http.get("/metrics").body();
    List<String> documented =
        Pattern.compile("\\| `(floorline_serve_\\w+)` \\| (\\w+)")
            .matcher(Files.readString(Path.of("docs/http.md")))
            .results()
            .map(row -> "# TYPE " + row.group(1) + " " + row.group(2))
            .toList();
    assertThat(text.lines().filter(line -> line.startsWith("# TYPE")))
        .containsExactlyInAnyOrderElementsOf(documented);
    assertThat(text).doesNotContain("secret");
    assertThat(http.metric("models")).isEqualTo(1);
    assertThat(http.metric("model_age_seconds")).isPositive();
  }
}
