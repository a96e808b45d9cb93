package org.netengine.labels;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Labels that name a path's destination, and then its choice wherever the ways there fork. */
final class DestinationLabels {
  private DestinationLabels() {}

  /** The choices are left out if they take more than the bits. */
  static PartialLabels draft(PathSet paths, int bits) {
    int[] numbers = number(paths);
    int[] labels =
        IntStream.range(0, paths.size()).map(it -> numbers[paths.destination(it)]).toArray();
    PartialLabels bare =
        new PartialLabels(
            labels.clone(), PartialLabels.widthOf(Arrays.stream(labels).max().orElse(0) + 1));
    int width = bare.width();
    int[] open = IntStream.range(0, paths.size()).toArray();
    for (int left = 1; open.length > 0; left++) {
      width += addChoices(paths, open, left, labels, width);
      if (width > bits) {
        return bare;
      }
      int done = left;
      open = Arrays.stream(open).filter(path -> paths.linksOf(path).length > done).toArray();
    }
    return new PartialLabels(labels, width);
  }

  /** Adds the field for the switches that are so many hops from the end, and gives its width. */
  private static int addChoices(PathSet paths, int[] some, int left, int[] labels, int shift) {
    Map<Long, List<Integer>> forks = new HashMap<>();
    int highest = 0;
    for (int path : some) {
      int link = paths.linksOf(path)[paths.linksOf(path).length - left];
      List<Integer> ways =
          forks.computeIfAbsent(
              (long) paths.from(link) * paths.switches() + paths.destination(path),
              unused -> new ArrayList<>(2));
      if (!ways.contains(link)) {
        ways.add(link);
      }
      labels[path] |= ways.indexOf(link) << shift;
      highest = Math.max(highest, ways.size());
    }
    return PartialLabels.widthOf(highest);
  }

  /** Numbers the destinations in the order of a depth-first walk, so that neighbours look alike. */
  private static int[] number(PathSet paths) {
    Map<Integer, List<Integer>> next =
        IntStream.range(0, paths.links())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    paths::from, Collectors.mapping(paths::to, Collectors.toList())));
    Set<Integer> destinations =
        IntStream.range(0, paths.size())
            .mapToObj(paths::destination)
            .collect(Collectors.toCollection(TreeSet::new));
    Deque<Integer> open = new ArrayDeque<>(destinations);
    Set<Integer> seen = new HashSet<>();
    int[] numbers = new int[paths.switches()];
    int count = 0;
    while (!open.isEmpty()) {
      int at = open.pop();
      if (seen.add(at)) {
        numbers[at] = destinations.contains(at) ? count++ : 0;
        next.getOrDefault(at, List.of()).forEach(open::push);
      }
    }
    return numbers;
  }
}
