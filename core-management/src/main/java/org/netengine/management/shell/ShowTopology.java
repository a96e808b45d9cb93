package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.api.topology.TopologyService;
import org.netengine.flow.action.Port;
import org.netengine.management.json.NetworkJson;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "showTopology",
    description = "Lists the switches with their ports, the links and the hosts.")
public final class ShowTopology extends ListingCommand {
  @Reference TopologyService service;

  @Override
  JsonNode document() {
    return NetworkJson.topology(service.current());
  }

  @Override
  void print(PrintStream out) {
    Topology topology = service.current();
    switches(topology).print(out, "No switch is known.");
    out.println();
    links(topology).print(out, "No link is known.");
    out.println();
    Table hosts = new Table("Host", "MAC", "IPv4", "Port");
    for (Host host : topology.hosts()) {
      hosts.add(
          host.name(), host.macText(), host.ipv4Text().orElse("-"), topology.name(host.port()));
    }
    hosts.print(out, "No host is known.");
  }

  private static Table switches(Topology topology) {
    Table table = new Table("Switch", "Datapath", "State", "Edge ports", "Fabric ports");
    for (Switch each : topology.switches()) {
      table.add(
          each.name(),
          each.id(),
          each.connected() ? "connected" : "absent",
          ports(topology, each, true),
          ports(topology, each, false));
    }
    return table;
  }

  private static String ports(Topology topology, Switch owner, boolean edge) {
    return Text.list(
        owner.ports().keySet().stream()
            .map(number -> new SwitchPort(owner.id(), number))
            .filter(port -> topology.isEdge(port) == edge)
            .sorted()
            .map(port -> Port.name(port.port()) + (topology.isUp(port) ? "" : " (down)"))
            .toList());
  }

  /** A cable that is the same in both directions takes one row. */
  private static Table links(Topology topology) {
    Table table = new Table("Link", "State");
    for (Link link : topology.links()) {
      Link back = new Link(link.to(), link.from(), link.up());
      boolean both = topology.linkFrom(link.to()).filter(back::equals).isPresent();
      if (!both || link.from().compareTo(link.to()) < 0) {
        table.add(
            topology.name(link.from()) + (both ? " <-> " : " -> ") + topology.name(link.to()),
            link.up() ? "up" : "down");
      }
    }
    return table;
  }
}
