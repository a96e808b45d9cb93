package org.netengine.apps.fabric;

import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.graph.HopCounts;
import org.netengine.netip.DatapathId;

/** The links that work in both directions, and the edge ports that are up, at one moment. */
public final class FabricSnapshot {
  static final FabricSnapshot NONE = new FabricSnapshot(Topology.EMPTY);

  private final Topology topology;
  private final Map<DatapathId, List<Link>> links = new TreeMap<>();
  private final Map<DatapathId, List<SwitchPort>> edgePorts;
  private final Map<Set<DatapathId>, Map<DatapathId, Integer>> distances = new HashMap<>();

  public FabricSnapshot(Topology topology) {
    this.topology = topology;
    topology.switches().forEach(each -> links.put(each.id(), new ArrayList<>()));
    for (Link link : topology.links()) {
      if (works(link)
          && topology
              .linkFrom(link.to())
              .filter(back -> works(back) && back.to().equals(link.from()))
              .isPresent()) {
        linksFrom(link.from().datapath()).add(link);
      }
    }
    edgePorts =
        topology.edgePorts().stream()
            .filter(topology::isUp)
            .collect(
                Collectors.groupingBy(SwitchPort::datapath, TreeMap::new, Collectors.toList()));
  }

  private boolean works(Link link) {
    return link.up() && topology.isUp(link.from());
  }

  /** In order of id. */
  public Set<DatapathId> switches() {
    return links.keySet();
  }

  /** The switches where hosts may be, in order of id. */
  public Set<DatapathId> terminals() {
    return edgePorts.keySet();
  }

  public List<SwitchPort> edgePorts(DatapathId datapath) {
    return edgePorts.getOrDefault(datapath, List.of());
  }

  public boolean isEdge(SwitchPort port) {
    return topology.isEdge(port) && topology.isUp(port);
  }

  /** In order of port. */
  public List<Link> linksFrom(DatapathId datapath) {
    return links.getOrDefault(datapath, List.of());
  }

  /** The link that ends at a port. */
  public Optional<Link> linkInto(SwitchPort port) {
    return topology
        .linkFrom(port)
        .flatMap(back -> topology.linkFrom(back.to()))
        .filter(link -> linksFrom(link.from().datapath()).contains(link));
  }

  /** For each switch that can reach one of these, the hops to the nearest. */
  public Map<DatapathId, Integer> distancesTo(Set<DatapathId> targets) {
    return distances.computeIfAbsent(targets, this::search);
  }

  private Map<DatapathId, Integer> search(Set<DatapathId> targets) {
    return HopCounts.from(
        targets, at -> linksFrom(at).stream().map(link -> link.to().datapath()).toList());
  }

  /** The first links of the shortest paths to the nearest of some switches. */
  public List<Link> towards(DatapathId from, Set<DatapathId> targets) {
    Map<DatapathId, Integer> hops = distancesTo(targets);
    int here = hops.getOrDefault(from, 0);
    return linksFrom(from).stream()
        .filter(link -> hops.getOrDefault(link.to().datapath(), here) < here)
        .toList();
  }

  /** One of those links. Each switch makes its own choice for the same flow. */
  public Optional<Link> oneTowards(DatapathId from, Set<DatapathId> targets, long flow) {
    List<Link> links = towards(from, targets);
    return links.isEmpty()
        ? Optional.empty()
        : Optional.of(links.get(pick(links.size(), from.value(), flow)));
  }

  /** An index that two numbers fix, evenly spread. */
  public static int pick(int count, long first, long second) {
    return Math.floorMod(
        Hashing.murmur3_32_fixed().newHasher().putLong(first).putLong(second).hash().asInt(),
        count);
  }
}
