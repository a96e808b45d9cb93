package org.netengine.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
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

  private static final int SAMPLED_LINKS = 8;

  /** By how much an estimate may be over the best so far. Merging saves rules, and samples err. */
  private static final double HOPE = 4;

  /** Whole labels, with a guess at their rules for each link. */
  private record Candidate(String way, int[] labels, double estimate) {}

  private final List<Candidate> candidates = new ArrayList<>();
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
    // With far fewer fields than hops, nearly every path would be a detour.
    for (int count = Math.min(longest, MAX_STAGES); count > (longest - 1) / 3; count--) {
      for (Stages.Choice choice : Stages.Choice.values()) {
        int fields = count;
        consider("stages: " + count, () -> Stages.draft(paths, fields, choice, bits));
      }
    }
    consider("destinations", () -> Optional.of(DestinationLabels.draft(paths, bits)));
    candidates.sort(Comparator.comparingDouble(Candidate::estimate));
    for (Candidate candidate : candidates) {
      if (best == null || candidate.estimate * paths.links() < HOPE * best.ruleCount()) {
        cover(candidate);
      }
    }
    long tries = Math.min(MAX_GREEDY_TRIES, GREEDY_MEETINGS / (1 + paths.meetings()));
    for (int seed = 0;
        !isPerfect() && (seed < tries || (seed == 0 && isWorthOneGreedyTry()));
        seed++) {
      tryGreedy(seed, true);
    }
    return result();
  }

  /** Bad labels take the longest to find rules for, so a few links are tried first. */
  private void consider(String way, Supplier<Optional<PartialLabels>> draft) {
    if (isPerfect()) {
      return;
    }
    progress.accept(way);
    draft
        .get()
        .flatMap(it -> it.complete(paths, bits))
        .ifPresent(
            labels -> {
              int samples = Math.min(SAMPLED_LINKS, paths.links());
              double estimate =
                  IntStream.range(0, samples)
                      .map(sample -> sample * paths.links() / samples)
                      .map(
                          link -> {
                            progress.accept(way);
                            return Cover.bySplitting(
                                    of(paths.over(link), labels), of(paths.rivalsOf(link), labels))
                                .size();
                          })
                      .average()
                      .orElse(1);
              Candidate candidate = new Candidate(way, labels, estimate);
              if (estimate > 1) {
                candidates.add(candidate);
              } else {
                cover(candidate);
              }
            });
  }

  private void cover(Candidate candidate) {
    cover(candidate.way, candidate.labels, link -> smallest(link, candidate.labels));
  }

  /** What the thesis's two phases give. */
  public Assignment greedy() throws LabelException {
    tryGreedy(0, false);
    return result();
  }

  private boolean isPerfect() {
    return best != null && best.isPerfect();
  }

  /** On a large network the greedy algorithm takes minutes, and seldom does better. */
  private boolean isWorthOneGreedyTry() {
    return best == null || paths.meetings() <= 5 * GREEDY_MEETINGS;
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
    int[] own = distinct(of(paths.over(link), labels));
    int[] rivals = distinct(Wildcard.around(own).select(of(paths.rivalsOf(link), labels)));
    return Cover.improve(Cover.bySplitting(own, rivals), own, rivals);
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
              .map(it -> new Wildcard(it.value(), it.mask() & PartialLabels.lowBits(bits)))
              .toList());
      spare -= found.size() - 1;
    }
    if (spare > 0) {
      best = new Assignment(paths, labels, List.copyOf(rules));
    }
  }

  private static int[] distinct(int[] labels) {
    Arrays.sort(labels);
    return IntStream.range(0, labels.length)
        .filter(i -> i == 0 || labels[i] != labels[i - 1])
        .map(i -> labels[i])
        .toArray();
  }

  private static int[] of(int[] some, int[] labels) {
    int[] chosen = new int[some.length];
    for (int i = 0; i < chosen.length; i++) {
      chosen[i] = labels[some[i]];
    }
    return chosen;
  }
}
