package org.netengine.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.netengine.api.hive.HiveStatus;
import org.netengine.api.routing.PendingRequest;
import org.netengine.flow.openflow.Kind;
import org.netengine.management.json.EngineJson;
import org.netengine.management.json.HiveJson;
import org.netengine.management.json.Json;
import org.netengine.netip.DatapathId;

/**
 * Collects the names that scripts and dashboards depend on, each as a line that starts with its
 * kind.
 */
final class PublicNames {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String PACKET =
      "in_port=1,tcp,dl_src=02:00:00:00:00:01,dl_dst=02:00:00:00:00:02,tp_dst=8080";
  private static final List<String> ROUTES =
      List.of(
          "/health",
          "/api/switches",
          "/api/modules",
          "/api/incidents",
          "/api/composition",
          "/api/conflicts",
          "/api/topology",
          "/api/invariants",
          "/api/hive",
          "/api/flows?query=tcp_dst+%3D+443&limit=50",
          "/api/trace?switch=1&packet=" + PACKET);
  private static final List<String> JSON_COMMANDS =
      List.of("listFlowMods", "listRules", "listEngines");

  /** The keys of these objects are data. */
  private static final Set<String> MAPS = Set.of("/api/incidents", "caused", "senders");

  /** The other options of {@code netengine ryu} are those of the installed os-ken. */
  private static final String RYU_OPTIONS = "--(engines|host|port-offset|user-flags|wsapi-\\w+)";

  private final SortedSet<String> names = new TreeSet<>();

  SortedSet<String> all() {
    return names;
  }

  private static List<String> find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(it -> it.group(1)).toList();
  }

  void addLauncher(Launcher launcher) throws IOException, InterruptedException {
    String option = "(?<=\\s)(--?[a-zA-Z][\\w-]*)";
    String help = launcher.call("--help").successfulOut();
    find(option, help).forEach(flag -> names.add("launcher " + flag));
    for (String command : find("(?m)^  ([a-z]+) ", help)) {
      names.add("launcher " + command);
      String usage = launcher.call(command, "--help").successfulOut();
      find("(?m)^ +(-.*?)(?:  |$)", usage).stream()
          .flatMap(line -> find(option, " " + line).stream())
          .filter(flag -> !command.equals("ryu") || flag.matches(RYU_OPTIONS))
          .forEach(flag -> names.add("launcher " + command + " " + flag));
    }
    String settings = Files.readString(launcher.distribution().resolve("etc/org.netengine.cfg"));
    find("(?m)^(\\w+) *=", settings).forEach(key -> names.add("setting " + key));
  }

  void addConsole(RunningEngine engine) throws IOException, InterruptedException {
    List<String> commands = find("\\| (netide:\\w+)", engine.shell("help netide").successfulOut());
    String script = commands.stream().map(it -> it + " --help").collect(Collectors.joining("; "));
    String command = "";
    for (String line : engine.shell(script).successfulOut().lines().toList()) {
      if (line.matches(" +netide:\\w+")) {
        command = "console " + line.strip();
        names.add(command);
      } else if (line.matches(" {8}-.*")) {
        for (String option : line.strip().split(", ")) {
          names.add(command + " " + option);
        }
      }
    }
  }

  /** What these documents hold depends on the engine's state, which a {@link ReleaseLab} gives. */
  void addDocuments(RunningEngine engine) throws IOException, InterruptedException {
    // It is also an incident, without which the metrics have no such series.
    ask(engine, "wrong", Map.of());
    for (String route : ROUTES) {
      String path = URI.create(route).getPath();
      names.add("route " + path);
      if (!MAPS.contains(path)) {
        addFields("json " + path + " ", JSON.readTree(get(engine, route)));
      }
    }
    assertThat(get(engine, "/")).contains("<html");
    assertThat(JSON.readTree(get(engine, "/api/incidents")).isObject()).isTrue();
    names.addAll(List.of("route /", "route /metrics"));
    for (String command : JSON_COMMANDS) {
      String document = engine.shell("netide:" + command, "--json").successfulOut();
      addFields("json netide:" + command + " ", JSON.readTree(document));
    }
    for (String line : get(engine, "/metrics").lines().toList()) {
      if (line.startsWith("# TYPE ")) {
        names.add("metric " + line.substring("# TYPE ".length()));
      } else if (!line.startsWith("#")) {
        String series = line.split("[{ ]", 2)[0];
        find("[{,](\\w+)=\"", line).forEach(it -> names.add("label " + series + " " + it));
      }
    }
  }

  /** These show only while a switch is slow to answer, or a hive application is centralised. */
  void addRareDocuments() throws IOException {
    PendingRequest request =
        new PendingRequest(new DatapathId(1), "A", Kind.BARRIER_REQUEST, 1, 2, Duration.ZERO);
    addFields("json netide:listRoutingRequests ", EngineJson.requests(List.of(request)));
    HiveStatus hive =
        new HiveStatus(
            "A",
            "a",
            List.of(),
            List.of(new HiveStatus.Traffic("a", "b", 1, 1)),
            List.of(),
            List.of(),
            Optional.of(new HiveStatus.Bottleneck("h", "c", "b", "a", 1)));
    addFields("json /api/hive ", JSON.readTree(Json.write(HiveJson.hives(List.of(hive)))));
  }

  /** Moves switch 1, which listens at {@code via}, to the engine {@code b}. */
  void addManagement(RunningEngine engine, String via) throws IOException {
    Map<String, String> key =
        Map.of("pid", "eu.netide.core.caos", "key", "compositionSpecification");
    ask(engine, "ping", Map.of());
    String xml = ask(engine, "get-configvalue", key).get("value").asText();
    ask(engine, "add-rule", Map.of("name", "more", "from", "web", "to", "client", "match", "udp"));
    ask(engine, "list-rules", Map.of());
    ask(engine, "remove-rule", Map.of("name", "more"));
    ask(engine, "list-engines", Map.of());
    ask(engine, "migrate", Map.of("switch", "1", "engine", "b", "via", via));
    ask(
        engine,
        "set-configvalue",
        Map.of("pid", key.get("pid"), "key", key.get("key"), "value", xml));
  }

  private JsonNode ask(RunningEngine engine, String command, Map<String, String> parameters)
      throws IOException {
    JsonNode reply = engine.manage(command, parameters);
    String answer = reply.get("command").asText();
    assertThat(answer.equals("error-result")).as("%s", reply).isEqualTo(command.equals("wrong"));
    names.add("management " + answer);
    addFields("management " + answer + " ", reply.get("parameters"));
    return reply.get("parameters");
  }

  /**
   * No test can provoke every kind of incident, so they are looked up in the sources. A kind is a
   * constant of {@code Incident}, or a text that the given expression finds.
   */
  void addIncidents(Path checkout, String regex) throws IOException {
    Files.walkFileTree(
        checkout,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes unused) {
            // Other tests write and delete there meanwhile.
            boolean skip =
                folder.endsWith("src/test")
                    || folder.endsWith(".git")
                    || (folder.endsWith("target")
                        && Files.exists(folder.resolveSibling("pom.xml")));
            return skip ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes unused)
              throws IOException {
            if (file.toString().endsWith(".java")) {
              String source = Files.readString(file);
              Stream.concat(
                      find(regex, source).stream(), find("Incident\\.([A-Z_]+)", source).stream())
                  .forEach(kind -> names.add("incident " + kind.toLowerCase(Locale.ROOT)));
            }
            return FileVisitResult.CONTINUE;
          }
        });
  }

  private static String get(RunningEngine engine, String route) throws IOException {
    try (InputStream in =
        URI.create("http://127.0.0.1:" + engine.webPort() + route).toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private void addFields(String path, JsonNode node) {
    if (node.isArray()) {
      node.forEach(element -> addFields(path + "[]", element));
    }
    for (Map.Entry<String, JsonNode> field : node.properties()) {
      String child = path + "." + field.getKey();
      names.add(child);
      if (!MAPS.contains(field.getKey())) {
        addFields(child, field.getValue());
      }
    }
  }
}
