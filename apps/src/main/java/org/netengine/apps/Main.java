package org.netengine.apps;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.netengine.apps.api.RunningApp;
import org.netengine.netip.CoreAddress;

/** Runs a built-in module in a JVM of its own, until that is stopped. */
public final class Main {
  private static final String USAGE =
      """
      usage: java -jar apps.jar [OPTION]... MODULE
        MODULE           %s
        --name NAME      the module's id in the specification
                         (LearningSwitch, Firewall, MacLabels, Ecmp or SynRace)
        --host HOST      the engine's address (127.0.0.1)
        --port-offset N  the engine's port offset (0)
        --engines LIST   every engine of a cluster, as HOST:PORT between commas"""
          .formatted(String.join(" | ", BuiltIn.FORMS));

  private static final Set<String> OPTIONS =
      Set.of("--name", "--host", "--port-offset", "--engines");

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
    List<CoreAddress> core =
        options.containsKey("--engines")
            ? CoreAddress.parseAll(options.get("--engines"))
            : List.of(
                CoreAddress.withOffset(
                    options.getOrDefault("--host", "127.0.0.1"), Integer.parseInt(offset)));
    String rest = command.stream().skip(1).collect(Collectors.joining(" "));
    BuiltIn module =
        BuiltIn.of(command.isEmpty() ? "" : command.get(0), rest, Path::of)
            .orElseThrow(() -> new IllegalArgumentException(USAGE));
    return module.start().apply(core, options.getOrDefault("--name", module.name()));
  }
}
