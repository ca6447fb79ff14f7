package dev.floorline.backtest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.batch.BatchEnvironment;
import dev.floorline.config.Config;
import java.io.IOException;
import java.util.Map;
import java.util.OptionalInt;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.Test;

class BacktestEnvironmentTest {
  @Test
  void aLocalRunLeavesTheLiveJobsAddressesAndPortsAlone() throws IOException {
    Config config =
        Config.parse(
            """
            policy: {name: psgd}
            features: {dimension: 1}
            flink:
              rest.bind-address: 127.0.0.2
              rest.port: 18081
              taskmanager.bind-host: 127.0.0.2
              metrics.reporter.prom.port: 19249
              taskmanager.numberOfTaskSlots: 3
            """);
    try (BatchEnvironment flink = new BatchEnvironment()) {
      Map<String, String> settings =
          ((Configuration) flink.environment(config, OptionalInt.empty()).getConfiguration())
              .toMap();
      assertThat(settings)
          .containsEntry("rest.bind-address", "127.0.0.1")
          .containsEntry("taskmanager.bind-host", "127.0.0.1")
          .containsEntry("taskmanager.numberOfTaskSlots", "3")
          .doesNotContainKeys("rest.port", "metrics.reporter.prom.port");
    }
  }
}
