package org.netengine.caos.targets.flat;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.ComposedRule;
import org.netengine.caos.targets.InheritedRule;
import org.netengine.caos.targets.Silence;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;

/** A rule that the core has put into a switch, whose packets count for modules' rules. */
class SwitchRule {
  final Match match;
  final int priority;
  final RuleCounter ruleCounter;
  Instructions instructions;
  List<String> decidedBy;

  /** What it should do, if the switch has refused that and it sends its packets to the core. */
  @Nullable Instructions refused;

  /** The {@link RuleInstaller#edition} in which it was last sent. */
  int edition;

  private final int idleSeconds;

  SwitchRule(Match match, int priority, int idleSeconds, Effect effect) {
    this.match = match;
    this.priority = priority;
    this.idleSeconds = idleSeconds;
    instructions = effect.instructions();
    decidedBy = effect.decidedBy();
    ruleCounter = new RuleCounter(this, effect.counters());
  }

  final FlowMod command(FlowMod.Command command) {
    return new FlowMod(
        command,
        0,
        match,
        priority,
        command.deletes() ? Instructions.DROP : instructions,
        ruleCounter.cookie,
        0,
        idleSeconds,
        0,
        FlowMod.SEND_FLOW_REMOVED,
        PacketIn.NO_BUFFER,
        Port.ANY,
        Group.ANY);
  }

  /** The command that deletes it, and so names its place in the switch. */
  final byte[] place(Version version) {
    return FlowMod.deleteStrict(match, priority).encode(version, 0);
  }

  /** As the next owner of the switch is told of it. */
  final InheritedRule export(Version version) {
    List<Silence> silences = this instanceof CachedRule cached ? cached.silences : List.of();
    return new InheritedRule(
        priority,
        command(FlowMod.Command.ADD).encode(version, 0),
        place(version),
        ruleCounter.packets(),
        ruleCounter.bytes(),
        silences.stream()
            // Only the edits of OpenFlow 1.3 can be written down. Others are asked about again.
            .filter(it -> it.seen().edits().stream().noneMatch(Edit.Meter.class::isInstance))
            .map(it -> new InheritedRule.Silent(it.member().name(), it.seen()))
            .toList());
  }

  final ComposedRule describe() {
    return new ComposedRule(match, instructions.toString(), decidedBy, ruleCounter.packets());
  }
}
