package org.netengine.caos.targets.flat;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.ToIntFunction;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.OverlapIndex;

/**
 * Gives leaves their priorities. Only those that overlap need to differ, so a new leaf nearly
 * always fits between its neighbours, and no other rule in the switch has to move.
 */
final class Priorities {
  /** Above this are the exceptions to all standing rules, the cached rules and the guard. */
  static final int HIGHEST = CachedRule.PRIORITY - 2;

  private static final int LOWEST = 1;

  /** The room that is left between two leaves, where there is enough. */
  private static final int GAP = 256;

  private final OverlapIndex<Cell.Entry> leaves = new OverlapIndex<>();

  void add(Cell leaf) {
    leaf.priority = 0;
    leaf.entry = new Cell.Entry(leaf, leaf.region.value());
    leaves.add(leaf.entry, leaf.region.mask());
  }

  List<Cell> overlapping(Match match) {
    List<Cell> found = new ArrayList<>();
    leaves.forEachOverlapping(match, entry -> found.add(entry.cell));
    return found;
  }

  /**
   * Gives new leaves the priorities of old ones with the same regions, as far as their order is the
   * same.
   */
  static void inherit(List<Cell> old, List<Cell> fresh) {
    Map<Match, NavigableSet<Integer>> positions = new HashMap<>();
    for (int i = 0; i < old.size(); i++) {
      positions.computeIfAbsent(old.get(i).region, unused -> new TreeSet<>()).add(i);
    }
    int last = -1;
    for (Cell leaf : fresh) {
      Integer next =
          positions.getOrDefault(leaf.region, Collections.emptyNavigableSet()).higher(last);
      if (next != null) {
        last = next;
        leaf.priority = old.get(next).priority;
      }
    }
  }

  /** Numbers all the leaves, given in order, evenly around the middle of the range. */
  static void spread(List<Cell> all) {
    int gap = Math.max(1, Math.min(GAP, HIGHEST / 4 * 3 / all.size()));
    int priority = (HIGHEST + gap * all.size()) / 2;
    for (Cell leaf : all) {
      leaf.priority = priority;
      priority -= gap;
    }
  }

  /**
   * Numbers new leaves, and pushes others down where it must.
   *
   * @param preferred a priority that would save a leaf a FLOW_MOD, or 0
   * @param placed hears of each leaf that gets a priority, with the leaves that it overlaps
   * @return false if the range ran out, so that all leaves must be {@link #spread}
   */
  boolean place(
      Collection<Cell> fresh, ToIntFunction<Cell> preferred, BiConsumer<Cell, List<Cell>> placed) {
    NavigableSet<Cell> open = new TreeSet<>(Cell.PRECEDENCE);
    open.addAll(fresh);
    for (Cell leaf = open.pollFirst(); leaf != null; leaf = open.pollFirst()) {
      List<Cell> neighbours = overlapping(leaf.region);
      List<Cell> later = new ArrayList<>();
      int above = HIGHEST + 1;
      int below = LOWEST - 1;
      for (Cell other : neighbours) {
        if (other.priority == 0) {
          continue;
        }
        if (Cell.PRECEDENCE.compare(other, leaf) < 0) {
          above = Math.min(above, other.priority);
        } else {
          below = Math.max(below, other.priority);
          later.add(other);
        }
      }
      leaf.priority = between(above, below, preferred.applyAsInt(leaf));
      if (leaf.priority < LOWEST || (above > HIGHEST && leaf.priority <= below)) {
        return false;
      }
      for (Cell other : later) {
        if (other.priority >= leaf.priority) {
          other.priority = 0;
          open.add(other);
        }
      }
      placed.accept(leaf, neighbours);
    }
    return true;
  }

  /** With no room between the two, the result is at or under {@code below}. */
  private static int between(int above, int below, int preferred) {
    if (below < preferred && preferred < above) {
      return preferred;
    }
    if (above - below <= 1) {
      return above - GAP / 8;
    }
    int step = Math.min(GAP, (above - below) / 2);
    if (above > HIGHEST) {
      return below < LOWEST ? HIGHEST / 2 : below + step;
    }
    return below < LOWEST ? above - step : (above + below) / 2;
  }
}
