package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.netengine.api.network.Network;
import org.netengine.management.json.EngineJson;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listIncidents",
    description = "Counts bad input and overload since the engine started.")
public final class ListIncidents extends ListingCommand {
  @Reference Network network;

  @Override
  JsonNode document() {
    return EngineJson.incidents(network.incidents());
  }

  @Override
  void print(PrintStream out) {
    Table table = new Table("Incident", "Count");
    network.incidents().counts().forEach((kind, count) -> table.add(kind, count));
    table.print(out, "There has been no incident.");
  }
}
