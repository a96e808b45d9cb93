package org.netengine.labels.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.netengine.labels.Assignment;
import org.netengine.labels.PathSet;
import org.netengine.labels.Wildcard;
import org.sat4j.core.VecInt;
import org.sat4j.minisat.SolverFactory;
import org.sat4j.specs.ContradictionException;
import org.sat4j.specs.ISolver;
import org.sat4j.specs.TimeoutException;

/**
 * One question to the SAT solver. Every number here is a variable, and its negative the negation.
 */
final class Formula {
  private static final long SLICE_MILLIS = 2000;

  /** A place for a rule: whether it is used, and for each bit whether it demands a 0 and a 1. */
  private record Slot(int used, int[] zeros, int[] ones) {}

  private final ISolver solver = SolverFactory.newDefault();
  private final PathSet paths;
  private final int bits;
  private final long deadline;
  private final Runnable progress;
  private final int[][] labels;

  Formula(PathSet paths, int bits, long deadline, Runnable progress) {
    this.paths = paths;
    this.bits = bits;
    this.deadline = deadline;
    this.progress = progress;
    labels = Stream.generate(() -> variables(bits)).limit(paths.size()).toArray(int[][]::new);
  }

  private int[] variables(int count) {
    return IntStream.generate(() -> solver.nextFreeVarId(true)).limit(count).toArray();
  }

  private void require(int... anyOf) throws ContradictionException {
    solver.addClause(new VecInt(anyOf));
  }

  /** An assignment with at most so many rules beyond one for each link. */
  Optional<Assignment> solve(int extra) throws TimeoutException {
    List<List<Slot>> slots = new ArrayList<>();
    try {
      for (int link = 0; link < paths.links(); link++) {
        slots.add(slotsOf(link, Math.min(1 + extra, paths.over(link).length)));
      }
      int[] further =
          slots.stream().flatMap(it -> it.stream().skip(1)).mapToInt(Slot::used).toArray();
      if (further.length > extra) {
        solver.addAtMost(new VecInt(further), extra);
      }
      if (!isSatisfiable()) {
        return Optional.empty();
      }
    } catch (ContradictionException e) {
      return Optional.empty();
    }
    return Optional.of(
        new Assignment(
            paths,
            Arrays.stream(labels).mapToInt(this::read).toArray(),
            slots.stream()
                .map(
                    some ->
                        some.stream().filter(it -> solver.model(it.used)).map(this::read).toList())
                .toList()));
  }

  private List<Slot> slotsOf(int link, int count) throws ContradictionException {
    List<Slot> slots = new ArrayList<>();
    int[] rivals = paths.rivalsOf(link);
    for (int used : variables(count)) {
      Slot slot = new Slot(used, variables(bits), variables(bits));
      if (!slots.isEmpty()) {
        require(-used, slots.get(slots.size() - 1).used);
      }
      for (int rival : rivals) {
        exclude(slot, labels[rival]);
      }
      slots.add(slot);
    }
    for (int path : paths.over(link)) {
      int[] matchedBy = variables(count);
      require(matchedBy.clone());
      for (int i = 0; i < count; i++) {
        Slot slot = slots.get(i);
        require(-matchedBy[i], slot.used);
        for (int bit = 0; bit < bits; bit++) {
          require(-matchedBy[i], -slot.zeros[bit], -labels[path][bit]);
          require(-matchedBy[i], -slot.ones[bit], labels[path][bit]);
        }
      }
    }
    return slots;
  }

  private void exclude(Slot slot, int[] label) throws ContradictionException {
    int[] failsAt = variables(bits);
    require(IntStream.concat(IntStream.of(-slot.used), Arrays.stream(failsAt)).toArray());
    for (int bit = 0; bit < bits; bit++) {
      require(-slot.zeros[bit], -slot.ones[bit]);
      require(-failsAt[bit], -label[bit], slot.zeros[bit]);
      require(-failsAt[bit], label[bit], slot.ones[bit]);
    }
  }

  /**
   * Whether every two paths that part can have different labels. With a rule for each, that is
   * enough.
   */
  boolean canPartPaths() throws TimeoutException {
    Set<List<Integer>> pairs = new HashSet<>();
    try {
      for (int link = 0; link < paths.links(); link++) {
        for (int rival : paths.rivalsOf(link)) {
          for (int path : paths.over(link)) {
            if (pairs.add(List.of(Math.min(path, rival), Math.max(path, rival)))) {
              differ(labels[path], labels[rival]);
            }
          }
        }
      }
      return isSatisfiable();
    } catch (ContradictionException e) {
      return false;
    }
  }

  private void differ(int[] first, int[] second) throws ContradictionException {
    int[] differsAt = variables(bits);
    require(differsAt.clone());
    for (int bit = 0; bit < bits; bit++) {
      require(-differsAt[bit], first[bit], second[bit]);
      require(-differsAt[bit], -first[bit], -second[bit]);
    }
  }

  private boolean isSatisfiable() throws TimeoutException, ContradictionException {
    // Flipping a bit in every label changes nothing, so the first label may as well be 0.
    for (int bit = 0; bit < bits && labels.length > 0; bit++) {
      require(-labels[0][bit]);
    }
    solver.setTimeoutMs(SLICE_MILLIS);
    while (true) {
      progress.run();
      try {
        return solver.isSatisfiable();
      } catch (TimeoutException e) {
        // It keeps what it has learnt for the next slice.
        if (System.nanoTime() - deadline > 0) {
          throw e;
        }
      }
    }
  }

  private Wildcard read(Slot slot) {
    return new Wildcard(read(slot.ones), read(slot.ones) ^ read(slot.zeros));
  }

  private int read(int[] number) {
    return IntStream.range(0, bits).map(bit -> solver.model(number[bit]) ? 1 << bit : 0).sum();
  }
}
