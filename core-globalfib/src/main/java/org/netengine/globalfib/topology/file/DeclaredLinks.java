package org.netengine.globalfib.topology.file;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.xml.Problems;
import org.netengine.xml.Values;

/** The links of a file. Each is a cable, so it may be given in one direction or in both. */
final class DeclaredLinks {
  private static final long HIGHEST_PORT = 0xFFFFFF00L;

  /** One end of a cable: a switch's port or a host. */
  private record End(
      String text, Optional<SwitchPort> port, Optional<DeclaredNodes.Station> station) {}

  private record Use(End peer, int line) {}

  private final DeclaredNodes nodes;
  private final Problems problems;
  private final Map<End, Use> uses = new LinkedHashMap<>();

  DeclaredLinks(DeclaredNodes nodes, Problems problems) {
    this.nodes = nodes;
    this.problems = problems;
  }

  void add(TopologyTags.Link tag) {
    End from = end(tag, "src", tag.src, tag.srcPort).orElse(null);
    End to = end(tag, "dst", tag.dst, tag.dstPort).orElse(null);
    if (from == null || to == null) {
      return;
    }
    if (from.equals(to)) {
      problems.add(tag, "both ends of the link are " + from.text);
    } else if (from.station.isPresent() && to.station.isPresent()) {
      problems.add(tag, "the link joins two hosts; one end must be a switch");
    } else if (isFree(from, to, tag) && isFree(to, from, tag)) {
      uses.putIfAbsent(from, new Use(to, tag.line()));
      uses.putIfAbsent(to, new Use(from, tag.line()));
    }
  }

  private Optional<End> end(
      TopologyTags.Link tag, String side, @Nullable String node, @Nullable String port) {
    String name = problems.require(tag, side, node, nodes::declared).orElse("");
    Switch owner = nodes.switchNamed(name).orElse(null);
    if (owner == null) {
      problems.parse(tag, side + "_port", port, it -> Values.number(it, 0, HIGHEST_PORT));
      return nodes.stationNamed(name).map(it -> new End(name, Optional.empty(), Optional.of(it)));
    }
    return problems
        .require(tag, side + "_port", port, it -> Values.number(it, 1, HIGHEST_PORT))
        .map(
            number ->
                new End(
                    name + "/" + number,
                    Optional.of(new SwitchPort(owner.id(), number.intValue())),
                    Optional.empty()));
  }

  private boolean isFree(End end, End peer, TopologyTags.Link tag) {
    Use use = uses.get(end);
    if (use == null || use.peer.equals(peer)) {
      return true;
    }
    problems.add(
        tag, end.text + " is linked to " + use.peer.text + " already, on line " + use.line);
    return false;
  }

  Topology topology() {
    List<Link> links = new ArrayList<>();
    List<Host> hosts = new ArrayList<>();
    uses.forEach(
        (end, use) ->
            use.peer.port.ifPresent(
                to -> {
                  end.port.ifPresent(from -> links.add(new Link(from, to, false)));
                  end.station.ifPresent(
                      it -> hosts.add(new Host(it.name(), it.mac(), it.ipv4(), to)));
                }));
    return new Topology(nodes.switches(), links, hosts);
  }
}
