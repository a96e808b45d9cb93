package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.stream.Collectors;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.network.Network;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "drain",
    description = "Moves every switch off this engine, so that it can be stopped.")
public final class Drain extends NetIdeCommand {
  @Reference Network network;

  @Option(name = "--undo", description = "Lets this engine take switches again")
  boolean undo;

  @Override
  void run(PrintStream out) throws CommandException, InterruptedException {
    ClusterControl cluster = ClusterCommand.control(network);
    if (undo) {
      ClusterCommand.await(cluster.resume());
      out.println("This engine takes switches again.");
      return;
    }
    ClusterControl.Drain drain = ClusterCommand.await(cluster.drain());
    drain.moved().forEach(migration -> out.println(ClusterCommand.describe(migration)));
    if (!drain.stranded().isEmpty()) {
      out.println(
          Text.printable(
              "These backends know no other engine, and go with this one: "
                  + Text.list(drain.stranded())));
    }
    if (!drain.problems().isEmpty()) {
      throw new CommandException(
          drain.problems().stream().map(Text::printable).collect(Collectors.joining("\n")));
    }
    out.println("This engine owns no switch, and can be stopped.");
  }
}
