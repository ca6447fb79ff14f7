package dev.floorline.job;

import dev.floorline.config.BadInputException;
import dev.floorline.config.KafkaConfig;
import dev.floorline.config.KafkaVariables;
import dev.floorline.job.failure.Failures;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigData;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.provider.ConfigProvider;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.security.JaasContext;

/**
 * Resolves {@link KafkaConfig#jobProperties} in the JobManager or TaskManager that makes a Kafka
 * client. Its parameters are the client's properties as the config writes them. Kafka loads it by
 * the name that job graphs hold, through the thread's context class loader.
 */
public final class EnvironmentConfigProvider implements ConfigProvider {
  private Map<String, String> resolved = Map.of();

  @Override
  public void configure(Map<String, ?> written) {
    Map<String, String> expanded = new HashMap<>();
    try {
      written.forEach(
          (key, value) -> expanded.put(key, KafkaVariables.expand(key, value.toString())));
    } catch (BadInputException e) {
      throw endOfJob(e.getMessage() + ". Set it for every JobManager and TaskManager");
    }
    // This applies the config providers that the user's properties name.
    resolved = new AbstractConfig(new ConfigDef(), expanded, false).originalsStrings();
    checkJaasConfig();
  }

  /**
   * Kafka's JAAS parser quotes its input when it fails, and Flink would show and store that
   * message. So the entry is parsed here first.
   */
  private void checkJaasConfig() {
    String entry = resolved.get(SaslConfigs.SASL_JAAS_CONFIG);
    String protocol = resolved.getOrDefault(CommonClientConfigs.SECURITY_PROTOCOL_CONFIG, "");
    if (entry == null || !protocol.toUpperCase(Locale.ROOT).contains("SASL")) {
      return;
    }
    try {
      JaasContext.loadClientContext(Map.of(SaslConfigs.SASL_JAAS_CONFIG, new Password(entry)));
    } catch (IllegalArgumentException e) {
      throw endOfJob(
          "kafka.properties.sasl.jaas.config is not a valid JAAS entry once its variables are filled in. Check their values on every JobManager and TaskManager");
    }
  }

  /** A process's environment does not change, so restarting the job would not help. */
  private static RuntimeException endOfJob(String message) {
    return Failures.unrecoverable(new BadInputException(message));
  }

  @Override
  public ConfigData get(String path) {
    return new ConfigData(resolved);
  }

  @Override
  public ConfigData get(String path, Set<String> keys) {
    Map<String, String> values = new HashMap<>(resolved);
    values.keySet().retainAll(keys);
    return new ConfigData(values);
  }

  @Override
  public void close() {}
}
