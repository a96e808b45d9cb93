package org.netengine.management.shell;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.paths.RuleText;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.management.text.Text;

/** An end-to-end rule's status, as the console shows it. */
final class RuleReport {
  private RuleReport() {}

  static List<String> describe(RuleStatus status, Topology topology) {
    Map<String, String> words = RuleText.format(status.rule());
    List<String> lines = new ArrayList<>();
    lines.add(words.remove("name") + ": " + Text.keyword(status.state()));
    words
        .entrySet()
        .removeAll(Map.of("rate", "0", "count", "false", "importance", "required").entrySet());
    lines.add(
        words.entrySet().stream()
            .map(word -> word.getKey() + " " + word.getValue())
            .collect(Collectors.joining("  ", "  ", "")));
    for (List<SwitchPort> path : status.paths()) {
      lines.add(
          path.stream().map(topology::name).collect(Collectors.joining(" > ", "  takes ", "")));
    }
    if (!status.yieldsTo().isEmpty()) {
      lines.add("  yields to " + Text.list(status.yieldsTo()));
    }
    if (!status.mergedWith().isEmpty()) {
      lines.add("  merged with " + Text.list(status.mergedWith()));
    }
    status
        .count()
        .ifPresent(
            count ->
                lines.add(
                    "  %d packets, %d bytes, counted at %s"
                        .formatted(
                            count.packets(),
                            count.bytes(),
                            Text.list(count.switches().stream().map(topology::name).toList()))));
    status.problems().forEach(problem -> lines.add("  but " + problem));
    return lines.stream().map(Text::printable).toList();
  }
}
