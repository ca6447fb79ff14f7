package dev.floorline.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.floorline.config.BadInputException;
import dev.floorline.job.failure.Failures;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExecutionException;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/**
 * The entry point of the job jar. In application mode it runs inside the JobManager, so it never
 * exits the JVM: a failure is thrown, and Flink shows its message.
 */
@Command(
    name = "floorline-job.jar",
    description = "Runs Floorline on a Flink cluster.",
    subcommands = {ClusterRunCommand.class, BacktestCommand.class})
public final class ClusterMain {
  @Option(names = "--help", usageHelp = true, scope = ScopeType.INHERIT, description = "Show this.")
  boolean help;

  private ClusterMain() {}

  public static void main(String[] args) throws Throwable {
    CommandLine command =
        new CommandLine(new ClusterMain())
            .setExpandAtFiles(false)
            .setOut(new PrintWriter(System.out, true, UTF_8))
            .setErr(new PrintWriter(System.err, true, UTF_8));
    try {
      command.getExecutionStrategy().execute(command.parseArgs(args));
    } catch (ParameterException e) {
      throw new BadInputException(e.getMessage() + "\n" + e.getCommandLine().getUsageMessage());
    } catch (ExecutionException e) {
      throw unwrapBadInput(e.getCause() == null ? e : e.getCause());
    }
  }

  /** Flink shows only the outermost message on its first line, and wraps what a task throws. */
  private static Throwable unwrapBadInput(Throwable failure) {
    return Failures.findCause(failure, BadInputException.class)
        .<Throwable>map(refusal -> refusal)
        .orElse(failure);
  }
}
