package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import java.util.Map;
import java.util.TreeSet;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.network.Network;
import org.netengine.management.json.EngineJson;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listModules",
    description = "Lists the modules that have announced themselves.")
public final class ListModules extends ListingCommand {
  @Reference Network network;
  @Reference Composer composer;

  @Override
  JsonNode document() throws CommandException, InterruptedException {
    return EngineJson.modules(
        onLoop(network, network::modules), composer.status(), composer.activity());
  }

  @Override
  void print(PrintStream out) throws CommandException, InterruptedException {
    Map<String, CompositionStatus.Role> roles = composer.status().roles();
    Table table =
        new Table("Module", "Id", "Backend", "OpenFlow", "Connected", "Role", "Silent for");
    for (ModuleInfo module : onLoop(network, network::modules)) {
      CompositionStatus.Role role = roles.get(module.name());
      table.add(
          module.name(),
          module.id(),
          module.backend(),
          Text.list(new TreeSet<>(module.versions())),
          module.connected() ? "yes" : "no",
          role == null ? "undeclared" : Text.keyword(role),
          Text.seconds(module.silence()));
    }
    table.print(out, "No module has announced itself.");
  }
}
