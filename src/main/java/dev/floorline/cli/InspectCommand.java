package dev.floorline.cli;

import dev.floorline.config.BadInputException;
import dev.floorline.config.Config;
import dev.floorline.inspect.InspectRequest;
import dev.floorline.inspect.ModelPrinter;
import dev.floorline.inspect.ModelSource;
import dev.floorline.policy.Model;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.Status;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "inspect",
    description = "Show what a segment has learned, from the models topic or a model file.")
final class InspectCommand implements Callable<Integer> {
  private static final int MAX_NAMES_LISTED = 10;

  @Spec private CommandSpec spec;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The job's config, to read its models topic.")
  private @Nullable Path configFile;

  @Option(
      names = "--models",
      paramLabel = "FILE",
      description = "A model file from a backtest, in place of the topic.")
  private @Nullable Path modelFile;

  @Option(
      names = "--segment",
      paramLabel = "NAME",
      description = "The segment to show. Without one, all are listed.")
  private @Nullable String segment;

  @Option(
      names = "--impression",
      paramLabel = "JSON",
      description = "An impression event, to show its floor and the expected revenue by floor.")
  private @Nullable String impression;

  @Option(
      names = "--top",
      paramLabel = "N",
      defaultValue = "10",
      description = "How many features to show in each table (${DEFAULT-VALUE}).")
  private int top;

  @Override
  public Integer call() throws InterruptedException {
    if (top < 0) {
      throw new BadInputException("--top is " + top + "; it must be 0 or more");
    }
    InspectRequest request = InspectRequest.of(segment, impression);
    String name = request.segment();
    ModelSource models = source();
    // A file's models are read one at a time, and only the one that was asked for is kept.
    Map<String, Long> learned = new HashMap<>();
    Map<String, Model> wanted = new HashMap<>();
    models.forEach(
        (each, model) -> {
          learned.put(each, model.learned());
          if (each.equals(name)) {
            wanted.put(each, model);
          }
        });
    models.warnings().forEach(spec.commandLine().getErr()::println);
    Optional<Impression> requestedImpression = request.impression(models.config());
    ModelPrinter printer = new ModelPrinter(models.config(), spec.commandLine().getOut());
    Model model = wanted.get(name);
    if (name == null) {
      printer.segments(learned);
    } else if (model == null) {
      throw noModel(name, learned.keySet());
    } else {
      Optional<Status> status = models.status(name);
      printer.model(name, model, status, top);
      requestedImpression.ifPresent(one -> printer.curve(model, status.orElse(Status.OK), one));
    }
    return 0;
  }

  private ModelSource source() throws InterruptedException {
    Config config = configFile == null ? null : Config.load(configFile);
    if (modelFile != null) {
      return ModelSource.ofFile(modelFile, config);
    }
    if (config == null) {
      throw new BadInputException(
          "give --config to read the models topic, or --models to read a model file");
    }
    return ModelSource.ofTopic(config);
  }

  private static BadInputException noModel(String name, Set<String> segments) {
    String some =
        segments.stream().sorted().limit(MAX_NAMES_LISTED).collect(Collectors.joining(", "));
    String others =
        segments.isEmpty()
            ? "no segment has one yet"
            : "these have one: " + some + (segments.size() > MAX_NAMES_LISTED ? ", ..." : "");
    return new BadInputException(
        ModelPrinter.printable("segment '" + name + "' has no model; " + others));
  }
}
