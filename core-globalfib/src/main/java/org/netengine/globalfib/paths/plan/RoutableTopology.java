package org.netengine.globalfib.paths.plan;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jgrapht.Graph;
import org.jgrapht.graph.DirectedPseudograph;
import org.jgrapht.graph.MaskSubgraph;
import org.netengine.api.paths.Stop;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.netip.DatapathId;

/** The part of a topology that routes can use. */
final class RoutableTopology {
  private final Topology topology;
  private final Graph<DatapathId, Link> graph = new DirectedPseudograph<>(Link.class);
  private final RouteSearch everywhere = new RouteSearch(graph);

  /** The switches are those that take rules. */
  RoutableTopology(Topology topology, Set<DatapathId> switches) {
    this.topology = topology;
    switches.forEach(graph::addVertex);
    for (Link link : topology.links()) {
      if (link.up()
          && switches.contains(link.from().datapath())
          && switches.contains(link.to().datapath())) {
        graph.addEdge(link.from().datapath(), link.to().datapath(), link);
      }
    }
  }

  Topology topology() {
    return topology;
  }

  boolean isOf(Topology other, Set<DatapathId> switches) {
    return graph.vertexSet().equals(switches) && topology.isWiredAs(other);
  }

  /** Whether it has a link or port that an earlier one lacked, so that routes may get better. */
  boolean gainsOn(RoutableTopology earlier) {
    return !earlier.graph.edgeSet().containsAll(graph.edgeSet())
        || topology.edgePorts().stream().anyMatch(port -> isLive(port) && !earlier.isLive(port));
  }

  /** Whether packets can enter or leave the network here, whenever the port is up. */
  boolean isTerminal(SwitchPort port) {
    return graph.containsVertex(port.datapath()) && topology.isEdge(port);
  }

  private boolean isLive(SwitchPort port) {
    return isTerminal(port) && topology.isUp(port);
  }

  boolean offers(Stop stop, TrafficClass piece, Reservations ledger) {
    return !(stop instanceof Stop.Middlebox box)
        || (isLive(box.out()) && isLive(box.back()) && ledger.admits(piece, box));
  }

  boolean carries(RouteHop route, TrafficClass piece, Reservations ledger) {
    return isTerminal(route.in())
        && route.all(RouteHop.Onward.class).stream().allMatch(it -> graph.containsEdge(it.link()))
        && route.all(RouteHop.Detour.class).stream().allMatch(it -> offers(it.box(), piece, ledger))
        && piece.outputs().stream().allMatch(this::isTerminal);
  }

  /** The shortest route or, for a piece with a rate, the shortest of those with the most room. */
  Optional<RouteHop> route(TrafficClass piece, Reservations ledger, Set<DatapathId> avoided) {
    if (!isTerminal(piece.input()) || avoided.contains(piece.input().datapath())) {
      return Optional.empty();
    }
    List<SwitchPort> outputs = piece.outputs().stream().filter(this::isTerminal).toList();
    Function<RouteSearch, Optional<RouteHop>> find =
        it -> it.route(piece, outputs, stop -> offers(stop, piece, ledger));
    Optional<RouteHop> best =
        find.apply(avoided.isEmpty() ? everywhere : without(avoided, link -> false));
    if (best.isEmpty() || piece.bitsPerSecond() == 0) {
      return best;
    }
    int reached = best.get().all(RouteHop.Delivery.class).size();
    long[] rooms = graph.edgeSet().stream().mapToLong(ledger::room).distinct().sorted().toArray();
    int enough = 0;
    int tooMuch = rooms.length;
    while (tooMuch - enough > 1) {
      int middle = (enough + tooMuch) / 2;
      Optional<RouteHop> roomier =
          find.apply(without(avoided, link -> ledger.room(link) < rooms[middle]))
              .filter(route -> route.all(RouteHop.Delivery.class).size() == reached);
      if (roomier.isPresent()) {
        best = roomier;
        enough = middle;
      } else {
        tooMuch = middle;
      }
    }
    return best;
  }

  private RouteSearch without(Set<DatapathId> switches, Predicate<Link> links) {
    return new RouteSearch(new MaskSubgraph<>(graph, switches::contains, links));
  }
}
