package org.netengine.caos.replica;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;

/** The updates that build the copy of a switch from nothing. Take them on the event loop. */
final class SwitchSnapshot {
  private SwitchSnapshot() {}

  static List<Update> of(Datapath datapath, PluginSensors sensors) {
    Map<ModuleTables, TablesCopy> copies = new LinkedHashMap<>();
    SwitchCopy.FrozenPlan plan = SwitchCopy.FrozenPlan.of(datapath.plan(), copies, sensors);
    List<Update> updates = new ArrayList<>();
    updates.add(new Update.Restart(new SwitchCopy(PortsCopy.of(datapath), plan, copies, true)));
    copies.keySet().forEach(original -> addContents(original, updates));
    datapath.flat().abstentions().forEach(it -> updates.add(new Update.OfAbstention(it, true)));
    return updates;
  }

  /** A switch of which nothing is known but its ports. */
  static List<Update> ofPorts(Datapath datapath) {
    return List.of(
        new Update.Restart(new SwitchCopy(PortsCopy.of(datapath), null, Map.of(), true)));
  }

  private static void addContents(ModuleTables original, List<Update> updates) {
    Pipeline pipeline = original.pipeline();
    for (Group group : pipeline.groups().all()) {
      updates.add(new Update.OfGroup(original, GroupMod.of(GroupMod.Command.ADD, group)));
    }
    for (int id = 0; id < pipeline.tableCount(); id++) {
      for (Rule rule : pipeline.table(id).overlapping(Match.ALL)) {
        updates.add(new Update.OfRule(original, rule, rule.instructions()));
      }
    }
  }
}
