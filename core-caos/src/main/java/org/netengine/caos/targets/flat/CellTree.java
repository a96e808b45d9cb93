package org.netengine.caos.targets.flat;

import com.google.common.collect.Ordering;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.symbolic.Exploration;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.OverlapIndex;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;

/**
 * Every way through the modules' tables under one plan. Its leaves, in order, are a flow table that
 * does what the composition does. A change to a module's rule regrows only the cells that it
 * touches.
 */
final class CellTree {
  /** How many rules one change may compare regions with, so that it cannot stall the event loop. */
  private static final long MAX_WORK = 20_000_000;

  /** A rule that overlaps a region must be ranked, which costs more than passing over one. */
  private static final long WORK_FOR_OVERLAP = 8;

  /**
   * OpenFlow 1.0 puts a rule that tests all its fields above every other, whatever its priority.
   */
  private static final int ALL_FIELDS_10 = 12;

  /** Hears of the leaves. */
  interface Listener {
    void grown(Cell leaf);

    void cut(Cell leaf);
  }

  private final Compilation compilation;
  private final Version version;
  private final int limit;
  private final List<Bits> refusedMasks;
  private final Listener listener;
  private final Cell root = new Cell(null, null, Match.ALL, true);
  private final Map<FlowTable, OverlapIndex<Cell.Entry>> forks = new HashMap<>();
  private final Map<Record, Set<Cell>> dependents = new HashMap<>();
  private final Map<List<Match>, FlowTable> conditionTables = new HashMap<>();
  private int leaves = 1;
  private long work;
  private boolean overLimit;
  private boolean assumesOneTag;

  /** No leaf matches on all the bits of one of the {@code refusedMasks}. */
  CellTree(
      Compilation compilation,
      Version version,
      int limit,
      List<Bits> refusedMasks,
      Listener listener) {
    this.refusedMasks = refusedMasks;
    this.compilation = compilation;
    this.version = version;
    this.limit = limit;
    this.listener = listener;
    grow(root);
  }

  Cell root() {
    return root;
  }

  /** Whether some packets were left to the core because they would have taken too many leaves. */
  boolean isOverLimit() {
    return overLimit;
  }

  /** Whether some leaf is wrong for a packet with two VLAN tags. */
  boolean assumesOneTag() {
    return assumesOneTag;
  }

  private void grow(Cell cell) {
    Exploration<ModuleTables> way = compilation.explore(cell);
    Bits witness = cell.region.value();
    Exploration.Fork search = way.fork();
    Effect effect = search == null ? Effect.of(way, witness, version) : null;
    assumesOneTag |= way.trace().hasAssumedOneTag();
    cell.dependencies = List.copyOf(way.dependencies());
    cell.dependencies.forEach(
        key -> dependents.computeIfAbsent(key, unused -> new LinkedHashSet<>()).add(cell));
    // An action may depend on bits that no rule on the way has fixed. The cache deals with those.
    boolean uniform = way.holdsThroughout(cell.region, version);
    if (search == null || !uniform || !split(cell, search)) {
      cell.effect = uniform ? effect : null;
      cell.conflicts = cell.effect == null ? List.of() : List.copyOf(way.conflicts());
      listener.grown(cell);
    }
  }

  private FlowTable conditionTable(List<Match> matches) {
    return conditionTables.computeIfAbsent(
        matches,
        unused -> {
          Pipeline pipeline = new Pipeline(new Pipeline.Listener() {}, Integer.MAX_VALUE);
          matches.forEach(
              match -> pipeline.apply(FlowMod.add(match, 0, List.of()), Version.OF_13, 0));
          return pipeline.table(0);
        });
  }

  private boolean split(Cell cell, Exploration.Fork search) {
    FlowTable table =
        search instanceof Exploration.Fork.InCondition condition
            ? conditionTable(condition.matches())
            : ((Exploration.Fork.InTable) search).table();
    Cell.Fork fork = new Cell.Fork(table, search.packet());
    List<Cell> cells = extend(cell, fork);
    if (cells == null) {
      return false;
    }
    // The cell itself is no longer a leaf.
    leaves--;
    cell.fork = fork;
    Match seen = seen(cell, fork);
    cell.entry = new Cell.Entry(cell, seen.value());
    forks.computeIfAbsent(fork.table, unused -> new OverlapIndex<>()).add(cell.entry, seen.mask());
    cells.forEach(this::grow);
    return true;
  }

  /** The cell's packets as they reach its look-up. */
  private static Match seen(Cell cell, Cell.Fork fork) {
    return new Match(fork.packet.headers(), fork.packet.knownBits(cell.region.mask()));
  }

  /**
   * Adds the cells for the rules below the fork's last, as many as fit, and returns them; or null
   * if none fits.
   */
  private @Nullable List<Cell> extend(Cell cell, Cell.Fork fork) {
    int room = limit - leaves;
    work += fork.table.size();
    if (room <= 0 || work > MAX_WORK) {
      overLimit = true;
      return null;
    }
    Rule last = fork.byRule.isEmpty() ? null : fork.byRule.lastKey();
    List<Rule> rules = fork.table.overlapping(seen(cell, fork));
    work += WORK_FOR_OVERLAP * rules.size();
    rules.removeIf(rule -> last != null && !last.outranks(rule));
    Iterator<Rule> next = Ordering.from(fork.byRule.comparator()).leastOf(rules, room).iterator();
    List<Cell> cells = new ArrayList<>();
    while (cells.isEmpty() || !takesAll(cells.get(cells.size() - 1), cell)) {
      Cell child =
          next.hasNext()
              ? narrow(cell, fork, next.next())
              : new Cell(cell, null, cell.region, true);
      if (cells.size() == room - 1 && !takesAll(child, cell)) {
        overLimit = true;
        if (cells.isEmpty()) {
          return null;
        }
        fork.truncated = true;
        child = remainder(cell);
      }
      cells.add(child);
    }
    cells.forEach(child -> attach(child, fork));
    return cells;
  }

  /** The leaf that leaves all that is left of a cell to the core. */
  private static Cell remainder(Cell cell) {
    return new Cell(cell, null, cell.region, false);
  }

  /** Leaves what lies below a fork's last rule to the core. */
  private void truncate(Cell cell, Cell.Fork fork) {
    overLimit = true;
    if (!fork.truncated) {
      fork.truncated = true;
      Optional.ofNullable(fork.miss).ifPresent(this::remove);
      Cell rest = remainder(cell);
      attach(rest, fork);
      grow(rest);
    }
  }

  /**
   * Gives up a fork's lowest rules for one that outranks them. Returns whether there is room now.
   */
  private boolean makeRoom(Cell cell, Cell.Fork fork, Rule rule) {
    while (leaves >= limit && outranksLast(rule, fork)) {
      remove(Objects.requireNonNull(fork.byRule.pollLastEntry()).getValue());
      truncate(cell, fork);
    }
    if (leaves >= limit) {
      truncate(cell, fork);
      return false;
    }
    return true;
  }

  private static boolean outranksLast(Rule rule, Cell.Fork fork) {
    return !fork.byRule.isEmpty() && rule.outranks(fork.byRule.lastKey());
  }

  private void attach(Cell child, Cell.Fork fork) {
    leaves++;
    if (child.found == null) {
      fork.miss = child;
    } else {
      fork.byRule.put(child.found, child);
    }
  }

  private static boolean takesAll(Cell child, Cell parent) {
    return child.region.mask().equals(parent.region.mask());
  }

  /** The cell for those of the parent's packets that match a rule. */
  private Cell narrow(Cell parent, Cell.Fork fork, Rule rule) {
    Bits tested = fork.packet.originalBits(rule.match().mask());
    Match wanted =
        new Match(
            parent.region.value().or(rule.match().value().and(tested)),
            parent.region.mask().or(tested));
    if (isExpressible(wanted)) {
      return new Cell(parent, rule, wanted, !fork.packet.hides(rule.match().mask()));
    }
    Match region = parent.region;
    for (Field field : wanted.fields()) {
      Match narrower =
          new Match(wanted.value(), region.mask().or(wanted.mask().and(Bits.maskOf(field))));
      region = isExpressible(narrower) ? narrower : region;
    }
    return new Cell(parent, rule, region, false);
  }

  private boolean isExpressible(Match match) {
    return match.equals(MatchCodec.around(match.value(), match.mask(), version))
        && refusedMasks.stream().noneMatch(match.mask()::covers)
        && (version != Version.OF_10 || match.fields().size() < ALL_FIELDS_10);
  }

  /** Takes back all that {@link #grow} did. The cell still counts as one leaf. */
  private void clear(Cell cell) {
    Cell.Fork fork = cell.fork;
    if (fork == null) {
      listener.cut(cell);
    } else {
      fork.cells().forEach(this::remove);
      Objects.requireNonNull(cell.entry).leaveIndex();
      leaves++;
    }
    for (Record key : cell.dependencies) {
      Set<Cell> cells = dependents.get(key);
      if (cells != null && cells.remove(cell) && cells.isEmpty()) {
        dependents.remove(key);
      }
    }
    cell.fork = null;
    cell.effect = null;
    cell.entry = null;
    cell.dependencies = List.of();
  }

  private void remove(Cell cell) {
    clear(cell);
    leaves--;
  }

  private void giveUp(Cell cell) {
    overLimit = true;
    clear(cell);
    listener.grown(cell);
  }

  /** Visits the forks that a rule concerns. A visit may cut later ones, and grow new ones. */
  private void forEachFork(FlowTable table, Rule rule, BiConsumer<Cell, Cell.Fork> visitor) {
    work = 0;
    OverlapIndex<Cell.Entry> index = forks.get(table);
    List<Cell.Entry> entries = new ArrayList<>();
    if (index != null) {
      index.forEachOverlapping(rule.match(), entries::add);
    }
    for (Cell.Entry entry : entries) {
      if (entry.equals(entry.cell.entry) && entry.cell.fork != null) {
        visitor.accept(entry.cell, entry.cell.fork);
      }
    }
  }

  void ruleAdded(FlowTable table, Rule rule) {
    forEachFork(
        table,
        rule,
        (cell, fork) -> {
          boolean open = fork.miss != null && !fork.truncated;
          if (!(open || outranksLast(rule, fork)) || !makeRoom(cell, fork, rule)) {
            return;
          }
          Cell child = narrow(cell, fork, rule);
          if (takesAll(child, cell)) {
            SortedMap<Rule, Cell> shadowed = fork.byRule.tailMap(rule);
            Stream.concat(shadowed.values().stream(), Stream.ofNullable(fork.miss))
                .forEach(this::remove);
            shadowed.clear();
            fork.miss = null;
            fork.truncated = false;
          }
          attach(child, fork);
          grow(child);
        });
  }

  /** A module's rule was modified or removed. */
  void ruleChanged(FlowTable table, Rule rule) {
    forEachFork(
        table,
        rule,
        (cell, fork) -> {
          Cell child = fork.byRule.get(rule);
          if (child != null && rule.isInstalled()) {
            regrow(child);
          } else if (child != null) {
            remove(child);
            fork.byRule.remove(rule);
            List<Cell> uncovered = takesAll(child, cell) ? extend(cell, fork) : List.of();
            Optional.ofNullable(uncovered)
                .ifPresentOrElse(cells -> cells.forEach(this::grow), () -> giveUp(cell));
          }
        });
  }

  /** A group or a port has changed. */
  void changed(Record dependency) {
    work = 0;
    Set<Cell> cells = dependents.getOrDefault(dependency, Set.of());
    // A cell's descendants grow again with it, and those that it has cut off have no entry.
    for (Cell cell : cells.stream().filter(it -> !cells.contains(it.parent)).toList()) {
      if (cell.entry != null) {
        regrow(cell);
      }
    }
  }

  private void regrow(Cell cell) {
    clear(cell);
    grow(cell);
  }
}
