package org.netengine.globalfib.paths.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.netengine.api.paths.Waypoint;
import org.netengine.api.topology.Topology;

/** Says what keeps a track from doing all that its rules ask. */
final class RouteDiagnosis {
  private RouteDiagnosis() {}

  static List<String> of(ClassRoute track, RoutableTopology routable, Reservations ledger) {
    Topology topology = routable.topology();
    TrafficClass piece = track.piece();
    List<String> problems = new ArrayList<>();
    if (piece.bitsPerSecond() > 0) {
      track.route().stream()
          .flatMap(route -> route.all(RouteHop.Onward.class).stream())
          .filter(it -> ledger.room(it.link()) < 0)
          .forEach(
              it ->
                  problems.add(
                      "the link from " + topology.name(it.link().from()) + " is overbooked"));
    }
    if (track.reachesAll()) {
      return problems;
    }
    track
        .refusals()
        .forEach((id, cause) -> problems.add(topology.name(id) + " refused a rule: " + cause));
    Stream.concat(Stream.of(piece.input()), piece.outputs().stream())
        .filter(port -> !routable.isTerminal(port))
        .map(
            port ->
                topology.isEdge(port)
                    ? topology.name(port.datapath())
                        + " is not connected, or hidden from the module"
                    : topology.name(port) + " is a fabric port")
        .forEach(problems::add);
    List<Waypoint> waypoints = piece.constraints().waypoints();
    for (int i = 0; i < waypoints.size() && track.route().isEmpty(); i++) {
      if (waypoints.get(i).instances().stream()
          .noneMatch(stop -> routable.offers(stop, piece, ledger))) {
        problems.add(
            "each middlebox of waypoint "
                + (i + 1)
                + " is down, or returns like packets for another rule");
      }
    }
    return problems.isEmpty()
        ? List.of("there is no path from " + topology.name(piece.input()))
        : problems;
  }
}
