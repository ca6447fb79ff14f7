package dev.floorline.inspect;

import dev.floorline.config.Config;
import dev.floorline.policy.Model;
import dev.floorline.pricer.Status;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The models in a file or on the topic, as far as an inspection needs them.
 *
 * @param config the config to read them under
 * @param learned the number of outcomes that each segment has learned
 * @param wanted the model of the segment that was asked for, if there is one
 * @param status its status, if it came from the topic
 * @param warnings what was skipped
 */
public record LoadedModels(
    Config config,
    Map<String, Long> learned,
    @Nullable Model wanted,
    Optional<Status> status,
    List<String> warnings) {
  /** Reads a model file under {@code given}, or under the config that the file carries. */
  public static LoadedModels ofFile(Path file, @Nullable Config given, @Nullable String segment) {
    return of(ModelSource.ofFile(file, given), segment);
  }

  /** Reads the config's models topic to its end. */
  public static LoadedModels ofTopic(Config config, @Nullable String segment)
      throws InterruptedException {
    return of(ModelSource.ofTopic(config), segment);
  }

  private static LoadedModels of(ModelSource source, @Nullable String segment) {
    Map<String, Long> learned = new HashMap<>();
    Map<String, Model> wanted = new HashMap<>();
    source.forEach(
        (name, model) -> {
          learned.put(name, model.learned());
          if (name.equals(segment)) {
            wanted.put(name, model);
          }
        });
    return new LoadedModels(
        source.config(),
        learned,
        wanted.get(segment),
        Optional.ofNullable(segment).flatMap(source::status),
        source.warnings());
  }
}
