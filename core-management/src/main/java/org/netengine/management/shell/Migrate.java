package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.Optional;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.network.Network;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.TopologyService;
import org.netengine.management.text.Text;
import org.netengine.netip.DatapathId;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "migrate",
    description = "Moves a switch to another engine of the cluster, and loses nothing.")
public final class Migrate extends NetIdeCommand {
  @Reference Network network;
  @Reference TopologyService topology;

  @Argument(
      index = 0,
      name = "SWITCH",
      required = true,
      description = "Its datapath id, or its name in the topology file")
  @Completion(SwitchCompleter.class)
  String datapath;

  @Argument(
      index = 1,
      name = "ENGINE",
      required = true,
      description = "As netide:listEngines names it")
  @Completion(EngineCompleter.class)
  String engine;

  @Option(
      name = "--via",
      valueToShowInHelp = "none",
      description = "HOST:PORT at which the switch listens, if it is not connected to that engine")
  @Nullable String via;

  @Override
  void run(PrintStream out) throws CommandException, InterruptedException {
    ClusterControl cluster = ClusterCommand.control(network);
    out.println(
        ClusterCommand.describe(
            ClusterCommand.await(cluster.migrate(id(), engine, Optional.ofNullable(via)))));
  }

  private DatapathId id() throws CommandException {
    try {
      return topology.current().switches().stream()
          .filter(it -> it.name().equals(datapath))
          .map(Switch::id)
          .findAny()
          .orElseGet(() -> DatapathId.parse(datapath));
    } catch (IllegalArgumentException e) {
      throw new CommandException(Text.printable(e.getMessage()));
    }
  }
}
