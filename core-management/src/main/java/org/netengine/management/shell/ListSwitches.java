package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.management.json.EngineJson;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listSwitches",
    description = "Lists the connected switches.")
public final class ListSwitches extends ListingCommand {
  @Reference Composer composer;

  @Override
  JsonNode document() {
    return EngineJson.switches(composer.switches());
  }

  @Override
  void print(PrintStream out) {
    Table table =
        new Table(
            "Switch",
            "OpenFlow",
            "Shim",
            "Ports",
            "Mode",
            "Modules",
            "Module rules",
            "Composed rules",
            "In flight");
    for (SwitchStatus status : composer.switches()) {
      table.add(
          status.datapath(),
          status.version(),
          status.shim(),
          status.ports(),
          status.direct() ? "direct" : "composed",
          Text.list(status.modules()),
          status.moduleRules(),
          status.composedRules(),
          status.inFlight());
    }
    table.print(out, "No switch is connected.");
  }
}
