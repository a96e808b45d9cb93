package org.netengine.labels;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Assigns labels to paths so that the links need few rules. The fewest is NP-hard to find, so it
 * tries several ways and keeps the best. The same paths always get the same labels.
 */
public final class Labeller {
  public static final int MAX_BITS = Integer.SIZE;

  /** More fields than these would leave each too few bits. */
  private static final int MAX_STAGES = 8;

  /** Small networks get the greedy algorithm in several orders, up to so many meetings in all. */
  private static final long GREEDY_MEETINGS = 300_000;

  private static final int MAX_GREEDY_TRIES = 16;

  private final PathSet paths;
  private final int bits;
  private final Consumer<String> progress;
  private @Nullable Assignment best;

  /**
   * Prepares one assignment.
   *
   * @param bits the labels' width, from 1 to 32
   * @param progress hears often what is being done. It may throw, to give up
   */
  public Labeller(PathSet paths, int bits, Consumer<String> progress) {
    if (bits < 1 || bits > MAX_BITS) {
      throw new IllegalArgumentException(
          "a label has from 1 to " + MAX_BITS + " bits, not " + bits);
    }
    this.paths = paths;
    this.bits = bits;
    this.progress = progress;
  }

  /** The best of all ways. */
  public Assignment best() throws LabelException {
    int longest =
        IntStream.range(0, paths.size()).map(it -> paths.linksOf(it).length).max().orElse(0);
    for (int count = Math.min(longest, MAX_STAGES); count > 0 && !isPerfect(); count--) {
      String way = count + " stages";
      progress.accept(way);
      for (Stages.Choice choice : Stages.Choice.values()) {
        (isPerfect() ? Optional.<Draft>empty() : Stages.draft(paths, count, choice, bits))
            .flatMap(draft -> draft.complete(paths, bits))
            .ifPresent(labels -> cover(way, labels, link -> smallest(link, labels)));
      }
    }
    if (!isPerfect()) {
      byDestination()
          .complete(paths, bits)
          .ifPresent(it -> cover("destinations", it, link -> smallest(link, it)));
    }
    long tries = Math.min(MAX_GREEDY_TRIES, GREEDY_MEETINGS / (1 + paths.meetings()));
    for (int seed = 0; !isPerfect() && (seed < tries || (seed == 0 && isPoor())); seed++) {
      tryGreedy(seed, true);
    }
    return result();
  }

  /** What the thesis's two phases give. */
  public Assignment greedy() throws LabelException {
    tryGreedy(0, false);
    return result();
  }

  private boolean isPerfect() {
    return best != null && best.isPerfect();
  }

  /** On a large network the greedy algorithm is slow, and no match for stages that nearly fit. */
  private boolean isPoor() {
    return best == null || best.ruleCount() > 1.5 * paths.links();
  }

  private Assignment result() throws LabelException {
    if (best == null) {
      throw new LabelException(
          "the labels do not fit in " + bits + " bits, as far as the heuristics find");
    }
    return best;
  }

  /**
   * Where the algorithm leaves paths that part with one label, it runs again and spares bits for
   * that.
   */
  private void tryGreedy(int seed, boolean merging) {
    for (int spared = 0; ; spared = Math.min(bits, 2 * spared + 1)) {
      Greedy greedy = new Greedy(paths, bits - spared, new Random(seed), progress);
      int[] labels = greedy.draft().complete(paths, bits).orElse(null);
      if (labels != null) {
        cover(
            "greedy",
            labels,
            link -> {
              int[] rivals = of(paths.rivalsOf(link), labels);
              List<Wildcard> split =
                  greedy.groupsOf(link).stream()
                      .flatMap(group -> Cover.bySplitting(of(group, labels), rivals).stream())
                      .toList();
              return merging ? Cover.improve(split, of(paths.over(link), labels), rivals) : split;
            });
      }
      if (labels != null || spared == bits) {
        return;
      }
    }
  }

  private List<Wildcard> smallest(int link, int[] labels) {
    int[] own = of(paths.over(link), labels);
    int[] rivals = of(paths.rivalsOf(link), labels);
    return Cover.improve(Cover.bySplitting(own, rivals), own, rivals);
  }

  /** Numbers the destinations in the order of a depth-first walk, so that neighbours look alike. */
  private Draft byDestination() {
    Map<Integer, List<Integer>> next =
        IntStream.range(0, paths.links())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    paths::from, Collectors.mapping(paths::to, Collectors.toList())));
    Set<Integer> destinations =
        IntStream.range(0, paths.size()).mapToObj(paths::destination).collect(Collectors.toSet());
    Deque<Integer> open = new ArrayDeque<>(new TreeSet<>(destinations));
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
    return new Draft(
        IntStream.range(0, paths.size()).map(it -> numbers[paths.destination(it)]).toArray(),
        Draft.widthOf(count));
  }

  /** Finds the rules for some labels, and stops once they cannot be the fewest so far. */
  private void cover(String way, int[] labels, IntFunction<List<Wildcard>> rulesOf) {
    long spare = best == null ? Long.MAX_VALUE : best.ruleCount() - paths.links();
    List<List<Wildcard>> rules = new ArrayList<>();
    for (int link = 0; link < paths.links() && spare > 0; link++) {
      progress.accept(way + ": rules of link " + (link + 1) + " of " + paths.links());
      List<Wildcard> found = rulesOf.apply(link);
      rules.add(
          found.stream()
              .map(it -> new Wildcard(it.value(), it.mask() & Draft.lowBits(bits)))
              .toList());
      spare -= found.size() - 1;
    }
    if (spare > 0) {
      best = new Assignment(paths, labels, List.copyOf(rules));
    }
  }

  private static int[] of(int[] some, int[] labels) {
    int[] chosen = new int[some.length];
    for (int i = 0; i < chosen.length; i++) {
      chosen[i] = labels[some[i]];
    }
    return chosen;
  }
}
