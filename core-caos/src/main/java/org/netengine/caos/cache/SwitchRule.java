package org.netengine.caos.cache;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.ComposedRule;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.table.Group;

/** A rule that the core has put into a switch, whose packets count for modules' rules. */
class SwitchRule {
  final Match match;
  final int priority;
  final Tally tally;
  Instructions instructions;
  List<String> decidedBy;

  /** What it should do, if the switch has refused that and it sends its packets to the core. */
  @Nullable Instructions refused;

  /** The {@link Installer#edition} in which it was last sent. */
  int edition;

  private final int idleSeconds;

  SwitchRule(Match match, int priority, int idleSeconds, Effect effect) {
    this.match = match;
    this.priority = priority;
    this.idleSeconds = idleSeconds;
    instructions = effect.instructions();
    decidedBy = effect.decidedBy();
    tally = new Tally(this, effect.counters());
  }

  final FlowMod command(FlowMod.Command command) {
    return new FlowMod(
        command,
        0,
        match,
        priority,
        command.deletes() ? Instructions.DROP : instructions,
        tally.cookie,
        0,
        idleSeconds,
        0,
        FlowMod.SEND_FLOW_REMOVED,
        PacketIn.NO_BUFFER,
        Port.ANY,
        Group.ANY);
  }

  final ComposedRule describe() {
    return new ComposedRule(match, instructions.toString(), decidedBy, tally.packets());
  }
}
