package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.api.paths.RuleException;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.paths.RuleText;
import org.netengine.api.topology.TopologyService;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "addRule",
    description = "Adds an end-to-end rule, or replaces the one of that name.")
public final class AddRule extends NetIdeCommand {
  @Argument(name = "name", description = "The rule's name", required = true)
  String name = "";

  @Option(name = "--from", description = "Hosts or edge ports, such as h1,s2/3", required = true)
  String from = "";

  @Option(name = "--to", description = "Hosts or edge ports, or drop", required = true)
  String to = "";

  @Option(name = "--match", description = "As for ovs-ofctl, such as tcp,tp_dst=80")
  @Nullable String match;

  @Option(name = "--priority", description = "From 0 to 65535; 100 by default")
  @Nullable String priority;

  @Option(name = "--rewrite", description = "As for ovs-ofctl, such as mod_nw_dst:10.0.0.2")
  @Nullable String rewrite;

  @Option(name = "--path", description = "Every switch to pass, such as s1,s5,s2")
  @Nullable String path;

  @Option(
      name = "--via",
      description =
          "The instances of one waypoint: switches, or middleboxes such as ids1,s2/3..s2/4. Repeat it for the next",
      multiValued = true)
  List<String> via = List.of();

  @Option(name = "--queue", description = "The queue to use on every port")
  @Nullable String queue;

  @Option(name = "--owner", description = "The application that it belongs to; operator by default")
  @Nullable String owner;

  @Option(name = "--importance", description = "required, the default, or optional")
  @Nullable String importance;

  @Option(
      name = "--rate",
      description = "The bits a second to expect from each input, such as 200M")
  @Nullable String rate;

  @Option(name = "--count", description = "Counts its packets")
  boolean count;

  @Option(name = "--note", description = "KEY=VALUE, to keep with it", multiValued = true)
  List<String> notes = List.of();

  @Reference EndToEndRules rules;
  @Reference TopologyService topology;

  @Override
  void run(PrintStream out) throws CommandException {
    try {
      RuleStatus status = rules.add(RuleText.parse(words(), topology.current()));
      RuleReport.describe(status, topology.current()).forEach(out::println);
    } catch (RuleException e) {
      throw new CommandException("the rule is refused: " + e.getMessage(), e);
    }
  }

  private Map<String, String> words() {
    Map<String, String> words = new HashMap<>(Map.of("name", name, "from", from, "to", to));
    BiConsumer<String, @Nullable String> put =
        (key, value) -> words.compute(key, (unused, old) -> value);
    put.accept("match", match);
    put.accept("priority", priority);
    put.accept("rewrite", rewrite);
    put.accept("path", path);
    put.accept("via", String.join(";", via));
    put.accept("queue", queue);
    put.accept("owner", owner);
    put.accept("importance", importance);
    put.accept("rate", rate);
    put.accept("count", Boolean.toString(count));
    for (String note : notes) {
      String[] parts = note.split("=", 2);
      words.put(RuleText.NOTE + parts[0], parts.length == 2 ? parts[1] : "");
    }
    return words;
  }
}
