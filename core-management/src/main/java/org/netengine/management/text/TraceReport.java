package org.netengine.management.text;

import java.util.ArrayList;
import java.util.List;
import org.netengine.api.composition.Explanation;
import org.netengine.api.composition.Verdict;
import org.netengine.api.topology.Topology;
import org.netengine.management.trace.NetworkTrace;

/** A packet's journey as lines of text. */
public final class TraceReport {
  private final Topology topology;
  private final List<String> lines = new ArrayList<>();

  private TraceReport(Topology topology) {
    this.topology = topology;
  }

  public static List<String> lines(NetworkTrace journey, Topology topology) {
    TraceReport report = new TraceReport(topology);
    journey.hops().forEach(report::hop);
    return report.lines.stream().map(Text::printable).toList();
  }

  private void hop(NetworkTrace.Hop hop) {
    Explanation why = hop.explanation();
    if (!lines.isEmpty()) {
      lines.add("");
    }
    lines.add(
        "Switch "
            + topology.name(hop.datapath())
            + (why.direct() ? " (direct mode): " : ": ")
            + hop.packet());
    why.findings().forEach(finding -> lines.add("  " + describe(finding)));
    String proviso =
        why.awaited().isEmpty() ? "" : ", with no answer from " + Text.list(why.awaited());
    lines.add("  Result" + proviso + ": " + result(why.result()));
    if (!why.direct()) {
      lines.add("  " + rule(why));
    }
    hop.exits()
        .forEach(exit -> lines.add("  Out of " + topology.name(exit.from()) + describe(exit)));
  }

  private static String describe(Explanation.Finding finding) {
    if (finding instanceof Explanation.Excluded excluded) {
      return excluded.module() + ": its conditions exclude every packet on this switch";
    } else if (finding instanceof Explanation.Tested test) {
      return test.module().orElse("Branch")
          + ": the condition "
          + ConditionText.of(test.condition())
          + (test.holds() ? " holds" : " does not hold");
    } else if (finding instanceof Explanation.LookedUp search) {
      return search.module()
          + ": table "
          + search.table()
          + search
              .rule()
              .map(
                  rule ->
                      ", priority %d, %s -> %s"
                          .formatted(rule.priority(), rule.match(), rule.instructions()))
              .orElse(" has no rule for it");
    } else if (finding instanceof Explanation.Decided decided) {
      return decided.module() + ": " + describe(decided);
    }
    return "Conflict: " + ConflictText.of(((Explanation.Settled) finding).conflict());
  }

  private static String describe(Explanation.Decided decided) {
    String verdict = decided.verdict().describe();
    return switch (decided.basis()) {
      case TABLES -> "verdict " + verdict;
      case SILENCE -> "verdict " + verdict + ", as it said nothing about this flow";
      case ASSUMPTION -> "would be asked; with no answer its verdict is " + verdict;
      case FAILURE -> "would be asked and cannot answer, so the packet is dropped";
    };
  }

  private static String result(Verdict verdict) {
    if (verdict instanceof Verdict.Abstain) {
      return "drop, as every module abstains";
    }
    boolean goesNowhere = verdict instanceof Verdict.Forward forward && !forward.hasOutputs();
    return goesNowhere
        ? "drop, as no module gives an output"
        : verdict.describe()
            + (verdict.modules().isEmpty()
                ? ", as nobody wins"
                : ", by " + Text.list(verdict.modules()));
  }

  private static String rule(Explanation why) {
    return why.rule()
        .map(
            rule ->
                (why.installed() ? "Rule in the switch: " : "Rule that would follow: ")
                    + rule.match()
                    + " -> "
                    + rule.actions())
        .orElse(
            why.awaited().isEmpty()
                ? "No rule follows: the core handles each such packet"
                : "The rule depends on the answer");
  }

  private String describe(NetworkTrace.Exit exit) {
    String next = exit.to().map(port -> " to " + topology.name(port)).orElse("");
    return switch (exit.fate()) {
      case LEAVES_THE_NETWORK ->
          topology.hosts().stream()
              .filter(host -> host.port().equals(exit.from()))
              .findFirst()
              .map(host -> " to " + host.name())
              .orElse("");
      case FOLLOWED -> next;
      case REPEATS -> next + ", where the same frame came in before";
      case PORT_DOWN -> ", which is down or missing";
      case NEXT_SWITCH_ABSENT -> next + ", which is not connected";
      case UNCERTAIN -> next + ", unless the answer changes that";
      case TOO_FAR -> next + ", not followed past " + NetworkTrace.MAX_HOPS + " hops";
    };
  }
}
