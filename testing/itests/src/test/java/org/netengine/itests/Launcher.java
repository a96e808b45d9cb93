package org.netengine.itests;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The {@code netengine} command of a distribution, called from a folder. */
public record Launcher(Path distribution, Path folder) {
  /** The distribution that the build made. */
  public static Launcher in(Path folder) {
    return new Launcher(Checkout.DISTRIBUTION, folder);
  }

  public ProcessBuilder command(List<String> arguments) {
    ProcessBuilder command = new ProcessBuilder(distribution.resolve("bin/netengine").toString());
    command.command().addAll(arguments);
    return command.directory(folder.toFile());
  }

  public Outcome call(String... arguments) throws IOException, InterruptedException {
    return Child.run(command(List.of(arguments)), "");
  }
}
