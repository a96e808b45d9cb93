package org.netengine.flow.table;

import java.security.SecureRandom;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.trace.TracedPacket;

/**
 * The rules of one table that share a mask, in a hash table with linear probing. The hashes have an
 * array of their own, so that only a rule that is very likely the right one is fetched from memory.
 */
final class Subtable {
  /** Keeps those who choose addresses from knowing which of them collide. */
  static final long SEED = new SecureRandom().nextLong();

  private static final int FREE = 0;

  private final Bits mask;
  private final NavigableMap<Integer, int[]> rulesByPriority = new TreeMap<>();
  private int[] hashes = new int[4];

  /** Rules that differ only in priority share a slot, the highest first. */
  private @Nullable Rule[] slots = new Rule[4];

  private int used;
  private int highestPriority;

  /** All the rules that were ever added are equal to this in its bits. */
  private Match common;

  Subtable(Match first) {
    mask = first.mask();
    common = first;
  }

  Bits mask() {
    return mask;
  }

  boolean isEmpty() {
    return used == 0;
  }

  int highestPriority() {
    return highestPriority;
  }

  /** The best rule for the packet. */
  @Nullable Rule lookUp(TracedPacket packet) {
    Bits headers = packet.headers();
    if (!common.matches(headers)) {
      // One field rules out all these rules, so the cached rule need not match the others.
      packet.consultDifference(common.value(), common.mask());
      return null;
    }
    packet.consult(mask);
    return best(headers);
  }

  private @Nullable Rule best(Bits headers) {
    int at = slotOf(headers, hash(headers));
    return hashes[at] == FREE ? null : slots[at];
  }

  private int hash(Bits headers) {
    return headers.hash(mask, SEED) | Integer.MIN_VALUE;
  }

  /** The slot of the rules that match, or the free one where they would go. */
  private int slotOf(Bits headers, int hash) {
    int at = wrap(hash);
    while (hashes[at] != FREE
        && !(hashes[at] == hash && ruleAt(at).value.agreesWith(headers, mask))) {
      at = wrap(at + 1);
    }
    return at;
  }

  private int wrap(int position) {
    return position & (hashes.length - 1);
  }

  private Rule ruleAt(int slot) {
    return Objects.requireNonNull(slots[slot]);
  }

  @Nullable Rule find(Bits value, int priority) {
    Rule rule = best(value);
    while (rule != null && rule.priority() != priority) {
      rule = rule.beneath;
    }
    return rule;
  }

  /** Visits the rules that share a packet with the match. The visitor must not change the table. */
  void forEachOverlapping(Match match, Consumer<Rule> visitor) {
    if (!common.overlaps(match)) {
      return;
    }
    if (match.mask().covers(mask)) {
      visitDownFrom(best(match.value()), visitor);
      return;
    }
    for (Rule rule : slots) {
      if (rule != null && rule.value.agreesWith(match.value(), mask, match.mask())) {
        visitDownFrom(rule, visitor);
      }
    }
  }

  private static void visitDownFrom(@Nullable Rule highest, Consumer<Rule> visitor) {
    for (Rule rule = highest; rule != null; rule = rule.beneath) {
      visitor.accept(rule);
    }
  }

  void add(Rule rule) {
    if (!common.matches(rule.value)) {
      common = new Match(common.value(), common.mask().without(rule.value.xor(common.value())));
    }
    rule.hash = hash(rule.value);
    int at = slotOf(rule.value, rule.hash);
    if (hashes[at] == FREE) {
      hashes[at] = rule.hash;
      slots[at] = rule;
      if (++used > hashes.length / 2) {
        resize(2 * hashes.length);
      }
    } else if (rule.outranks(ruleAt(at))) {
      rule.beneath = slots[at];
      slots[at] = rule;
    } else {
      Rule above = justAbove(rule, ruleAt(at));
      rule.beneath = above.beneath;
      above.beneath = rule;
    }
    rulesByPriority.computeIfAbsent(rule.priority(), unused -> new int[1])[0]++;
    highestPriority = Math.max(highestPriority, rule.priority());
  }

  private static Rule justAbove(Rule rule, Rule highest) {
    Rule above = highest;
    while (above.beneath != null && above.beneath.outranks(rule)) {
      above = above.beneath;
    }
    return above;
  }

  private void resize(int length) {
    int[] oldHashes = hashes;
    @Nullable Rule[] oldSlots = slots;
    hashes = new int[length];
    slots = new Rule[length];
    for (int old = 0; old < oldHashes.length; old++) {
      if (oldHashes[old] != FREE) {
        int at = wrap(oldHashes[old]);
        while (hashes[at] != FREE) {
          at = wrap(at + 1);
        }
        hashes[at] = oldHashes[old];
        slots[at] = oldSlots[old];
      }
    }
  }

  void remove(Rule rule) {
    int at = slotOf(rule.value, rule.hash);
    if (!rule.equals(slots[at])) {
      justAbove(rule, ruleAt(at)).beneath = rule.beneath;
    } else if (rule.beneath != null) {
      slots[at] = rule.beneath;
    } else {
      free(at);
    }
    rule.beneath = null;
    if (--Objects.requireNonNull(rulesByPriority.get(rule.priority()))[0] == 0) {
      rulesByPriority.remove(rule.priority());
      highestPriority = rulesByPriority.isEmpty() ? 0 : rulesByPriority.lastKey();
    }
  }

  /** Moves later entries back into the gap, where it would otherwise cut them off. */
  private void free(int slot) {
    int gap = slot;
    for (int at = wrap(gap + 1); hashes[at] != FREE; at = wrap(at + 1)) {
      if (wrap(at - hashes[at]) >= wrap(at - gap)) {
        hashes[gap] = hashes[at];
        slots[gap] = slots[at];
        gap = at;
      }
    }
    hashes[gap] = FREE;
    slots[gap] = null;
    if (--used < hashes.length / 16) {
      resize(hashes.length / 2);
    }
  }
}
