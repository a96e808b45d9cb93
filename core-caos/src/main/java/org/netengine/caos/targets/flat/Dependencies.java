package org.netengine.caos.targets.flat;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.composition.symbolic.Derivation;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.OverlapIndex;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.TracedPacket;

/** Finds the cached rules that a change can affect, without looking at the others. */
final class Dependencies {
  /** The packets that one cached rule brings to one table, and the rule that they find there. */
  static final class Lookup extends OverlapIndex.Region {
    final CachedRule owner;
    final @Nullable Rule found;
    private final @Nullable Lookup next;

    private Lookup(CachedRule owner, Bits seen, @Nullable Rule found) {
      super(seen);
      this.owner = owner;
      this.found = found;
      next = owner.lookups;
    }
  }

  private final Map<FlowTable, OverlapIndex<Lookup>> byTable = new WeakHashMap<>();
  private final Map<Record, Set<CachedRule>> byKey = new HashMap<>();

  /** Many modules only watch, so the look-ups in a table that never held a rule are not listed. */
  private final Set<FlowTable> untouched = Collections.newSetFromMap(new WeakHashMap<>());

  void add(CachedRule rule, Derivation<?> derivation) {
    for (Derivation.Search search : derivation.searches()) {
      if (search.table().isUntouched() && search.packet().rewrite().isEmpty()) {
        untouched.add(search.table());
        continue;
      }
      TracedPacket packet = search.packet();
      Bits known = packet.knownBits(rule.match.mask());
      // Most look-ups see the packet as it came, and can share the rule's own vector.
      Bits seen =
          packet.headers().agreesWith(rule.match.value(), known)
              ? rule.match.value()
              : packet.headers();
      list(search.table(), new Lookup(rule, seen, search.found()), known);
    }
    rule.otherDependencies = derivation.dependencies();
    rule.otherDependencies.forEach(
        key -> byKey.computeIfAbsent(key, unused -> new LinkedHashSet<>()).add(rule));
  }

  void remove(CachedRule rule) {
    for (Lookup lookup = rule.lookups; lookup != null; lookup = lookup.next) {
      lookup.leaveIndex();
    }
    rule.lookups = null;
    for (Record key : rule.otherDependencies) {
      byKey.computeIfPresent(
          key,
          (unused, rules) -> {
            rules.remove(rule);
            return rules.isEmpty() ? null : rules;
          });
    }
  }

  /**
   * Call this when a table gets a rule. If that is its first, any cached rule may have missed
   * there.
   */
  void noteFilled(FlowTable table, Collection<CachedRule> rules) {
    if (!untouched.isEmpty() && untouched.remove(table)) {
      rules.forEach(
          rule -> list(table, new Lookup(rule, rule.match.value(), null), rule.match.mask()));
    }
  }

  private void list(FlowTable table, Lookup lookup, Bits known) {
    lookup.owner.lookups = lookup;
    byTable.computeIfAbsent(table, unused -> new OverlapIndex<>()).add(lookup, known);
  }

  /** Visits the look-ups in a table that some packet of the match takes part in. */
  void forEachLookup(FlowTable table, Match match, Consumer<Lookup> visitor) {
    OverlapIndex<Lookup> index = byTable.get(table);
    if (index != null) {
      index.forEachOverlapping(match, visitor);
    }
  }

  /** The rules that depend on a group or port. */
  Set<CachedRule> on(Record key) {
    return byKey.getOrDefault(key, Set.of());
  }
}
