package org.netengine.globalfib.paths.plan;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jgrapht.Graph;
import org.jgrapht.GraphPath;
import org.jgrapht.alg.interfaces.ShortestPathAlgorithm.SingleSourcePaths;
import org.jgrapht.alg.shortestpath.BFSShortestPath;
import org.netengine.api.paths.Constraints;
import org.netengine.api.paths.Stop;
import org.netengine.api.paths.Waypoint;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.netip.DatapathId;

/** Finds the routes with the fewest links in one graph. */
final class RouteSearch {
  /** The most outputs, and then the fewest links. */
  private static final Comparator<RouteHop> BEST =
      Comparator.comparingInt((RouteHop route) -> -route.all(RouteHop.Delivery.class).size())
          .thenComparingInt(route -> route.all(RouteHop.Onward.class).size());

  /**
   * The beginning of a route.
   *
   * @param before makes the route out of the hop that follows
   */
  private record Trail(SwitchPort end, int length, UnaryOperator<RouteHop> before) {
    Trail along(List<Link> links) {
      Trail trail = this;
      for (Link link : links) {
        trail = trail.then(link.to(), next -> new RouteHop.Onward(link, next));
      }
      return trail;
    }

    Trail through(Stop stop) {
      return stop instanceof Stop.Middlebox box
          ? then(box.back(), next -> new RouteHop.Detour(box, next))
          : this;
    }

    private Trail then(SwitchPort arrival, Function<RouteHop, RouteHop.Exit> exit) {
      return new Trail(
          arrival, length + 1, next -> before.apply(new RouteHop(end, List.of(exit.apply(next)))));
    }
  }

  private final Graph<DatapathId, Link> graph;
  private final Map<DatapathId, SingleSourcePaths<DatapathId, Link>> trees = new HashMap<>();

  RouteSearch(Graph<DatapathId, Link> graph) {
    this.graph = graph;
  }

  /** A route to as many of these outputs as can be reached, if any can. */
  Optional<RouteHop> route(
      TrafficClass piece, List<SwitchPort> outputs, Predicate<Stop> available) {
    Trail start = new Trail(piece.input(), 0, UnaryOperator.identity());
    Constraints constraints = piece.constraints();
    List<Trail> trails =
        constraints.path().isEmpty()
            ? throughWaypoints(start, constraints.waypoints(), available)
            : alongPath(start, constraints, available);
    return trails.stream()
        .map(trail -> trail.before.apply(treeFrom(trail.end, outputs)))
        .min(BEST)
        .filter(route -> !route.all(RouteHop.Delivery.class).isEmpty());
  }

  /**
   * The shortest trail to each instance of the last waypoint. This is a search through one copy of
   * the network for each waypoint, where the copies meet at the instances.
   */
  private List<Trail> throughWaypoints(
      Trail start, List<Waypoint> waypoints, Predicate<Stop> available) {
    List<Trail> trails = List.of(start);
    for (Waypoint waypoint : waypoints) {
      List<Trail> earlier = trails;
      trails =
          waypoint.instances().stream()
              .filter(available)
              .flatMap(stop -> shortestTo(stop, earlier).stream())
              .toList();
    }
    return trails;
  }

  private Optional<Trail> shortestTo(Stop stop, List<Trail> trails) {
    return trails.stream()
        .flatMap(trail -> between(trail.end.datapath(), stop.datapath()).map(trail::along).stream())
        .min(Comparator.comparingInt(Trail::length))
        .map(trail -> trail.through(stop));
  }

  private List<Trail> alongPath(Trail start, Constraints constraints, Predicate<Stop> available) {
    Deque<Waypoint> ahead = new ArrayDeque<>(constraints.waypoints());
    Trail trail = start;
    for (DatapathId at : constraints.path()) {
      if (!at.equals(trail.end.datapath())) {
        Link link = graph.containsVertex(at) ? graph.getEdge(trail.end.datapath(), at) : null;
        if (link == null) {
          return List.of();
        }
        trail = trail.along(List.of(link));
      }
      while (!ahead.isEmpty()) {
        Optional<Stop> here =
            ahead.element().instances().stream()
                .filter(stop -> ConstraintMerge.liesAt(stop, at) && available.test(stop))
                .findFirst();
        if (here.isEmpty()) {
          break;
        }
        trail = trail.through(here.get());
        ahead.remove();
      }
    }
    return ahead.isEmpty() ? List.of(trail) : List.of();
  }

  private Optional<List<Link>> between(DatapathId from, DatapathId to) {
    if (!graph.containsVertex(from) || !graph.containsVertex(to)) {
      return Optional.empty();
    }
    return Optional.ofNullable(
            trees.computeIfAbsent(from, new BFSShortestPath<>(graph)::getPaths).getPath(to))
        .map(GraphPath::getEdgeList);
  }

  private RouteHop treeFrom(SwitchPort root, List<SwitchPort> outputs) {
    Map<SwitchPort, List<Link>> ways = new LinkedHashMap<>();
    outputs.forEach(
        port -> between(root.datapath(), port.datapath()).ifPresent(way -> ways.put(port, way)));
    return fork(root, ways);
  }

  private static RouteHop fork(SwitchPort in, Map<SwitchPort, List<Link>> ways) {
    List<RouteHop.Exit> exits = new ArrayList<>();
    Map<Link, Map<SwitchPort, List<Link>>> branches = new LinkedHashMap<>();
    ways.forEach(
        (output, way) -> {
          if (way.isEmpty()) {
            exits.add(new RouteHop.Delivery(output.port()));
          } else {
            branches
                .computeIfAbsent(way.get(0), unused -> new LinkedHashMap<>())
                .put(output, way.subList(1, way.size()));
          }
        });
    branches.forEach((link, rest) -> exits.add(new RouteHop.Onward(link, fork(link.to(), rest))));
    return new RouteHop(in, List.copyOf(exits));
  }
}
