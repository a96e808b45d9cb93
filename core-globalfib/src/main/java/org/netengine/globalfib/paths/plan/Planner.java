package org.netengine.globalfib.paths.plan;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.netip.DatapathId;

/** Keeps a route for every piece of every rule. A route stays until it breaks or is bettered. */
public final class Planner {
  private record Input(RuleOverlaps conflicts, List<ClassRoute> tracks) {}

  private final Map<SwitchPort, Input> inputs = new TreeMap<>();
  private RoutableTopology routable = new RoutableTopology(Topology.EMPTY, Set.of());

  /**
   * Gives some inputs new rules, oldest first.
   *
   * @param limit on the pieces of one input
   * @param beforehand runs if the change is within the limit. If it throws, nothing changes
   * @return the input that is over the limit, if any is. Then nothing has changed
   */
  public Optional<SwitchPort> change(
      Map<SwitchPort, List<EndToEndRule>> rules, long limit, Runnable beforehand) {
    Map<SwitchPort, RuleOverlaps> resolved = new HashMap<>();
    for (Map.Entry<SwitchPort, List<EndToEndRule>> input : rules.entrySet()) {
      RuleOverlaps conflicts = new RuleOverlaps(input.getKey(), input.getValue(), limit);
      if (conflicts.isOverBudget()) {
        return Optional.of(input.getKey());
      }
      resolved.put(input.getKey(), conflicts);
    }
    beforehand.run();
    resolved.forEach(
        (port, conflicts) -> inputs.put(port, new Input(conflicts, tracks(port, conflicts))));
    inputs.values().removeIf(input -> input.tracks.isEmpty());
    return Optional.empty();
  }

  private List<ClassRoute> tracks(SwitchPort port, RuleOverlaps conflicts) {
    Map<TrafficClass, ClassRoute> known = new HashMap<>();
    if (inputs.containsKey(port)) {
      inputs.get(port).tracks.forEach(track -> known.put(track.piece(), track));
    }
    List<ClassRoute> tracks =
        conflicts.pieces().stream()
            .map(piece -> known.computeIfAbsent(piece, ClassRoute::new))
            .toList();
    for (int i = tracks.size() - 1; i >= 0; i--) {
      ClassRoute upper = tracks.get(i);
      upper.level = 0;
      for (ClassRoute lower : tracks.subList(i + 1, tracks.size())) {
        if (upper.piece().match().overlaps(lower.piece().match())) {
          upper.level = Math.max(upper.level, lower.level + 1);
        }
      }
    }
    return tracks;
  }

  public List<ClassRoute> tracks() {
    return inputs.values().stream().flatMap(input -> input.tracks.stream()).toList();
  }

  /** The tracks that a rule has a part in. */
  public List<ClassRoute> tracksOf(EndToEndRule rule) {
    return inputsOf(rule)
        .flatMap(input -> input.tracks.stream())
        .filter(track -> track.piece().rules().contains(rule))
        .toList();
  }

  /** The rules that win some of this one's packets. */
  public List<String> winnersOver(EndToEndRule rule) {
    return inputsOf(rule)
        .flatMap(it -> it.conflicts.winnersOver(rule.name()).stream())
        .distinct()
        .toList();
  }

  private Stream<Input> inputsOf(EndToEndRule rule) {
    return rule.inputs().stream().flatMap(port -> Stream.ofNullable(inputs.get(port)));
  }

  /** Lets routes try the switches that have refused them once more. */
  public void forgive() {
    tracks().forEach(track -> track.refusals().clear());
  }

  /** Brings every route up to date, using only these switches. */
  public void plan(Topology topology, Set<DatapathId> switches) {
    RoutableTopology earlier = routable;
    routable =
        earlier.isOf(topology, switches) ? earlier : new RoutableTopology(topology, switches);
    boolean gained = !routable.equals(earlier) && routable.gainsOn(earlier);
    List<ClassRoute> tracks = tracks();
    Reservations ledger = new Reservations(topology, tracks);
    for (ClassRoute track : tracks) {
      track.enters = routable.isTerminal(track.piece().input());
      if (track.route != null && routable.carries(track.route, track.piece(), ledger)) {
        ledger.enter(track.piece(), track.route);
      } else {
        track.route = null;
      }
    }
    // Where room or a middlebox is scarce, what is required chooses first.
    tracks.stream()
        .filter(track -> gained || !track.reachesAll())
        .sorted(Comparator.comparing(track -> track.piece().isOptional()))
        .forEach(track -> improve(track, ledger));
    tracks.forEach(track -> track.problems = RouteDiagnosis.of(track, routable, ledger));
  }

  private void improve(ClassRoute track, Reservations ledger) {
    TrafficClass piece = track.piece();
    if (piece.outputs().isEmpty()) {
      track.route =
          track.enters && track.refusals().isEmpty()
              ? new RouteHop(piece.input(), List.of())
              : null;
      return;
    }
    track.route().ifPresent(old -> ledger.strike(piece, old));
    Comparator<RouteHop> merit =
        Comparator.comparingInt((RouteHop route) -> route.all(RouteHop.Delivery.class).size())
            .thenComparingLong(route -> piece.bitsPerSecond() == 0 ? 0 : ledger.room(route))
            .thenComparingInt(route -> -route.all(RouteHop.Onward.class).size());
    routable
        .route(piece, ledger, track.refusals().keySet())
        .filter(found -> track.route == null || merit.compare(found, track.route) > 0)
        .ifPresent(found -> track.route = found);
    track.route().ifPresent(route -> ledger.enter(piece, route));
  }
}
