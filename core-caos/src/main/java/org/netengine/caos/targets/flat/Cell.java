package org.netengine.caos.targets.flat;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Conflict;
import org.netengine.composition.symbolic.Exploration;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.OverlapIndex;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.TracedPacket;

/**
 * The packets that take one way through the look-ups of a plan. Its region holds them all, and
 * others too, which belong to cells that come before it.
 */
final class Cell {
  /** The order in which a switch must try the leaves: by the first look-up in which they differ. */
  static final Comparator<Cell> PRECEDENCE = Cell::compare;

  private static final Comparator<Rule> BY_RANK =
      (a, b) -> a.equals(b) ? 0 : a.outranks(b) ? -1 : 1;

  /** A cell's entry in an index of regions. */
  static final class Entry extends OverlapIndex.Region {
    final Cell cell;

    Entry(Cell cell, Bits value) {
      super(value);
      this.cell = cell;
    }
  }

  /** The next look-up, and a cell for each rule that it can find. */
  static final class Fork {
    final FlowTable table;
    final TracedPacket packet;
    final NavigableMap<Rule, Cell> byRule = new TreeMap<>(BY_RANK);

    /** Null if the last rule takes all that is left. */
    @Nullable Cell miss;

    /** Whether the rules below the last did not fit, so that {@link #miss} stands for them too. */
    boolean truncated;

    Fork(FlowTable table, TracedPacket packet) {
      this.table = table;
      this.packet = packet;
    }

    List<Cell> cells() {
      return Stream.concat(byRule.values().stream(), Stream.ofNullable(miss)).toList();
    }
  }

  final @Nullable Cell parent;

  /** What the parent's look-up found. Null for a miss. */
  final @Nullable Rule found;

  final Match region;

  /**
   * False if the region is wider than the rule, as a switch cannot match all that the rule does.
   */
  final boolean exact;

  private final int depth;

  /** Null for a leaf. */
  @Nullable Fork fork;

  /** Null for a leaf whose packets must go to the core. */
  @Nullable Effect effect;

  /** Those that were settled for its effect. */
  List<Conflict> conflicts = List.of();

  @Nullable Entry entry;
  List<Record> dependencies = List.of();

  /** A leaf's, or 0 until it has one. */
  int priority;

  @Nullable SwitchRule installed;

  Cell(@Nullable Cell parent, @Nullable Rule found, Match region, boolean exact) {
    this.parent = parent;
    this.found = found;
    this.region = region;
    this.exact = exact;
    depth = parent == null ? 0 : parent.depth + 1;
  }

  /** What each look-up on the way here found. */
  List<Exploration.Finding> script() {
    Exploration.Finding[] script = new Exploration.Finding[depth];
    for (Cell cell = this; cell.parent != null; cell = cell.parent) {
      script[cell.depth - 1] = new Exploration.Finding(cell.found != null, cell.found);
    }
    return Arrays.asList(script);
  }

  void forEachLeaf(Consumer<Cell> visitor) {
    if (fork == null) {
      visitor.accept(this);
    } else {
      fork.cells().forEach(cell -> cell.forEachLeaf(visitor));
    }
  }

  private static int compare(Cell first, Cell second) {
    Cell a = first;
    Cell b = second;
    while (!Objects.equals(a.parent, b.parent)) {
      if (a.depth >= b.depth) {
        a = Objects.requireNonNull(a.parent);
      } else {
        b = Objects.requireNonNull(b.parent);
      }
    }
    if (a.found == null || b.found == null) {
      return Boolean.compare(a.found == null, b.found == null);
    }
    return BY_RANK.compare(a.found, b.found);
  }
}
