package org.netengine.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds wildcards that match all of some labels and none of some others. No label is in both. */
final class Cover {
  /** How often growing may read each label, before it gives up. */
  private static final int READINGS = 500;

  private static final int LEAST_EFFORT = 2_000_000;

  private final int[] foreign;
  private long effort;

  private Cover(int[] foreign, long effort) {
    this.foreign = foreign;
    this.effort = effort;
  }

  /**
   * Takes the bits that the labels have in common, and while that matches foreign ones, splits it
   * on the bit that leaves the fewest of these.
   */
  static List<Wildcard> bySplitting(int[] own, int[] foreign) {
    List<Wildcard> found = new ArrayList<>();
    split(own, foreign, found);
    return found;
  }

  private static void split(int[] own, int[] foreign, List<Wildcard> found) {
    Wildcard whole = Wildcard.around(own);
    int[] caught = whole.select(foreign);
    if (caught.length == 0) {
      found.add(whole);
      return;
    }
    int best = 0;
    int fewest = Integer.MAX_VALUE;
    for (int open = ~whole.mask(); open != 0 && fewest > 0; open &= open - 1) {
      int bit = Integer.lowestOneBit(open);
      int left = caughtByHalves(own, bit, caught);
      if (left < fewest) {
        best = bit;
        fewest = left;
      }
    }
    if (best == 0) {
      throw new IllegalArgumentException("two paths that part have the label " + own[0]);
    }
    split(new Wildcard(0, best).select(own), caught, found);
    split(new Wildcard(best, best).select(own), caught, found);
  }

  private static int caughtByHalves(int[] own, int bit, int[] foreign) {
    int[] and = {-1, -1};
    int[] or = {0, 0};
    for (int label : own) {
      int half = (label & bit) == 0 ? 0 : 1;
      and[half] &= label;
      or[half] |= label;
    }
    int caught = 0;
    for (int label : foreign) {
      int half = (label & bit) == 0 ? 0 : 1;
      caught += (label & (and[half] | ~or[half])) == and[half] ? 1 : 0;
    }
    return caught;
  }

  /**
   * As few as those given, or fewer: wildcards that grow, from these or from single labels, may
   * overlap.
   */
  static List<Wildcard> improve(List<Wildcard> given, int[] own, int[] foreign) {
    if (given.size() == 1) {
      return given;
    }
    int[] caught = Wildcard.around(own).select(foreign);
    List<Wildcard> best = given;
    int[] rising =
        Arrays.stream(own)
            .map(it -> it ^ Integer.MIN_VALUE)
            .sorted()
            .map(it -> it ^ Integer.MIN_VALUE)
            .toArray();
    long effort = LEAST_EFFORT + (long) READINGS * (own.length + caught.length);
    for (List<Wildcard> seeds :
        List.of(given, Arrays.stream(rising).mapToObj(it -> new Wildcard(it, -1)).toList())) {
      List<Wildcard> grown = new Cover(caught, effort).merge(seeds);
      best = grown.size() < best.size() ? grown : best;
    }
    return best;
  }

  /** Lets each wildcard in turn swallow all the later ones that it can. */
  private List<Wildcard> merge(List<Wildcard> seeds) {
    List<Wildcard> done = new ArrayList<>();
    List<Wildcard> open = seeds;
    while (!open.isEmpty() && effort > 0) {
      Wildcard grown = open.get(0);
      List<Wildcard> rest = new ArrayList<>();
      for (Wildcard other : open) {
        Wildcard both = grown.joinedWith(other);
        if (both.mask() == grown.mask() || (effort > 0 && isClear(both))) {
          grown = both;
        } else {
          rest.add(other);
        }
      }
      effort -= open.size();
      done.add(grown);
      open = rest;
    }
    done.addAll(open);
    return done;
  }

  private boolean isClear(Wildcard wildcard) {
    for (int i = 0; i < foreign.length; i++) {
      int label = foreign[i];
      if (wildcard.matches(label)) {
        // A label that is in one wildcard's way is likely to be in the next one's.
        System.arraycopy(foreign, 0, foreign, 1, i);
        foreign[0] = label;
        effort -= i;
        return false;
      }
    }
    effort -= foreign.length;
    return true;
  }
}
