package org.netengine.flow.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.trace.TracedPacket;

/**
 * One flow table, looked up by tuple-space search: a hash table for each mask, tried from the
 * highest priority down until no better rule can follow.
 */
public final class FlowTable {
  private static final AtomicLong SEQUENCES = new AtomicLong();

  private final Map<Bits, Subtable> byMask = new HashMap<>();
  private final List<Subtable> byPriority = new ArrayList<>();
  private final Counted misses = new Counted(0);
  private final Counted hits = new Counted(0);
  private int size;
  private boolean untouched = true;

  public int size() {
    return size;
  }

  /** Whether it has never held a rule. */
  public boolean isUntouched() {
    return untouched;
  }

  /** Counts the packets that found a rule here, or those that found none. */
  public Counted counter(boolean found) {
    return found ? hits : misses;
  }

  /** The rule for a packet. The packet's trace gets the bits that decided it. */
  public @Nullable Rule lookUp(TracedPacket packet) {
    Rule best = null;
    for (int i = 0; i < byPriority.size(); i++) {
      Subtable subtable = byPriority.get(i);
      if (best != null && subtable.highestPriority() < best.priority()) {
        break;
      }
      Rule rule = subtable.lookUp(packet);
      if (rule != null && (best == null || rule.outranks(best))) {
        best = rule;
      }
    }
    return best;
  }

  @Nullable Rule find(Match match, int priority) {
    Subtable subtable = byMask.get(match.mask());
    return subtable == null ? null : subtable.find(match.value(), priority);
  }

  /** The rules that share a packet with the match. */
  public List<Rule> overlapping(Match match) {
    List<Rule> rules = new ArrayList<>();
    byPriority.forEach(subtable -> subtable.forEachOverlapping(match, rules::add));
    return rules;
  }

  void select(RuleFilter filter, List<Rule> into) {
    Consumer<Rule> admit =
        rule -> {
          if (filter.admits(rule)) {
            into.add(rule);
          }
        };
    if (filter.priority().isPresent()) {
      Optional.ofNullable(find(filter.match(), filter.priority().getAsInt())).ifPresent(admit);
      return;
    }
    for (Subtable subtable : byPriority) {
      if (subtable.mask().covers(filter.match().mask())) {
        subtable.forEachOverlapping(filter.match(), admit);
      }
    }
  }

  /** Adds a rule whose match and priority no other has. */
  Rule add(FlowMod command, Instructions instructions, long now) {
    Match match = command.match();
    Subtable subtable = byMask.get(match.mask());
    boolean isNew = subtable == null;
    if (subtable == null) {
      subtable = new Subtable(match);
      byMask.put(match.mask(), subtable);
    }
    Rule rule = new Rule(command, subtable.mask(), instructions, now);
    rule.sequence = SEQUENCES.getAndIncrement();
    rule.installed = true;
    int before = subtable.highestPriority();
    subtable.add(rule);
    size++;
    untouched = false;
    if (isNew || before != subtable.highestPriority()) {
      reorder(subtable);
    }

    return rule;
  }

  void remove(Rule rule) {
    Subtable subtable = Objects.requireNonNull(byMask.get(rule.match().mask()));
    int before = subtable.highestPriority();
    subtable.remove(rule);
    rule.installed = false;
    size--;
    if (subtable.isEmpty()) {
      byMask.remove(subtable.mask());
      byPriority.remove(subtable);
    } else if (before != subtable.highestPriority()) {
      reorder(subtable);
    }
  }

  private void reorder(Subtable subtable) {
    byPriority.remove(subtable);
    int at =
        Collections.binarySearch(
            byPriority, subtable, Comparator.comparingInt(Subtable::highestPriority).reversed());
    byPriority.add(at < 0 ? -at - 1 : at, subtable);
  }
}
