package org.netengine.caos.targets.direct;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.targets.AuditSchedule;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.table.Rule;

/** One comparison of a switch's rules with the tables of the module that owns it. */
final class DirectAudit {
  private record Look(int table, int priority, long cookie) {}

  private final SwitchChannel channel;
  private final Function<FlowStats, Optional<Rule>> tracked;

  /** What the rules did when the switch was asked. Those with timeouts may go at any time. */
  private final Map<Rule, Instructions> unseen = new LinkedHashMap<>();

  private final Map<Rule, Instructions> changed = new LinkedHashMap<>();
  private final Map<ByteBuffer, Look> unknown = new LinkedHashMap<>();

  DirectAudit(
      SwitchChannel channel, List<Rule> rules, Function<FlowStats, Optional<Rule>> tracked) {
    this.channel = channel;
    this.tracked = tracked;
    rules.forEach(rule -> unseen.put(rule, rule.instructions()));
  }

  /** Takes one rule of the switch, other than those that may stay whatever the module has. */
  void see(FlowStats found, boolean mayStay) {
    Rule rule = tracked.apply(found).orElse(null);
    Instructions expected = rule == null ? null : unseen.remove(rule);
    if (rule != null && expected != null && !found.doesAs(expected)) {
      changed.put(rule, expected);
    } else if (rule == null && !mayStay) {
      unknown.put(
          ByteBuffer.wrap(found.deletion()),
          new Look(found.table(), found.priority(), found.cookie()));
    }
  }

  /**
   * Sends the switch the difference.
   *
   * @param whole whether all its rules were seen, so that the others are missing
   * @param suspects what the audit before returned
   * @return the deletions of the rules that the module lacks. It may just have deleted them, so
   *     each is sent only when the next audit agrees
   */
  @SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole message.
  Set<ByteBuffer> repair(boolean whole, Set<ByteBuffer> suspects, Consumer<List<Rule>> install) {
    // A switch may report a match in another form than it was given.
    Set<Look> ofUnseen =
        unseen.keySet().stream().map(DirectAudit::lookOf).collect(Collectors.toSet());
    List<Rule> missing =
        whole
            ? unchanged(unseen)
                .filter(rule -> rule.idleTimeout() == 0 && rule.hardTimeout() == 0)
                .collect(Collectors.toCollection(ArrayList::new))
            : new ArrayList<>();
    Set<Look> ofUnknown = new HashSet<>(unknown.values());
    missing.removeIf(rule -> ofUnknown.contains(lookOf(rule)));
    unknown.values().removeIf(ofUnseen::contains);
    List<ByteBuffer> foreign = unknown.keySet().stream().filter(suspects::contains).toList();
    foreign.forEach(deletion -> channel.send(deletion.array()));
    List<Rule> wrong = unchanged(changed).toList();
    if (!missing.isEmpty() || !wrong.isEmpty()) {
      install.accept(Stream.concat(wrong.stream(), missing.stream()).toList());
    }
    AuditSchedule.report(channel, missing.size(), wrong.size(), foreign.size());
    return unknown.keySet();
  }

  private static Look lookOf(Rule rule) {
    return new Look(rule.table(), rule.priority(), rule.cookie());
  }

  /** Those that the module has left alone since the switch was asked. */
  private static Stream<Rule> unchanged(Map<Rule, Instructions> rules) {
    return rules.keySet().stream()
        .filter(rule -> rule.isInstalled() && rule.instructions().equals(rules.get(rule)));
  }
}
