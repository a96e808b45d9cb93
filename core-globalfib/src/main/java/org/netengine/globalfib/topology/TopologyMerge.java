package org.netengine.globalfib.topology;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.Topology;
import org.netengine.netip.DatapathId;

/** Puts what was found together with what was declared. Where they differ, what was found wins. */
final class TopologyMerge {
  private TopologyMerge() {}

  /** What this engine has found, for the others in its cluster. */
  static Map<DatapathId, SwitchFindings> bySwitch(
      Collection<DiscoveredSwitch> devices, List<Link> links, List<Host> hosts) {
    Map<DatapathId, SwitchFindings> all = new HashMap<>();
    devices.forEach(
        it ->
            all.put(
                it.link.id(),
                new SwitchFindings(it.describe("").ports(), new ArrayList<>(), new ArrayList<>())));
    links.stream()
        .sorted(Comparator.comparingInt(link -> link.from().port()))
        .forEach(
            link ->
                Optional.ofNullable(all.get(link.from().datapath()))
                    .ifPresent(it -> it.links().add(link)));
    hosts.forEach(
        host ->
            Optional.ofNullable(all.get(host.port().datapath()))
                .ifPresent(it -> it.hosts().add(host)));
    return all;
  }

  static Topology of(
      Collection<DiscoveredSwitch> devices,
      List<Link> ownLinks,
      List<Host> ownHosts,
      Map<DatapathId, SwitchFindings> others,
      Topology declared) {
    Map<DatapathId, SwitchFindings> foreign = new HashMap<>(others);
    devices.forEach(it -> foreign.remove(it.link.id()));
    List<Link> found =
        Stream.concat(
                ownLinks.stream().filter(it -> !foreign.containsKey(it.from().datapath())),
                foreign.values().stream().flatMap(it -> it.links().stream()))
            .toList();
    List<Host> learnt =
        Stream.concat(
                foreign.values().stream().flatMap(it -> it.hosts().stream()), ownHosts.stream())
            .toList();
    Map<DatapathId, Switch> switches = new HashMap<>();
    declared.switches().forEach(it -> switches.put(it.id(), it));
    devices.forEach(it -> switches.put(it.link.id(), it.describe(declared.name(it.link.id()))));
    foreign.forEach(
        (id, it) -> switches.put(id, new Switch(id, declared.name(id), true, it.ports())));
    Topology probed = new Topology(switches.values(), found, List.of());
    Stream<Link> unprobed =
        declared.links().stream()
            .filter(link -> probed.isEdge(link.from()) && probed.isEdge(link.to()))
            .map(link -> new Link(link.from(), link.to(), true));
    List<Link> links =
        Stream.concat(found.stream(), unprobed)
            .map(
                it ->
                    new Link(
                        it.from(),
                        it.to(),
                        it.up() && probed.isUp(it.from()) && probed.isUp(it.to())))
            .toList();
    Topology wired = new Topology(List.of(), links, List.of());
    return new Topology(switches.values(), links, hosts(learnt, declared, wired));
  }

  private static List<Host> hosts(List<Host> learnt, Topology declared, Topology wired) {
    Map<Long, Host> hosts = new LinkedHashMap<>();
    declared.hosts().forEach(host -> hosts.put(host.mac(), host));
    for (Host host : learnt) {
      if (wired.isEdge(host.port())) {
        hosts.merge(host.mac(), host, TopologyMerge::named);
      }
    }
    return hosts.values().stream().filter(host -> wired.isEdge(host.port())).toList();
  }

  private static Host named(Host declared, Host learnt) {
    OptionalInt address = declared.ipv4().isPresent() ? declared.ipv4() : learnt.ipv4();
    return new Host(declared.name(), declared.mac(), address, learnt.port());
  }
}
