package org.netengine.launcher;

import java.io.IOException;
import org.netengine.api.spec.SpecificationException;
import org.netengine.launcher.engine.LaunchException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. */
@Command(
    name = "netengine",
    description = "Runs SDN applications of different controllers together on one network.",
    mixinStandardHelpOptions = true,
    versionProvider = NetEngine.Release.class,
    scope = CommandLine.ScopeType.INHERIT,
    subcommands = {
      DemoCommand.class,
      RunCommand.class,
      CheckCommand.class,
      LabelsCommand.class,
      ShellCommand.class,
      WatchCommand.class,
      KeygenCommand.class,
      RyuCommand.class,
      FloodlightCommand.class,
    })
public final class NetEngine {
  private NetEngine() {}

  public static void main(String[] args) {
    CommandLine commandLine =
        new CommandLine(new NetEngine())
            .setExpandAtFiles(false)
            .setExecutionExceptionHandler((failure, command, parsed) -> explain(failure));
    // What follows the name of a console command is that command's own.
    commandLine.getSubcommands().values().stream()
        .filter(subcommand -> subcommand.getCommand() instanceof ShellCommand)
        .forEach(shell -> shell.setStopAtPositional(true));
    System.exit(commandLine.execute(args));
  }

  /** Prints a failure that the user can mend. Any other keeps its stack trace. */
  private static int explain(Exception failure) throws Exception {
    if (failure instanceof SpecificationException) {
      System.err.println(failure.getMessage());
    } else if (failure instanceof LaunchException) {
      System.err.println("netengine: " + failure.getMessage());
    } else if (failure instanceof IOException io) {
      System.err.println("netengine: " + FileErrors.describe(io));
    } else {
      throw failure;
    }
    return 1;
  }

  static final class Release implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"NetEngine " + NetEngine.class.getPackage().getImplementationVersion()};
    }
  }
}
