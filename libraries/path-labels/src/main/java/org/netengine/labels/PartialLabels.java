package org.netengine.labels;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Labels that may not yet tell all paths apart.
 *
 * @param width how many of the low bits they use
 * @param wishes what each path would like to have in the bits above
 */
record PartialLabels(int[] labels, int width, int[] wishes) {
  PartialLabels(int[] labels, int width) {
    this(labels, width, new int[labels.length]);
  }

  /** The bits that so many different values need. */
  static int widthOf(int values) {
    return values <= 1 ? 0 : Integer.SIZE - Integer.numberOfLeadingZeros(values - 1);
  }

  static int lowBits(int count) {
    return (int) ((1L << count) - 1);
  }

  PartialLabels cutTo(int fewer) {
    return new PartialLabels(
        Arrays.stream(labels).map(it -> it & lowBits(fewer)).toArray(), fewer, wishes);
  }

  /** Fills the bits above so that two paths that part at a switch differ, if there is room. */
  Optional<int[]> complete(PathSet paths, int bits) {
    if (width > bits) {
      return Optional.empty();
    }
    long[] order = new long[labels.length];
    Arrays.setAll(
        order,
        path -> (long) labels[path] << Integer.SIZE | (wishes[path] == 0 ? 0 : 1 << 30) | path);
    Arrays.sort(order);
    int[] complete = new int[labels.length];
    Alike alike = new Alike(paths, 1L << (bits - width));
    for (int i = 0; i < order.length; i++) {
      int path = (int) order[i] & lowBits(30);
      if (i > 0 && order[i - 1] >> Integer.SIZE != labels[path]) {
        alike = new Alike(paths, alike.colours);
      }
      OptionalLong colour = alike.colour(path, wishes[path]);
      if (colour.isEmpty()) {
        return Optional.empty();
      }
      complete[path] = labels[path] | (int) (colour.getAsLong() << width);
    }
    return Optional.of(complete);
  }

  /** The paths that have one label so far. */
  private static final class Alike {
    private static final int ENDS = -1;

    private final PathSet paths;
    private final long colours;

    /** Where a colour goes from a switch. */
    private final Map<Long, Integer> exits = new HashMap<>();

    /** Paths from one switch all part, so each starts its search after that of the last. */
    private final Map<Integer, Long> searched = new HashMap<>();

    Alike(PathSet paths, long colours) {
      this.paths = paths;
      this.colours = colours;
    }

    OptionalLong colour(int path, int wish) {
      int[] switches = paths.switchesOf(path);
      long first =
          wish == 0 || colours == 1
              ? searched.getOrDefault(switches[0], 0L)
              : 1 + (wish - 1) % (colours - 1);
      for (long tried = 0; tried < colours; tried++) {
        long colour = (first + tried) % colours;
        if (isFree(switches, colour)) {
          for (int hop = 0; hop < switches.length; hop++) {
            exits.put(key(colour, switches[hop]), exit(switches, hop));
          }
          searched.put(switches[0], colour + 1);
          return OptionalLong.of(colour);
        }
      }
      return OptionalLong.empty();
    }

    private boolean isFree(int[] switches, long colour) {
      for (int hop = 0; hop < switches.length; hop++) {
        Integer taken = exits.get(key(colour, switches[hop]));
        if (taken != null && taken != exit(switches, hop)) {
          return false;
        }
      }
      return true;
    }

    private long key(long colour, int at) {
      return colour * paths.switches() + at;
    }

    private static int exit(int[] switches, int hop) {
      return hop + 1 < switches.length ? switches[hop + 1] : ENDS;
    }
  }
}
