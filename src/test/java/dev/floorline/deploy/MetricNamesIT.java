package dev.floorline.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.floorline.config.Config;
import dev.floorline.embedded.LocalJob;
import dev.floorline.embedded.StateDirectory;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.serving.TestBroker;
import dev.floorline.serving.http.FloorServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Flink's Prometheus reporter listens on every interface. Its push variant is the same code up to
 * the transport, so here the job pushes to a server on loopback.
 */
@Tag("slow")
class MetricNamesIT {
  private static final Pattern SELECTOR =
      Pattern.compile("(?<![\\w:])((?:flink|floorline)_\\w+)\\s*(?:\\{([^}]*)})?");
  private static final Pattern MATCHER = Pattern.compile("(\\w+)=(~?)\"([^\"]*)\"");
  private static final Pattern RECORDED = Pattern.compile("job_name:[\\w:]+");

  private static final String PUSH =
      """
      flink:
        rest.port: 0
        metrics.reporter.push.factory.class: org.apache.flink.metrics.prometheus.PrometheusPushGatewayReporterFactory
        metrics.reporter.push.hostUrl: http://127.0.0.1:%d
        metrics.reporter.push.interval: 1s
        metrics.reporter.push.deleteOnShutdown: false
      """;

  @Test
  void theDashboardAndAlertsSelectOnlySeriesThatExist(@TempDir Path folder) throws Exception {
    List<String> queries = new ArrayList<>(Monitoring.panelQueries());
    queries.addAll(Monitoring.dashboard().findValuesAsText("query"));
    queries.addAll(Monitoring.rules().findValuesAsText("expr"));
    String all = String.join(" ; ", queries);
    List<MatchResult> selectors = SELECTOR.matcher(all).results().toList();
    assertThat(selectors).hasSizeGreaterThan(40);
    assertThat(RECORDED.matcher(all).results().map(MatchResult::group))
        .isSubsetOf(Monitoring.rules().findValuesAsText("record"));

    AtomicReference<String> pushed = new AtomicReference<>("");
    HttpServer gateway = gateway(pushed);
    try (TestBroker broker = new TestBroker(folder).start();
        StateDirectory state = StateDirectory.open(folder.resolve("state"))) {
      Config config =
          Config.load(
              broker.prepared(
                  CompressedLogFixture.CONFIG + PUSH.formatted(gateway.getAddress().getPort())));
      try (LocalJob job = LocalJob.start(config, JobSubmission.of(null, false), state);
          FloorServer serve = FloorServer.start(config, InetAddress.getLoopbackAddress(), 0, null);
          Traffic traffic = new Traffic(config)) {
        traffic.awaitModels();
        String served = text(serve.address().resolve("/metrics").toURL().openStream());
        await()
            .atMost(TestBroker.PATIENCE)
            .untilAsserted(
                () -> assertThat(unmatched(selectors, pushed.get() + "\n" + served)).isEmpty());
        assertThat(job.lastFailure()).isEmpty();
      }
    } finally {
      gateway.stop(0);
    }
  }

  private static HttpServer gateway(AtomicReference<String> pushed) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          pushed.set(text(exchange.getRequestBody()));
          exchange.sendResponseHeaders(202, -1);
          exchange.close();
        });
    server.start();
    return server;
  }

  private static String text(InputStream in) throws IOException {
    try (in) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static List<String> unmatched(List<MatchResult> selectors, String exposed) {
    List<String> series = exposed.lines().toList();
    return selectors.stream()
        .filter(selector -> series.stream().noneMatch(line -> selects(selector, line)))
        .map(MatchResult::group)
        .toList();
  }

  private static boolean selects(MatchResult selector, String series) {
    String name = selector.group(1);
    return (series.startsWith(name + "{") || series.startsWith(name + " "))
        && MATCHER
            .matcher(String.valueOf(selector.group(2)))
            .results()
            .allMatch(label -> hasLabel(series, label));
  }

  private static boolean hasLabel(String series, MatchResult wanted) {
    String value = wanted.group(2).isEmpty() ? Pattern.quote(wanted.group(3)) : wanted.group(3);
    return MATCHER
        .matcher(series)
        .results()
        .anyMatch(label -> label.group(1).equals(wanted.group(1)) && label.group(3).matches(value));
  }
}
