package org.netengine.caos.targets.flat;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.netengine.caos.link.CoreRules;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.targets.AuditSchedule;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Version;

/** One comparison of a switch's rules with the composed rules that it should hold. */
final class FlatAudit {
  private final SwitchChannel channel;
  private final RuleInstaller installer;
  private final CounterReader counters;
  private final Collection<SwitchRule> proactive;

  /** Rules that are sent after the request was cannot be judged by its answer. */
  private final int edition;

  private final Set<Long> leftOverBefore;
  private final Set<Long> leftOver = new HashSet<>();
  private final Set<SwitchRule> seen = new HashSet<>();
  private final List<SwitchRule> changed = new ArrayList<>();
  private final List<FlowStats> foreign = new ArrayList<>();
  private boolean hasTableMiss;

  /** {@code leftOverBefore} is the {@link #leftOver} of the audit before. */
  FlatAudit(
      SwitchChannel channel,
      RuleInstaller installer,
      CounterReader counters,
      Collection<SwitchRule> proactive,
      Set<Long> leftOverBefore) {
    this.channel = channel;
    this.installer = installer;
    this.counters = counters;
    this.proactive = proactive;
    this.leftOverBefore = leftOverBefore;
    edition = installer.nextEdition();
  }

  /** The cookies of the core's rules that it no longer wants. Their deletion may be on its way. */
  Set<Long> leftOver() {
    return leftOver;
  }

  /** Takes one rule of the switch. */
  void see(FlowStats found) {
    // No composed rule leads to a later table.
    if (found.table() != 0 && channel.version() != Version.OF_10) {
      return;
    }
    SwitchRule rule = counters.find(found.cookie());
    if (rule != null && rule.priority == found.priority()) {
      // A cached rule that is missing comes back with its next packet.
      if (!(rule instanceof CachedRule)) {
        seen.add(rule);
      }
      if (rule.edition < edition && !found.doesAs(rule.instructions)) {
        changed.add(rule);
      }
    } else if (found.isTableMiss() && found.does(FlatAudit::onlyAsks)) {
      hasTableMiss = true;
    } else if (CoreRules.isOurs(found.cookie())
        && found.cookie() != CoreRules.TABLE_MISS.cookie()) {
      leftOver.add(found.cookie());
      if (leftOverBefore.contains(found.cookie())) {
        foreign.add(found);
      }
    } else if (!found.does(FlatAudit::onlyAsks)) {
      foreign.add(found);
    }
  }

  /** A shim's controller may install such rules. They change no result. */
  private static boolean onlyAsks(Instructions instructions) {
    return instructions.nextTable() == 0
        && instructions.meter() == 0
        && instructions.actions().count() == 1
        && instructions.outputsTo(Port.CONTROLLER);
  }

  /**
   * Sends the switch the difference.
   *
   * @param whole whether all its rules were seen, so that the others are missing
   */
  void repair(boolean whole) {
    List<SwitchRule> missing =
        proactive.stream()
            .filter(rule -> whole && rule.edition < edition && !seen.contains(rule))
            .sorted(Comparator.comparingInt(rule -> -rule.priority))
            .toList();
    boolean lacksTableMiss = whole && !hasTableMiss && channel.version() != Version.OF_10;
    changed.removeIf(rule -> rule.ruleCounter.rule == null);
    // Deleting first, as OpenFlow 1.0 cannot spare a rule that has taken a foreign one's place.
    foreign.forEach(rule -> channel.send(rule.deletion()));
    changed.forEach(rule -> installer.restore(rule, false));
    missing.forEach(rule -> installer.restore(rule, true));
    if (lacksTableMiss) {
      channel.send(CoreRules.TABLE_MISS);
    }
    AuditSchedule.report(
        channel, missing.size() + (lacksTableMiss ? 1 : 0), changed.size(), foreign.size());
  }
}
