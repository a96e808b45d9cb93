package org.netengine.apps;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.firewall.Firewall;
import org.netengine.apps.learning.LearningSwitch;
import org.netengine.netip.CoreAddress;

/** Runs a built-in module in a JVM of its own, until that is stopped. */
public final class Main {
  private static final String USAGE =
      """
      usage: java -jar apps.jar [OPTION]... learning-switch
             java -jar apps.jar [OPTION]... firewall FILE
        --name NAME      the module's id in the specification (LearningSwitch or Firewall)
        --host HOST      the engine's address (127.0.0.1)
        --port-offset N  the engine's port offset (0)""";

  private static final Set<String> OPTIONS = Set.of("--name", "--host", "--port-offset");

  private Main() {}

  public static void main(String[] arguments) {
    if (List.of(arguments).contains("--help")) {
      System.out.println(USAGE);
      return;
    }
    try {
      start(List.of(arguments));
    } catch (IOException | IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  static RunningApp start(List<String> arguments) throws IOException {
    Map<String, String> options = new HashMap<>();
    List<String> command = new ArrayList<>();
    for (Iterator<String> rest = arguments.iterator(); rest.hasNext(); ) {
      String word = rest.next();
      if (OPTIONS.contains(word) && rest.hasNext()) {
        options.put(word, rest.next());
      } else {
        command.add(word);
      }
    }
    String offset = options.getOrDefault("--port-offset", "0");
    if (!offset.matches("-?\\d{1,5}")) {
      throw new IllegalArgumentException("--port-offset takes a number, not '" + offset + "'");
    }
    CoreAddress core =
        CoreAddress.withOffset(
            options.getOrDefault("--host", "127.0.0.1"), Integer.parseInt(offset));
    if (command.equals(List.of("learning-switch"))) {
      return RunningApp.start(
          core, options.getOrDefault("--name", "LearningSwitch"), new LearningSwitch());
    }
    if (command.size() == 2 && command.get(0).equals("firewall")) {
      return RunningApp.start(
          core, options.getOrDefault("--name", "Firewall"), Firewall.load(Path.of(command.get(1))));
    }
    throw new IllegalArgumentException(USAGE);
  }
}
