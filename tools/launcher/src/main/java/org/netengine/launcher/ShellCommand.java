package org.netengine.launcher;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.netengine.launcher.console.ConsoleClient;
import org.netengine.launcher.console.Script;
import org.netengine.launcher.engine.LaunchException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "shell",
    description = "Opens the console of a running engine, or runs one command there.")
final class ShellCommand implements Callable<Integer> {
  @Mixin StateOption state;

  @Parameters(
      paramLabel = "COMMAND",
      description =
          "A command with its arguments, such as netide:listModules. Without one and without a terminal, commands come from standard input.")
  List<String> words = new ArrayList<>();

  @Override
  public Integer call() throws IOException, InterruptedException, LaunchException {
    try (ConsoleClient console = ConsoleClient.connect(state.folder().awaitConsole())) {
      if (!words.isEmpty()) {
        return console.execute(Script.of(words));
      }
      return hasTerminal() ? console.interact() : console.execute(Script.read(System.in));
    }
  }

  /** Later JDKs have a console even without a terminal, unless they are told to use the old one. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean hasTerminal() {
    System.setProperty("jdk.console", "java.base");
    return System.console() != null;
  }
}
