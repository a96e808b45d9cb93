package org.netengine.globalfib.paths.plan;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.netengine.api.paths.Constraints;
import org.netengine.api.paths.Stop;
import org.netengine.api.paths.Waypoint;
import org.netengine.api.topology.SwitchPort;
import org.netengine.netip.DatapathId;

/** Joins the constraints of two rules. */
public final class ConstraintMerge {
  private ConstraintMerge() {}

  /** Constraints that honour both, unless they contradict each other. */
  static Optional<Constraints> of(Constraints first, Constraints second) {
    boolean twoPaths =
        !first.path().isEmpty() && !second.path().isEmpty() && !first.path().equals(second.path());
    boolean twoQueues =
        first.queue().isPresent()
            && second.queue().isPresent()
            && !first.queue().equals(second.queue());
    if (twoPaths || twoQueues) {
      return Optional.empty();
    }
    List<DatapathId> path = first.path().isEmpty() ? second.path() : first.path();
    OptionalInt queue = first.queue().isEmpty() ? second.queue() : first.queue();
    return Stream.of(
            interleave(first.waypoints(), second.waypoints()),
            interleave(second.waypoints(), first.waypoints()))
        .flatMap(Optional::stream)
        .map(waypoints -> new Constraints(path, waypoints, queue))
        .filter(both -> contradiction(both).isEmpty())
        .findFirst();
  }

  /** Keeps the order of each list. Waypoints with instances in common become one. */
  private static Optional<List<Waypoint>> interleave(List<Waypoint> first, List<Waypoint> second) {
    Deque<Waypoint> left = new ArrayDeque<>(first);
    Deque<Waypoint> right = new ArrayDeque<>(second);
    List<Waypoint> both = new ArrayList<>();
    while (!left.isEmpty() && !right.isEmpty()) {
      if (!common(left.element(), right.element()).isEmpty()) {
        both.add(new Waypoint(common(left.remove(), right.remove())));
      } else if (isAbsent(left.element(), right)) {
        both.add(left.remove());
      } else if (isAbsent(right.element(), left)) {
        both.add(right.remove());
      } else {
        return Optional.empty();
      }
    }
    both.addAll(left);
    both.addAll(right);
    return Optional.of(both);
  }

  private static List<Stop> common(Waypoint first, Waypoint second) {
    return first.instances().stream().filter(second.instances()::contains).toList();
  }

  private static boolean isAbsent(Waypoint waypoint, Collection<Waypoint> others) {
    return others.stream().allMatch(other -> common(waypoint, other).isEmpty());
  }

  /** Why no network could honour these constraints, if that is so. */
  public static Optional<String> contradiction(Constraints constraints) {
    Set<SwitchPort> returns = new HashSet<>();
    List<DatapathId> rest = constraints.path();
    for (Waypoint waypoint : constraints.waypoints()) {
      List<SwitchPort> own =
          waypoint.instances().stream()
              .flatMap(
                  stop ->
                      stop instanceof Stop.Middlebox box ? Stream.of(box.back()) : Stream.empty())
              .distinct()
              .toList();
      if (!own.stream().allMatch(returns::add)) {
        return Optional.of(
            "a middlebox cannot serve two waypoints, as its packets would look alike");
      }
      rest =
          rest.stream()
              .dropWhile(at -> waypoint.instances().stream().noneMatch(stop -> liesAt(stop, at)))
              .toList();
      if (rest.isEmpty() && !constraints.path().isEmpty()) {
        return Optional.of("the path does not pass the waypoints in their order");
      }
    }
    return Optional.empty();
  }

  static boolean liesAt(Stop stop, DatapathId at) {
    return stop.datapath().equals(at)
        && !(stop instanceof Stop.Middlebox box && !box.back().datapath().equals(at));
  }
}
