package dev.floorline.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.floorline.cli.ClusterMain;
import dev.floorline.config.Config;
import dev.floorline.kafka.ManagedTopicPolicy;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What can be checked with no Docker engine and no Kubernetes. */
class DeploymentFilesTest {
  @TempDir Path folder;

  /** Runs a tool on a file, or skips the test if the tool is not installed. */
  private String check(String command, Path file) throws Exception {
    List<String> words = List.of(command.split(" "));
    assumeTrue(
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(entry -> Files.isExecutable(Path.of(entry, words.get(0)))),
        words.get(0) + " is not installed");
    String absolute = file.toAbsolutePath().toString();
    return Child.start(
            folder, Map.of(), words.stream().map(word -> word.replace("FILE", absolute)).toList())
        .succeeds();
  }

  @Test
  void composeAcceptsItsFile() throws Exception {
    assertThat(check("docker-compose -f FILE config -q", Path.of("docker-compose.yml"))).isEmpty();
  }

  @Test
  void prometheusAcceptsItsConfigAndRules() throws Exception {
    assertThat(check("promtool check config FILE", Path.of("deploy/prometheus/prometheus.yml")))
        .contains("1 rule files found");
  }

  @Test
  void eachAlertFiresOnItsFaultAndNotOnARestartOrAQuietNight() throws Exception {
    Path cases = Path.of("src/test/resources/deploy/alerts-test.yml");
    Path upliftCases = cases.resolveSibling("uplift-alerts-test.yml");
    assertThat(Files.readString(cases) + Files.readString(upliftCases))
        .contains(Monitoring.rules().findValuesAsText("alert"));
    assertThat(check("promtool test rules FILE", cases)).contains("SUCCESS");
    assertThat(check("promtool test rules FILE", upliftCases)).contains("SUCCESS");
  }

  @Test
  void everyPanelHasValidQueries() throws Exception {
    List<String> queries = Monitoring.panelQueries();
    var rules =
        queries.stream()
            .map(query -> Map.of("record", "query" + queries.indexOf(query), "expr", query))
            .toList();
    Path file = folder.resolve("panels.json");
    new ObjectMapper()
        .writeValue(
            file.toFile(), Map.of("groups", List.of(Map.of("name", "all", "rules", rules))));
    assertThat(check("promtool check rules FILE", file)).contains(queries.size() + " rules found");
  }

  @Test
  void composePublishesOnLoopbackOnlyAndHasNoDefaultToken() throws IOException {
    JsonNode services = Monitoring.read("docker-compose.yml").get("services");
    assertThat(services.findValues("ports").stream().flatMap(JsonNode::valueStream))
        .isNotEmpty()
        .allMatch(port -> port.asText().startsWith("127.0.0.1:"));
    assertThat(services.findValuesAsText("FLOORLINE_TOKEN"))
        .containsExactly("${FLOORLINE_TOKEN:-}");
  }

  @Test
  void composeCreatesTheConfigsTopicsAndHasEveryServiceThatIsScraped() throws IOException {
    JsonNode services = Monitoring.read("docker-compose.yml").get("services");
    assertThat(services.get("topics").get("command").toString())
        .contains(Config.load(Path.of("deploy/floorline.yaml")).kafka().topics().all());
    assertThat(
            Monitoring.read("deploy/prometheus/prometheus.yml").findValues("targets").stream()
                .flatMap(JsonNode::valueStream))
        .hasSize(4)
        .allMatch(target -> services.has(target.asText().replaceAll(":.*", "")));
  }

  @Test
  void theConfigMayPostNoFloorAndHasTheControlGroupThatItsPauseNeeds() {
    Config config = Config.load(Path.of("deploy/floorline.yaml"));
    assertThat(config.prices().min()).isZero();
    assertThat(config.quoter().holdout().share()).isPositive();
    assertThat(config.quoter().holdout().isByImpression()).isTrue();
  }

  @Test
  void theOperatorRestartsAJobThatFailedAtItsStart() throws IOException {
    JsonNode settings =
        Monitoring.read("deploy/kubernetes/job.yaml").at("/spec/flinkConfiguration");
    assertThat(settings.path("kubernetes.operator.job.restart.failed").asText()).isEqualTo("true");
  }

  @Test
  void serveOutlivesItsEndpointAndStillHasTimeToStop() throws IOException {
    JsonNode pod = Monitoring.read("deploy/kubernetes/serve.yaml").at("/spec/template/spec");
    JsonNode hook = pod.at("/containers/0/lifecycle/preStop/exec/command");
    assertThat(hook.path(0).asText()).isEqualTo("sleep");
    assertThat(hook.path(1).asInt())
        .isBetween(5, pod.path("terminationGracePeriodSeconds").asInt() - 15);
  }

  @Test
  void composeAndTheManualGiveLogSegmentsThatConfluentCloudAllows() throws IOException {
    for (String file : List.of("docker-compose.yml", "docs/operations.md")) {
      assertThat(
              Pattern.compile("segment\\.bytes=(\\d+)")
                  .matcher(Files.readString(Path.of(file)))
                  .results())
          .isNotEmpty()
          .allMatch(size -> Long.parseLong(size.group(1)) >= ManagedTopicPolicy.MIN_SEGMENT_BYTES);
    }
  }

  @Test
  void gitSetToCrlfChangesNoScriptAndNoFixture() throws Exception {
    List<String> files =
        List.of(
            ".gitattributes",
            "floorline",
            "deploy/submit-job",
            "examples/prebid/before.jsonl.gz",
            "src/test/resources/cases/athena-struct.csv",
            "src/test/resources/cases/bids-json-cell.csv",
            "src/test/resources/formats/savepoint-v3-native/2131cb13-9c52-44e1-8e80-a44c0b96a1ac");
    for (String file : files) {
      Files.createDirectories(folder.resolve(file).getParent());
      Files.copy(Path.of(file), folder.resolve(file));
    }
    check("git init FILE", folder);
    check("git -c core.autocrlf=true add -f " + String.join(" ", files), folder);
    check("git -c core.autocrlf=true checkout-index -a --prefix=checkout/", folder);

    for (String file : files) {
      assertThat(folder.resolve("checkout").resolve(file)).hasSameBinaryContentAs(Path.of(file));
    }
  }

  @Test
  void theImageAndTheFlinkDeploymentFitThisBuild() throws IOException {
    String flink = EnvironmentInformation.getVersion();
    JsonNode spec = Monitoring.read("deploy/kubernetes/job.yaml").get("spec");
    assertThat(Files.readString(Path.of("deploy/Dockerfile")))
        .contains(
            "FROM flink:" + flink + "-", spec.at("/job/jarURI").asText().replace("local://", ""));
    assertThat(spec.get("flinkVersion").asText())
        .isEqualTo(flink.replaceAll("(\\d+)\\.(\\d+).*", "v$1_$2"));
    assertThat(spec.findValuesAsText("value")).contains("flink-s3-fs-presto-" + flink + ".jar");
    assertThat(spec.at("/job/entryClass").asText()).isEqualTo(ClusterMain.class.getName());
    assertThat(spec.get("flinkConfiguration")).allMatch(JsonNode::isTextual);
  }
}
