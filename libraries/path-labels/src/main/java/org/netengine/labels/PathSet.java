package org.netengine.labels;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Distinct paths without loops. Switches, paths and the directed links in use count from 0. */
public final class PathSet {
  private final int[][] linksOf;
  private final int[] from;
  private final int[] to;
  private final int[][] pathsOver;
  private final int[][] linksOut;
  private final int[][] pathsEndingAt;

  /** Each path lists its switches, of which it has at least two. */
  public PathSet(int switches, List<int[]> paths) {
    Map<Long, Integer> numbers = new LinkedHashMap<>();
    linksOf = new int[paths.size()][];
    for (int path = 0; path < linksOf.length; path++) {
      int[] passed = paths.get(path);
      linksOf[path] = new int[passed.length - 1];
      for (int hop = 0; hop < passed.length - 1; hop++) {
        long ends = (long) passed[hop] * switches + passed[hop + 1];
        linksOf[path][hop] = numbers.computeIfAbsent(ends, unused -> numbers.size());
      }
    }
    from = numbers.keySet().stream().mapToInt(ends -> (int) (ends / switches)).toArray();
    to = numbers.keySet().stream().mapToInt(ends -> (int) (ends % switches)).toArray();
    pathsOver = invert(linksOf.length, from.length, path -> linksOf[path]);
    linksOut = invert(from.length, switches, link -> new int[] {from[link]});
    pathsEndingAt = invert(linksOf.length, switches, path -> new int[] {destination(path)});
  }

  /** For each value, the keys that list it. */
  private static int[][] invert(int keys, int values, IntFunction<int[]> listed) {
    int[] counts = new int[values];
    for (int key = 0; key < keys; key++) {
      for (int value : listed.apply(key)) {
        counts[value]++;
      }
    }
    int[][] inverse = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int key = keys - 1; key >= 0; key--) {
      for (int value : listed.apply(key)) {
        inverse[value][--counts[value]] = key;
      }
    }
    return inverse;
  }

  public int size() {
    return linksOf.length;
  }

  public int switches() {
    return linksOut.length;
  }

  /** How many directed links the paths use. Each needs a rule. */
  public int links() {
    return from.length;
  }

  /**
   * How often a path passes the switch of a link, which is what the work of labelling grows with.
   */
  public long meetings() {
    return IntStream.range(0, links())
        .mapToLong(
            link ->
                (long) pathsOver[link].length * linksOut[from[link]].length
                    + pathsEndingAt[from[link]].length)
        .sum();
  }

  public int from(int link) {
    return from[link];
  }

  public int to(int link) {
    return to[link];
  }

  public int source(int path) {
    return from[linksOf[path][0]];
  }

  public int destination(int path) {
    return to[linksOf[path][linksOf[path].length - 1]];
  }

  public int[] switchesOf(int path) {
    int[] passed = new int[linksOf[path].length + 1];
    passed[0] = source(path);
    for (int hop = 1; hop < passed.length; hop++) {
      passed[hop] = to[linksOf[path][hop - 1]];
    }
    return passed;
  }

  /** Nobody may change the array. */
  public int[] linksOf(int path) {
    return linksOf[path];
  }

  /** The paths that the link's rules must match. Nobody may change the array. */
  public int[] over(int link) {
    return pathsOver[link];
  }

  /**
   * The paths that they must not match: those that leave its switch by another link, or end there.
   */
  public int[] rivalsOf(int link) {
    int[] rivals = pathsEndingAt[from[link]];
    int count = rivals.length;
    int[] others = Arrays.stream(linksOut[from[link]]).filter(other -> other != link).toArray();
    rivals =
        Arrays.copyOf(rivals, count + Arrays.stream(others).map(it -> pathsOver[it].length).sum());
    for (int other : others) {
      System.arraycopy(pathsOver[other], 0, rivals, count, pathsOver[other].length);
      count += pathsOver[other].length;
    }
    return rivals;
  }
}
