package org.netengine.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The thesis's algorithm. Each bit of a label starts unset. A link whose wildcard still matches
 * rivals gives its own paths one value in some bit, and those rivals the other.
 */
final class Greedy {
  private final PathSet paths;
  private final int width;
  private final Consumer<String> progress;
  private final Random random;
  private final int[] ones;
  private final int[] zeros;

  /** For each link, its paths in sets that are to have one wildcard each. */
  private final List<List<int[]>> groups = new ArrayList<>();

  /** The bits that all of some paths have set to one or zero, and those that any has. */
  private record Common(int allOnes, int allZeros, int anyOnes, int anyZeros) {}

  /** Runs both phases. */
  Greedy(PathSet paths, int width, Random random, Consumer<String> progress) {
    this.paths = paths;
    this.width = width;
    this.random = random;
    this.progress = progress;
    ones = new int[paths.size()];
    zeros = new int[paths.size()];
    Stream.generate(ArrayList<int[]>::new).limit(paths.links()).forEach(groups::add);
    List<Integer> open = firstPhase();
    Collections.shuffle(open, random);
    for (int i = 0; i < open.size(); i++) {
      progress.accept("greedy: splitting link " + (i + 1) + " of " + open.size());
      split(paths.over(open.get(i)), paths.rivalsOf(open.get(i)), groups.get(open.get(i)));
    }
  }

  /** Bits that are still unset are 0. */
  PartialLabels draft() {
    return new PartialLabels(ones, width);
  }

  List<int[]> groupsOf(int link) {
    return groups.get(link);
  }

  /** Offers one bit after another to the links in random order, and gives those that need more. */
  private List<Integer> firstPhase() {
    List<Integer> open = new ArrayList<>(IntStream.range(0, paths.links()).boxed().toList());
    for (int bit = 0; bit < width && !open.isEmpty(); bit++) {
      progress.accept("greedy: bit " + (bit + 1) + " of " + width);
      Collections.shuffle(open, random);
      List<Integer> unsettled = new ArrayList<>();
      for (int link : open) {
        int[] own = paths.over(link);
        if (narrow(own, caught(own, paths.rivalsOf(link)), 1 << bit).length == 0) {
          groups.get(link).add(own);
        } else {
          unsettled.add(link);
        }
      }
      open = unsettled;
    }
    return open;
  }

  /**
   * The second phase: uses the bits that are left, and halves the paths when these are not enough.
   */
  private void split(int[] own, int[] rivals, List<int[]> found) {
    int[] caught = caught(own, rivals);
    for (int before = Integer.MAX_VALUE; caught.length > 0 && caught.length < before; ) {
      before = caught.length;
      caught = narrow(own, caught, PartialLabels.lowBits(width));
    }
    Common common = common(own);
    int best = 0;
    int fewest = Integer.MAX_VALUE;
    for (int mixed = common.anyOnes & common.anyZeros;
        mixed != 0 && caught.length > 0;
        mixed &= mixed - 1) {
      int bit = Integer.lowestOneBit(mixed);
      int left =
          inseparable(half(own, bit, true), caught) + inseparable(half(own, bit, false), caught);
      if (left < fewest) {
        best = bit;
        fewest = left;
      }
    }
    if (best == 0) {
      found.add(own);
    } else {
      split(half(own, best, true), caught, found);
      split(half(own, best, false), caught, found);
    }
  }

  private int[] half(int[] some, int bit, boolean one) {
    return Arrays.stream(some).filter(path -> ((ones[path] & bit) != 0) == one).toArray();
  }

  private Common common(int[] some) {
    int allOnes = -1;
    int allZeros = -1;
    int anyOnes = 0;
    int anyZeros = 0;
    for (int path : some) {
      allOnes &= ones[path];
      allZeros &= zeros[path];
      anyOnes |= ones[path];
      anyZeros |= zeros[path];
    }
    return new Common(allOnes, allZeros, anyOnes, anyZeros);
  }

  /** The rivals that the wildcard of some paths may match. */
  private int[] caught(int[] own, int[] rivals) {
    Common common = common(own);
    int[] caught = new int[rivals.length];
    int count = 0;
    for (int path : rivals) {
      if (((common.allOnes & zeros[path]) | (common.allZeros & ones[path])) == 0) {
        caught[count++] = path;
      }
    }
    return Arrays.copyOf(caught, count);
  }

  /** How many rivals it would match however the unset bits were used. */
  private int inseparable(int[] own, int[] rivals) {
    Common common = common(own);
    int count = 0;
    for (int path : rivals) {
      int usable = (~common.anyZeros & ~ones[path]) | (~common.anyOnes & ~zeros[path]);
      count += (usable & PartialLabels.lowBits(width)) == 0 ? 1 : 0;
    }
    return count;
  }

  /** Sets whichever of some bits shuts out the most rivals, and gives the rest. */
  private int[] narrow(int[] own, int[] caught, int offered) {
    Common common = common(own);
    int fewest = caught.length;
    int best = 0;
    int[] value = ones;
    for (int[] side : List.of(ones, zeros)) {
      for (int free = offered & ~(side == ones ? common.anyZeros : common.anyOnes);
          free != 0;
          free &= free - 1) {
        int bit = Integer.lowestOneBit(free);
        int left = 0;
        for (int path : caught) {
          left += (side[path] & bit) == 0 ? 0 : 1;
        }
        if (left < fewest) {
          fewest = left;
          best = bit;
          value = side;
        }
      }
    }
    if (best == 0) {
      return caught;
    }
    int[] opposite = value == ones ? zeros : ones;
    for (int path : own) {
      value[path] |= best;
    }
    for (int path : caught) {
      opposite[path] |= best & ~value[path];
    }
    return caught(own, caught);
  }
}
