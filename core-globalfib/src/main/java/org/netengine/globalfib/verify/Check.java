package org.netengine.globalfib.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.Hop;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.globalfib.flows.PortScope;

/**
 * An invariant with its places looked up in one topology: where to trace from, and which flows are
 * at fault.
 *
 * @param unknown why some name stands for no place, if one does
 */
record Check(
    Invariant invariant,
    List<PortScope> from,
    List<PortScope> to,
    List<List<PortScope>> via,
    Optional<String> unknown) {
  static Check of(Invariant invariant, Topology topology) {
    List<String> problems = new ArrayList<>();
    List<PortScope> from = ends(invariant.from(), topology, problems);
    List<PortScope> to = ends(invariant.to(), topology, problems);
    List<List<PortScope>> via =
        invariant.via().stream().map(names -> places(names, topology, problems)).toList();
    return new Check(invariant, from, to, via, problems.stream().findFirst());
  }

  private static List<PortScope> ends(
      List<String> names, Topology topology, List<String> problems) {
    List<PortScope> places = places(names, topology, problems);
    places.stream()
        .map(place -> new SwitchPort(place.datapath(), place.port()))
        .filter(port -> !topology.isEdge(port))
        .forEach(port -> problems.add(topology.name(port) + " is no edge port"));
    return places;
  }

  private static List<PortScope> places(
      List<String> names, Topology topology, List<String> problems) {
    List<PortScope> places = new ArrayList<>();
    for (String name : names) {
      try {
        places.add(PortScope.parse(name, topology));
      } catch (IllegalArgumentException e) {
        problems.add(String.valueOf(e.getMessage()));
      }
    }
    return places;
  }

  /**
   * Loops are sought from every fabric port, so that one is found even if only a PACKET_OUT can
   * feed it. All else is traced from edge ports.
   */
  boolean seeksLoops() {
    return invariant.kind() == Invariant.Kind.NO_LOOPS;
  }

  /** Whether it bars some ways to the packets that enter at certain ports. */
  boolean restricts() {
    return invariant.kind().forbids() && !seeksLoops();
  }

  boolean startsAt(SwitchPort edgePort) {
    boolean named = invariant.from().isEmpty() || isIn(from, edgePort);
    boolean isTheTarget =
        invariant.kind() == Invariant.Kind.REACH
            && to.contains(new PortScope(edgePort.datapath(), edgePort.port()));
    return named && !isTheTarget;
  }

  private static boolean isIn(List<PortScope> places, SwitchPort port) {
    return places.stream().anyMatch(place -> place.contains(port));
  }

  /** Whether the flow breaks the invariant, unless another copy of its packets makes up for it. */
  boolean isOffendedBy(Flow flow) {
    boolean mayArrive = arrives(flow) || flow.fate() == Fate.UNKNOWN;
    return switch (invariant.kind()) {
      case NO_LOOPS -> flow.fate() == Fate.LOOPING;
      case NO_BLACK_HOLES -> vanishes(flow);
      case ISOLATE -> mayArrive;
      case WAYPOINT -> mayArrive && !passesWaypoints(flow);
      case REACH -> !isRedeemedBy(flow) && !(to.isEmpty() && unknown.isPresent());
    };
  }

  /** Whether one good copy of a packet is enough. */
  boolean canBeRedeemed() {
    return invariant.kind() == Invariant.Kind.REACH
        || invariant.kind() == Invariant.Kind.NO_BLACK_HOLES;
  }

  /** Whether the flow is such a copy. */
  boolean isRedeemedBy(Flow flow) {
    return switch (invariant.kind()) {
      case REACH -> arrives(flow) || flow.fate() == Fate.PENDING;
      case NO_BLACK_HOLES -> !vanishes(flow);
      default -> false;
    };
  }

  /** A loop is a fault of the rules, whoever else has a say. */
  boolean isCertainOf(Flow flow) {
    return seeksLoops() || flow.isSettled();
  }

  private boolean arrives(Flow flow) {
    return flow.out().filter(this::endsAt).isPresent();
  }

  boolean endsAt(SwitchPort edgePort) {
    return invariant.to().isEmpty() || isIn(to, edgePort);
  }

  /** What the first switch does not take has never entered the network. */
  private static boolean vanishes(Flow flow) {
    return flow.fate() == Fate.LOST || (flow.fate() == Fate.DISCARDED && flow.path().size() > 1);
  }

  private boolean passesWaypoints(Flow flow) {
    int passed = 0;
    for (Hop hop : flow.path()) {
      while (passed < via.size() && via.get(passed).stream().anyMatch(it -> it.isPassedBy(hop))) {
        passed++;
      }
    }
    return passed == via.size();
  }
}
