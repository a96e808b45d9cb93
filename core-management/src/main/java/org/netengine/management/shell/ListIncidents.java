package org.netengine.management.shell;

import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.netengine.api.network.Network;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listIncidents",
    description = "Counts bad input and overload since the engine started.")
public final class ListIncidents extends NetIdeCommand {
  @Reference Network network;

  @Override
  void run(PrintStream out) {
    Table table = new Table("Incident", "Count");
    network.incidents().counts().forEach((kind, count) -> table.add(kind, count));
    table.print(out, "There has been no incident.");
  }
}
