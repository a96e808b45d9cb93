package org.netengine.loader;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.netengine.netip.CoreAddress;

/**
 * How each kind of file is run. A specification adds no argument: one could name a file outside the
 * module folder.
 */
public final class CommandLines {
  private final List<String> engine;

  public CommandLines(String host, int portOffset) {
    engine =
        List.of(
            "--host",
            CoreAddress.withOffset(host, portOffset).host(),
            "--port-offset",
            Integer.toString(portOffset));
  }

  List<String> of(String name, Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException(file + ": no such file");
    }
    List<String> command = new ArrayList<>();
    if (file.toString().endsWith(".py")) {
      if ((name + file).contains(",") || file.toString().contains("=")) {
        throw new IOException(
            "Ryu takes ',' and '=' for separators, so " + name + " cannot start from " + file);
      }
      String home = System.getProperty("netengine.home");
      command.addAll(
          home == null ? List.of("netengine-ryu") : List.of(home + "/bin/netengine", "ryu"));
      command.addAll(engine);
      command.addAll(List.of("--", name + "=" + file));
      return command;
    }
    if (file.toString().endsWith(".jar")) {
      command.addAll(List.of(System.getProperty("java.home") + "/bin/java", "-jar"));
    } else if (!Files.isExecutable(file)) {
      throw new IOException(file + " is no .py or .jar file, and is not executable");
    }
    command.addAll(List.of(file.toString(), "--name", name));
    command.addAll(engine);
    return command;
  }
}
