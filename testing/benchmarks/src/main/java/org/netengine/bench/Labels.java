package org.netengine.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.netengine.labels.Assignment;
import org.netengine.labels.LabelException;
import org.netengine.labels.Labeller;
import org.netengine.labels.PathSet;
import org.netengine.labels.ShortestPaths;
import org.netengine.labels.Wildcard;

/**
 * How many wildcard rules the labels of the thesis's Clos network need, whole and with links
 * removed.
 */
final class Labels {
  private static final int CORES = 2;
  private static final int PAIRS = 16;
  private static final int RACKS_OF_A_PAIR = 8;
  private static final int FIRST_RACK = CORES + 2 * PAIRS;
  private static final int SWITCHES = FIRST_RACK + PAIRS * RACKS_OF_A_PAIR;
  private static final List<Integer> REMOVED = List.of(0, 8, 16, 32);
  private static final int SEEDS = 10;
  private static final double MAX_RULES_OF_A_LINK = 2;
  private static final int MAX_SECONDS = 60;

  private Labels() {}

  static boolean run() throws LabelException {
    System.out.println(
        "removed  seed    paths  links  rules  for each link  seconds  greedy, for each link");
    boolean met = true;
    for (int removed : REMOVED) {
      for (int seed = 1; seed <= (removed == 0 ? 1 : SEEDS); seed++) {
        met &= measure(removed, seed);
      }
    }
    System.out.printf(
        "The target is %.0f rules for each directed link, within %d s.%n",
        MAX_RULES_OF_A_LINK, MAX_SECONDS);
    return met;
  }

  private static boolean measure(int removed, int seed) throws LabelException {
    long start = System.nanoTime();
    PathSet paths =
        ShortestPaths.between(
            network(removed, seed),
            IntStream.range(FIRST_RACK, SWITCHES).toArray(),
            Labeller.MAX_BITS);
    Assignment best = new Labeller(paths, Labeller.MAX_BITS, step -> {}).best();
    double seconds = (System.nanoTime() - start) / 1e9;
    check(best);
    double perLink = (double) best.ruleCount() / paths.links();
    System.out.printf(
        "%7d  %4d  %7d  %5d  %5d  %13.2f  %7.1f",
        removed, seed, paths.size(), paths.links(), best.ruleCount(), perLink, seconds);
    if (removed == 0) {
      Assignment greedy = new Labeller(paths, Labeller.MAX_BITS, step -> {}).greedy();
      check(greedy);
      System.out.printf("  %21.2f", (double) greedy.ruleCount() / paths.links());
    }
    System.out.println();
    return perLink <= MAX_RULES_OF_A_LINK && seconds <= MAX_SECONDS;
  }

  private static int[][] network(int removed, int seed) {
    List<int[]> cables = new ArrayList<>();
    for (int middle = 0; middle < 2 * PAIRS; middle++) {
      for (int core = 0; core < CORES; core++) {
        cables.add(new int[] {CORES + middle, core});
      }
      for (int rack = 0; rack < RACKS_OF_A_PAIR; rack++) {
        cables.add(new int[] {CORES + middle, FIRST_RACK + middle / 2 * RACKS_OF_A_PAIR + rack});
      }
    }
    Collections.shuffle(cables, new Random(1000L * removed + seed));
    return ShortestPaths.neighbours(SWITCHES, cables.subList(removed, cables.size()));
  }

  private static void check(Assignment assignment) {
    PathSet paths = assignment.paths();
    for (int link = 0; link < paths.links(); link++) {
      List<Wildcard> rules = assignment.rules().get(link);
      IntPredicate takes =
          path -> {
            for (Wildcard rule : rules) {
              if (rule.matches(assignment.labels()[path])) {
                return true;
              }
            }
            return false;
          };
      if (!Arrays.stream(paths.over(link)).allMatch(takes)
          || Arrays.stream(paths.rivalsOf(link)).anyMatch(takes)) {
        throw new IllegalStateException("a rule forwards a label wrongly");
      }
    }
  }
}
