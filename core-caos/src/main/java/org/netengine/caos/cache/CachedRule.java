package org.netengine.caos.cache;

import java.util.List;
import org.netengine.api.composition.ComposedRule;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.table.Group;

/** One composed rule in a switch. Its match doubles as the packet that it is derived from. */
final class CachedRule {
  /** Overlapping composed rules agree, so one priority does for all. */
  static final int PRIORITY = 1;

  private static final int IDLE_SECONDS = 10;

  final Match match;
  final List<Silence> silences;
  final Tally tally;
  final long installedAt;
  Instructions instructions;
  List<String> decidedBy;

  /** Its entries in the {@link Dependencies}. */
  List<Dependencies.Lookup> lookups = List.of();

  List<Record> otherDependencies = List.of();

  CachedRule(Match match, List<Silence> silences, Recipe recipe, long cookie, long now) {
    this.match = match;
    this.silences = List.copyOf(silences);
    instructions = recipe.instructions();
    decidedBy = recipe.decidedBy();
    tally = new Tally(cookie, this, recipe.derivation().counters());
    installedAt = now;
  }

  FlowMod command(FlowMod.Command command) {
    return new FlowMod(
        command,
        0,
        match,
        PRIORITY,
        command.deletes() ? Instructions.DROP : instructions,
        tally.cookie,
        0,
        IDLE_SECONDS,
        0,
        FlowMod.SEND_FLOW_REMOVED,
        PacketIn.NO_BUFFER,
        Port.ANY,
        Group.ANY);
  }

  ComposedRule describe() {
    return new ComposedRule(match, instructions.toString(), decidedBy, tally.packets());
  }
}
