package org.netengine.caos.datapath;

import com.google.common.collect.Lists;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.WeakHashMap;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.spec.ActiveSpecification;

/**
 * Tells each module, in TOPOLOGY messages, of the ports and links of the switches that it knows.
 */
public final class TopologyUpdates {
  /** So many always fit into a message. */
  private static final int PORTS_AT_ONCE = 256;

  /** What a module has heard of a switch since one introduction, with each port's JSON. */
  private record Heard(int handshake, int edition, Map<Integer, String> ports) {}

  private final Map<ModuleTables, Heard> heard = new WeakHashMap<>();
  private Topology topology = Topology.EMPTY;
  private ActiveSpecification activeSpec = ActiveSpecification.EMPTY;
  private int edition;

  public void follow(Topology latest) {
    edition += latest.isWiredAs(topology) ? 0 : 1;
    topology = latest;
  }

  /** Sends what has changed since the last call. */
  public void tell(Collection<Datapath> datapaths, ActiveSpecification inForce) {
    edition += inForce.equals(activeSpec) ? 0 : 1;
    activeSpec = inForce;
    for (Datapath datapath : datapaths) {
      topology
          .switchWith(datapath.channel().id())
          .filter(Switch::connected)
          .ifPresent(subject -> datapath.allTables().forEach(tables -> tell(tables, subject)));
    }
  }

  private void tell(ModuleTables tables, Switch subject) {
    ModuleLink module = tables.member().link();
    if (module == null || !tables.handshake().isMadeTo(module)) {
      return;
    }
    int handshake = tables.handshake().attempt();
    Heard before = heard.get(tables);
    if (before == null || before.handshake != handshake) {
      module.sendTopology(subject.id(), "{\"version\":1,\"event\":\"switchUp\"}");
      before = new Heard(handshake, edition - 1, Map.of());
    }
    if (before.edition != edition) {
      Map<Integer, String> ports = describe(subject, module.name());
      heard.put(tables, new Heard(handshake, edition, ports));
      for (List<String> some : Lists.partition(changes(before.ports, ports), PORTS_AT_ONCE)) {
        module.sendTopology(
            subject.id(),
            "{\"version\":1,\"event\":\"ports\",\"ports\":[" + String.join(",", some) + "]}");
      }
    }
  }

  private static List<String> changes(Map<Integer, String> before, Map<Integer, String> now) {
    Map<Integer, String> changed = new TreeMap<>(Integer::compareUnsigned);
    before.keySet().forEach(number -> changed.put(number, port(number, "removed", "")));
    changed.putAll(now);
    changed.entrySet().removeIf(port -> port.getValue().equals(before.get(port.getKey())));
    return List.copyOf(changed.values());
  }

  private Map<Integer, String> describe(Switch subject, String module) {
    Map<Integer, String> ports = new HashMap<>();
    subject
        .ports()
        .forEach(
            (number, state) -> {
              String link =
                  topology
                      .linkFrom(new SwitchPort(subject.id(), number))
                      .filter(it -> activeSpec.shows(module, it.to().datapath()))
                      .map(TopologyUpdates::link)
                      .orElse("");
              ports.put(number, port(number, state.up() ? "up" : "down", link));
            });
    return ports;
  }

  private static String port(int number, String state, String link) {
    return "{\"port\":%s,\"state\":\"%s\"%s}"
        .formatted(Integer.toUnsignedString(number), state, link);
  }

  private static String link(Link link) {
    return ",\"link\":{\"datapath\":\"%s\",\"port\":%s,\"state\":\"%s\"}"
        .formatted(
            link.to().datapath(),
            Integer.toUnsignedString(link.to().port()),
            link.up() ? "up" : "down");
  }
}
