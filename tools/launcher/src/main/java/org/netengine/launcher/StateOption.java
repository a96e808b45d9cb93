package org.netengine.launcher;

import java.nio.file.Path;
import org.netengine.launcher.engine.StateFolder;
import picocli.CommandLine.Option;

/** The option that names an engine. */
final class StateOption {
  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "The folder for everything that the engine writes (default: ./state).")
  Path path = Path.of("state");

  StateFolder folder() {
    return new StateFolder(path);
  }
}
