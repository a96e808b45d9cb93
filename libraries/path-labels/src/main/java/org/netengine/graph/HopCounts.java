package org.netengine.graph;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.function.Function;

/** The lengths of shortest paths, where every link counts as one. */
public final class HopCounts {
  private HopCounts() {}

  /** The hops from the nearest source to each node that one reaches, nearest first. */
  public static <N> Map<N, Integer> from(
      Collection<N> sources, Function<N, ? extends Iterable<N>> neighbours) {
    Map<N, Integer> hops = new LinkedHashMap<>();
    sources.forEach(source -> hops.put(source, 0));
    for (Queue<N> open = new ArrayDeque<>(hops.keySet()); !open.isEmpty(); ) {
      N reached = open.remove();
      int further = hops.getOrDefault(reached, 0) + 1;
      for (N next : neighbours.apply(reached)) {
        if (hops.putIfAbsent(next, further) == null) {
          open.add(next);
        }
      }
    }
    return hops;
  }
}
