package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.Network;
import org.netengine.management.json.ClusterJson;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listEngines",
    description = "Lists the engines of the cluster, and the switches of each.")
public final class ListEngines extends ListingCommand {
  private static final int MAX_SWITCHES_SHOWN = 8;

  @Reference Network network;

  @Override
  JsonNode document() throws CommandException {
    return ClusterJson.engines(
        ClusterCommand.control(network).status(), network.cluster().orElseThrow());
  }

  @Override
  void print(PrintStream out) throws CommandException {
    List<ClusterControl.EngineStatus> engines = ClusterCommand.control(network).status();
    Cluster cluster = network.cluster().orElseThrow();
    Table table = new Table("Engine", "Address", "State", "Switches", "Which (epoch)");
    for (ClusterControl.EngineStatus engine : engines) {
      Optional<EngineId> id = Optional.of(engine.id());
      table.add(
          engine.id() + (id.equals(cluster.self()) ? " (this)" : ""),
          engine.address(),
          (engine.draining() ? "draining" : "serving")
              + (id.equals(cluster.leader()) ? ", leader" : ""),
          engine.switches().size(),
          engine.switches().entrySet().stream()
                  .limit(MAX_SWITCHES_SHOWN)
                  .map(
                      it ->
                          "0x" + Long.toHexString(it.getKey().value()) + " (" + it.getValue() + ")")
                  .collect(Collectors.joining(", "))
              + (engine.switches().size() > MAX_SWITCHES_SHOWN ? ", ..." : ""));
    }
    table.print(out, "No engine is known.");
    if (cluster.self().isEmpty()) {
      out.println("This engine is cut off from ZooKeeper, so the list may be outdated.");
    }
  }
}
