package org.netengine.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.netengine.graph.HopCounts;

/** Lists every shortest path between some of a network's switches. */
public final class ShortestPaths {
  private static final int MAX_PATHS = 1_000_000;
  private static final int MAX_HOPS = 10_000_000;
  private static final int UNREACHED = -1;

  private final int[][] neighbours;
  private final int[] distance;

  /** The paths to each switch. A grid has more than a long can count. */
  private final double[] ways;

  private ShortestPaths(int[][] neighbours, int source) {
    this.neighbours = neighbours;
    distance = new int[neighbours.length];
    ways = new double[neighbours.length];
    Arrays.fill(distance, UNREACHED);
    ways[source] = 1;
    HopCounts.from(List.of(source), at -> Arrays.stream(neighbours[at]).boxed().toList())
        .forEach(this::reach);
  }

  /** Nearer switches have been reached already. */
  private void reach(int at, int hops) {
    distance[at] = hops;
    for (int before : neighbours[at]) {
      ways[at] += distance[before] == hops - 1 ? ways[before] : 0;
    }
  }

  /** The neighbours of each switch, in order. Parallel cables count once. */
  public static int[][] neighbours(int switches, Collection<int[]> cables) {
    List<Set<Integer>> found = Stream.<Set<Integer>>generate(TreeSet::new).limit(switches).toList();
    for (int[] ends : cables) {
      found.get(ends[0]).add(ends[1]);
      found.get(ends[1]).add(ends[0]);
    }
    return found.stream()
        .map(some -> some.stream().mapToInt(it -> it).toArray())
        .toArray(int[][]::new);
  }

  /**
   * The paths in both directions between every two terminals that are connected.
   *
   * @param neighbours as {@link #neighbours} gives them
   * @param bits the width of the labels that the paths are to get
   * @throws LabelException before any is listed, if they are too many
   */
  public static PathSet between(int[][] neighbours, int[] terminals, int bits)
      throws LabelException {
    refuseTooMany(neighbours, terminals, bits);
    List<int[]> paths = new ArrayList<>();
    for (int source : terminals) {
      ShortestPaths tree = new ShortestPaths(neighbours, source);
      for (int destination : terminals) {
        if (tree.distance[destination] > 0) {
          tree.walkBack(destination, new int[tree.distance[destination] + 1], paths);
        }
      }
    }
    return new PathSet(neighbours.length, paths);
  }

  private static void refuseTooMany(int[][] neighbours, int[] terminals, int bits)
      throws LabelException {
    double paths = 0;
    double hops = 0;
    for (int source : terminals) {
      ShortestPaths tree = new ShortestPaths(neighbours, source);
      double own =
          Arrays.stream(terminals)
              .filter(it -> it != source)
              .mapToDouble(it -> tree.ways[it])
              .sum();
      if (own > Math.pow(2, bits)) {
        throw new LabelException(
            String.format(
                Locale.ROOT,
                "the labels cannot fit in %d bits: %s paths start at one switch, and each needs its own",
                bits,
                own < 1e15 ? String.format(Locale.ROOT, "%,.0f", own) : "over 10^15"));
      }
      paths += own;
      hops += Arrays.stream(terminals).mapToDouble(it -> tree.ways[it] * tree.distance[it]).sum();
      if (paths > MAX_PATHS || hops > MAX_HOPS) {
        throw new LabelException(
            String.format(
                Locale.ROOT,
                "there are too many shortest paths to fit: the limit is %,d paths with %,d hops in all",
                MAX_PATHS,
                MAX_HOPS));
      }
    }
  }

  private void walkBack(int from, int[] path, List<int[]> found) {
    int at = from;
    // Only a fork takes a frame of the stack, so a long chain does not.
    while (distance[at] > 0) {
      path[distance[at]] = at;
      int last = UNREACHED;
      for (int before : neighbours[at]) {
        if (distance[before] == distance[at] - 1) {
          if (last != UNREACHED) {
            walkBack(last, path, found);
          }
          last = before;
        }
      }
      at = last;
    }
    path[0] = at;
    found.add(path.clone());
  }
}
