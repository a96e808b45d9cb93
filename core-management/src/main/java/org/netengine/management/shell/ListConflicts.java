package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.ConflictGroup;
import org.netengine.api.topology.TopologyService;
import org.netengine.management.json.CompositionJson;
import org.netengine.management.text.ConflictText;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "conflicts",
    description = "Lists the conflicts between modules, grouped, the latest first.")
public final class ListConflicts extends ListingCommand {
  @Reference Composer composer;
  @Reference TopologyService topology;

  @Override
  JsonNode document() {
    return CompositionJson.conflicts(composer.conflicts());
  }

  @Override
  void print(PrintStream out) {
    Table table =
        new Table("Count", "Verdict", "Against", "Policy", "Won by", "Last", "Switch", "Packet");
    for (ConflictGroup group : composer.conflicts()) {
      Conflict conflict = group.latest();
      table.add(
          group.count(),
          ConflictText.side(conflict.first()),
          ConflictText.side(conflict.second()),
          Text.keyword(conflict.policy()),
          ConflictText.winner(conflict),
          Text.seconds(group.age()) + " ago",
          topology.current().name(group.datapath()),
          group.packets());
    }
    table.print(out, "There has been no conflict.");
  }
}
