package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.network.Network;
import org.netengine.api.routing.PendingRequest;
import org.netengine.api.routing.RequestRouter;
import org.netengine.management.json.EngineJson;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listRoutingRequests",
    description = "Lists the requests that wait for a switch's answer, oldest first.")
public final class ListRoutingRequests extends ListingCommand {
  @Reference Network network;
  @Reference RequestRouter router;

  @Override
  JsonNode document() throws CommandException, InterruptedException {
    return EngineJson.requests(onLoop(network, router::pending));
  }

  @Override
  void print(PrintStream out) throws CommandException, InterruptedException {
    Table table = new Table("Switch", "Asker", "Request", "Asker's XID", "Switch's XID", "Age");
    for (PendingRequest request : onLoop(network, router::pending)) {
      table.add(
          request.datapath(),
          request.asker(),
          request.kind(),
          Integer.toUnsignedString(request.askerXid()),
          Integer.toUnsignedString(request.switchXid()),
          Text.seconds(request.age()));
    }
    table.print(out, "No request waits for an answer.");
  }
}
