package org.netengine.globalfib.paths.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.netengine.api.paths.Constraints;
import org.netengine.api.paths.Stop;
import org.netengine.api.paths.Waypoint;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;

/** What the routes have taken: room on links, and the ports on which middleboxes return packets. */
final class Reservations {
  /** For a port whose switch does not say. */
  private static final long USUAL_SPEED = 1_000_000_000;

  /**
   * Packets that come in on an edge port without a label.
   *
   * @param future all that is still to happen to them, or nothing if they are only just entering
   */
  private record Claim(TrafficClass piece, List<?> future) {
    /** Those of one input keep its order of pieces. Others may mix if their future is the same. */
    boolean canShareWith(Claim other) {
      return !piece.match().overlaps(other.piece.match())
          || (!other.future.isEmpty()
              && (piece.input().equals(other.piece.input()) || future.equals(other.future)));
    }
  }

  private final Topology topology;
  private final Map<Link, Long> booked = new HashMap<>();
  private final Map<SwitchPort, List<Claim>> claims = new HashMap<>();

  Reservations(Topology topology, List<ClassRoute> tracks) {
    this.topology = topology;
    tracks.forEach(
        track -> claimsOn(track.piece().input()).add(new Claim(track.piece(), List.of())));
  }

  private List<Claim> claimsOn(SwitchPort port) {
    return claims.computeIfAbsent(port, unused -> new ArrayList<>());
  }

  /** The bits a second that no rule has declared. It is negative if they have declared too many. */
  long room(Link link) {
    long speed =
        topology
            .switchWith(link.from().datapath())
            .map(owner -> owner.ports().get(link.from().port()))
            .map(Switch.PortState::bitsPerSecond)
            .filter(known -> known > 0)
            .orElse(USUAL_SPEED);
    return speed - booked.getOrDefault(link, 0L);
  }

  /** The room on a route's tightest link. */
  long room(RouteHop route) {
    return route.all(RouteHop.Onward.class).stream()
        .mapToLong(it -> room(it.link()))
        .min()
        .orElse(Long.MAX_VALUE);
  }

  /** Whether the piece's packets could be told from all others when they return. */
  boolean admits(TrafficClass piece, Stop.Middlebox box) {
    return claimsOn(box.back()).stream().allMatch(claim(piece, box)::canShareWith);
  }

  private static Claim claim(TrafficClass piece, Stop.Middlebox box) {
    Constraints constraints = piece.constraints();
    List<Waypoint> ahead =
        constraints.waypoints().stream()
            .dropWhile(it -> !it.instances().contains(box))
            .skip(1)
            .toList();
    return new Claim(
        piece,
        List.of(piece.outputs(), piece.rewrites(), ahead, constraints.path(), constraints.queue()));
  }

  void enter(TrafficClass piece, RouteHop route) {
    ruleStore(route, piece.bitsPerSecond());
    route
        .all(RouteHop.Detour.class)
        .forEach(it -> claimsOn(it.box().back()).add(claim(piece, it.box())));
  }

  void strike(TrafficClass piece, RouteHop route) {
    ruleStore(route, -piece.bitsPerSecond());
    route
        .all(RouteHop.Detour.class)
        .forEach(it -> claimsOn(it.box().back()).remove(claim(piece, it.box())));
  }

  private void ruleStore(RouteHop route, long bitsPerSecond) {
    if (bitsPerSecond != 0) {
      route
          .all(RouteHop.Onward.class)
          .forEach(it -> booked.merge(it.link(), bitsPerSecond, Long::sum));
    }
  }
}
