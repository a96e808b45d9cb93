package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.FlowDatabase;
import org.netengine.api.flows.Violation;
import org.netengine.api.topology.Topology;
import org.netengine.flow.action.Port;
import org.netengine.management.text.Text;

/** Flows and findings as the console shows them, with the names of one topology. */
final class FlowText {
  private static final int VIOLATIONS_SHOWN = 5;

  private final Topology topology;

  FlowText(Topology topology) {
    this.topology = topology;
  }

  void print(FlowDatabase.Listing listing, PrintStream out, String whenEmpty) {
    Table table = new Table("In", "Packets", "Path", "Fate", "Rewrite", "Owners");
    for (Flow flow : listing.flows()) {
      table.add(
          topology.name(flow.in()),
          flow.packets(),
          path(flow),
          fate(flow),
          flow.rewrite().isEmpty() ? "-" : flow.rewrite(),
          Text.list(flow.owners()));
    }
    table.print(out, whenEmpty);
    if (listing.total() > listing.flows().size()) {
      out.printf("%d of %d flows; --limit shows more.%n", listing.flows().size(), listing.total());
    }
    if (!listing.cutShort().isEmpty()) {
      out.println(
          "Some flows are missing, as too many start at "
              + Text.list(listing.cutShort().stream().map(topology::name).toList())
              + ".");
    }
  }

  /** Such as {@code 1:s2:3 > 1:s1:2}, with the port before and after each switch. */
  private String path(Flow flow) {
    return flow.path().stream()
        .map(
            hop ->
                Port.name(hop.in().port())
                    + ":"
                    + topology.name(hop.in().datapath())
                    + hop.out().map(out -> ":" + Port.name(out.port())).orElse(""))
        .collect(Collectors.joining(" > "));
  }

  private String fate(Flow flow) {
    if (flow.fate() == Fate.PENDING) {
      return "pending on " + Text.list(flow.awaited());
    }
    String fate =
        Text.keyword(flow.fate()) + flow.out().map(it -> " to " + topology.name(it)).orElse("");
    return flow.awaited().isEmpty() ? fate : fate + ", pending on " + Text.list(flow.awaited());
  }

  List<String> lines(Finding finding) {
    List<String> lines = new ArrayList<>();
    lines.add("%-9s %s".formatted(outcome(finding), finding.invariant()));
    finding.obstacle().ifPresent(cause -> lines.add("  " + cause));
    finding.violations().stream().limit(VIOLATIONS_SHOWN).forEach(it -> describe(it, lines));
    int hidden = finding.violations().size() - VIOLATIONS_SHOWN;
    if (hidden > 0) {
      lines.add("  and " + (finding.more() ? "at least " : "") + hidden + " more");
    }
    return lines.stream().map(Text::printable).toList();
  }

  private static String outcome(Finding finding) {
    if (finding.violations().stream().anyMatch(Violation::certain)) {
      return "BROKEN";
    } else if (finding.obstacle().isPresent()) {
      return "UNCHECKED";
    }
    return finding.violations().isEmpty() ? "holds" : "at risk";
  }

  private void describe(Violation violation, List<String> lines) {
    Flow flow = violation.flow();
    lines.add("  packet  " + flow.sample());
    lines.add("    path  " + path(flow) + ", " + fate(flow));
    lines.add("   blame  " + blame(flow));
  }

  /** Each module, with the switches on which its rules take the packet. */
  private String blame(Flow flow) {
    StringJoiner blame = new StringJoiner("; ").setEmptyValue("no module has a rule for it");
    for (String module : flow.owners()) {
      List<String> switches =
          flow.path().stream()
              .filter(hop -> hop.modules().contains(module))
              .map(hop -> topology.name(hop.in().datapath()))
              .distinct()
              .toList();
      blame.add(module + " on " + Text.list(switches));
    }
    return blame.toString();
  }
}
