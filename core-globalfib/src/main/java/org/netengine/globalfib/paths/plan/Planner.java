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
  private record Input(Conflicts conflicts, List<Track> tracks) {}

  private final Map<SwitchPort, Input> inputs = new TreeMap<>();
  private Terrain terrain = new Terrain(Topology.EMPTY, Set.of());

  /**
   * Gives some inputs new rules, oldest first.
   *
   * @param limit on the pieces of one input
   * @param beforehand runs if the change is within the limit. If it throws, nothing changes
   * @return the input that is over the limit, if any is. Then nothing has changed
   */
  public Optional<SwitchPort> change(
      Map<SwitchPort, List<EndToEndRule>> rules, long limit, Runnable beforehand) {
    Map<SwitchPort, Conflicts> resolved = new HashMap<>();
    for (Map.Entry<SwitchPort, List<EndToEndRule>> input : rules.entrySet()) {
      Conflicts conflicts = new Conflicts(input.getKey(), input.getValue(), limit);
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

  private List<Track> tracks(SwitchPort port, Conflicts conflicts) {
    Map<Piece, Track> known = new HashMap<>();
    if (inputs.containsKey(port)) {
      inputs.get(port).tracks.forEach(track -> known.put(track.piece(), track));
    }
    List<Track> tracks =
        conflicts.pieces().stream().map(piece -> known.computeIfAbsent(piece, Track::new)).toList();
    for (int i = tracks.size() - 1; i >= 0; i--) {
      Track upper = tracks.get(i);
      upper.level = 0;
      for (Track lower : tracks.subList(i + 1, tracks.size())) {
        if (upper.piece().match().overlaps(lower.piece().match())) {
          upper.level = Math.max(upper.level, lower.level + 1);
        }
      }
    }
    return tracks;
  }

  public List<Track> tracks() {
    return inputs.values().stream().flatMap(input -> input.tracks.stream()).toList();
  }

  /** The tracks that a rule has a part in. */
  public List<Track> tracksOf(EndToEndRule rule) {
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
    Terrain earlier = terrain;
    terrain = earlier.isOf(topology, switches) ? earlier : new Terrain(topology, switches);
    boolean gained = !terrain.equals(earlier) && terrain.gainsOn(earlier);
    List<Track> tracks = tracks();
    Ledger ledger = new Ledger(topology, tracks);
    for (Track track : tracks) {
      track.enters = terrain.isTerminal(track.piece().input());
      if (track.route != null && terrain.carries(track.route, track.piece(), ledger)) {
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
    tracks.forEach(track -> track.problems = Diagnosis.of(track, terrain, ledger));
  }

  private void improve(Track track, Ledger ledger) {
    Piece piece = track.piece();
    if (piece.outputs().isEmpty()) {
      track.route =
          track.enters && track.refusals().isEmpty() ? new Hop(piece.input(), List.of()) : null;
      return;
    }
    track.route().ifPresent(old -> ledger.strike(piece, old));
    Comparator<Hop> merit =
        Comparator.comparingInt((Hop route) -> route.all(Hop.Delivery.class).size())
            .thenComparingLong(route -> piece.bitsPerSecond() == 0 ? 0 : ledger.room(route))
            .thenComparingInt(route -> -route.all(Hop.Onward.class).size());
    terrain
        .route(piece, ledger, track.refusals().keySet())
        .filter(found -> track.route == null || merit.compare(found, track.route) > 0)
        .ifPresent(found -> track.route = found);
    track.route().ifPresent(route -> ledger.enter(piece, route));
  }
}
