package org.netengine.hive.examples;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.netengine.api.hive.Event;
import org.netengine.graph.HopCounts;
import org.netengine.netip.DatapathId;

/** The ways to each host that no other is shorter than. Any mix of them is free of loops. */
final class ShortestPaths {
  private final Map<DatapathId, Event.Neighbours> topology;

  /** For each switch with hosts, how many hops every switch is from it. */
  private final Map<DatapathId, Map<DatapathId, Integer>> distances = new LinkedHashMap<>();

  ShortestPaths(Map<DatapathId, Event.Neighbours> topology) {
    this.topology = topology;
    Map<DatapathId, List<DatapathId>> upstream = new HashMap<>();
    topology.forEach(
        (from, it) ->
            it.switches()
                .values()
                .forEach(
                    to -> upstream.computeIfAbsent(to, unused -> new ArrayList<>()).add(from)));
    topology.forEach(
        (datapath, neighbours) -> {
          if (!neighbours.hosts().isEmpty()) {
            distances.put(
                datapath,
                HopCounts.from(List.of(datapath), at -> upstream.getOrDefault(at, List.of())));
          }
        });
  }

  /**
   * A port of one switch for each host that it can reach. A flow keeps its port while that is on a
   * shortest path, unless it is heavy and would leave another port less loaded than its own is.
   */
  Map<Long, Integer> choose(
      DatapathId datapath, Map<Long, Integer> current, Map<Long, Long> heavy) {
    Map<Long, List<Integer>> options = options(datapath);
    Map<Long, Integer> chosen = new TreeMap<>();
    Map<Integer, Long> loads = new HashMap<>();
    options.forEach(
        (host, ports) -> {
          int kept = current.getOrDefault(host, 0);
          int port = ports.contains(kept) ? kept : ports.get(0);
          chosen.put(host, port);
          loads.merge(port, heavy.getOrDefault(host, 0L), Long::sum);
        });
    heavy.forEach(
        (host, rate) -> {
          for (int port : options.getOrDefault(host, List.of())) {
            int taken = requireNonNull(chosen.get(host));
            // Half its rate to spare keeps noise in the counts from moving a flow to and fro.
            if (loads.getOrDefault(port, 0L) + rate * 3 / 2 < loads.getOrDefault(taken, 0L)) {
              loads.merge(taken, -rate, Long::sum);
              loads.merge(port, rate, Long::sum);
              chosen.put(host, port);
            }
          }
        });
    return chosen;
  }

  private Map<Long, List<Integer>> options(DatapathId datapath) {
    Map<Long, List<Integer>> options = new HashMap<>();
    Map<Integer, DatapathId> links = requireNonNull(topology.get(datapath)).switches();
    distances.forEach(
        (goal, hops) -> {
          int nearer = hops.getOrDefault(datapath, 0) - 1;
          List<Integer> ports =
              links.keySet().stream()
                  .filter(port -> Objects.equals(hops.get(links.get(port)), nearer))
                  .sorted()
                  .toList();
          if (goal.equals(datapath) || !ports.isEmpty()) {
            requireNonNull(topology.get(goal))
                .hosts()
                .forEach(
                    (host, port) ->
                        options.put(host, goal.equals(datapath) ? List.of(port) : ports));
          }
        });
    return options;
  }
}
