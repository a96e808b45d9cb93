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

/** The rules of one table that share a mask, in a hash table. */
final class Subtable {
  /** Keeps those who choose addresses from knowing which of them collide. */
  static final long SEED = new SecureRandom().nextLong();

  private final Bits mask;
  private final NavigableMap<Integer, int[]> rulesByPriority = new TreeMap<>();
  private @Nullable Rule[] buckets = new Rule[4];

  /** A bit for each hash in a bucket. Most misses end here, without fetching a rule from memory. */
  private short[] tags = new short[4];

  private int size;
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
    return size == 0;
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
    int hash = headers.hash(mask, SEED);
    Rule best = null;
    for (Rule rule = candidates(hash); rule != null; rule = rule.nextInBucket) {
      if (rule.hash == hash
          && (best == null || rule.outranks(best))
          && rule.match().matches(headers)) {
        best = rule;
      }
    }
    return best;
  }

  private static short tag(int hash) {
    return (short) (1 << (hash >>> 28));
  }

  private @Nullable Rule candidates(int hash) {
    return (tags[hash & (tags.length - 1)] & tag(hash)) == 0 ? null : bucket(hash);
  }

  private @Nullable Rule bucket(int hash) {
    return buckets[hash & (buckets.length - 1)];
  }

  @Nullable Rule find(Bits value, int priority) {
    int hash = value.hash(mask, SEED);
    Rule rule = candidates(hash);
    while (rule != null
        && !(rule.hash == hash && rule.priority() == priority && rule.match().matches(value))) {
      rule = rule.nextInBucket;
    }
    return rule;
  }

  /** Visits the rules that share a packet with the match. The visitor must not change the table. */
  void forEachOverlapping(Match match, Consumer<Rule> visitor) {
    if (!common.overlaps(match)) {
      return;
    }
    boolean oneBucket = match.mask().covers(mask);
    int first = oneBucket ? match.value().hash(mask, SEED) & (buckets.length - 1) : 0;
    for (int i = first; i < (oneBucket ? first + 1 : buckets.length); i++) {
      for (Rule rule = buckets[i]; rule != null; rule = rule.nextInBucket) {
        if (rule.match().overlaps(match)) {
          visitor.accept(rule);
        }
      }
    }
  }

  void add(Rule rule) {
    Bits value = rule.match().value();
    if (!common.matches(value)) {
      common = new Match(common.value(), common.mask().without(value.xor(common.value())));
    }
    if (++size > buckets.length) {
      resize(buckets.length * 2);
    }
    rule.hash = value.hash(mask, SEED);
    link(rule);
    rulesByPriority.computeIfAbsent(rule.priority(), unused -> new int[1])[0]++;
    highestPriority = Math.max(highestPriority, rule.priority());
  }

  private void link(Rule rule) {
    rule.nextInBucket = bucket(rule.hash);
    buckets[rule.hash & (buckets.length - 1)] = rule;
    tags[rule.hash & (tags.length - 1)] |= tag(rule.hash);
  }

  private void retag(int hash) {
    short present = 0;
    for (Rule rule = bucket(hash); rule != null; rule = rule.nextInBucket) {
      present |= tag(rule.hash);
    }
    tags[hash & (tags.length - 1)] = present;
  }

  private void resize(int length) {
    @Nullable Rule[] old = buckets;
    buckets = new Rule[length];
    tags = new short[length];
    for (Rule rule : old) {
      while (rule != null) {
        Rule next = rule.nextInBucket;
        link(rule);
        rule = next;
      }
    }
  }

  void remove(Rule rule) {
    Rule before = Objects.requireNonNull(bucket(rule.hash));
    if (before.equals(rule)) {
      buckets[rule.hash & (buckets.length - 1)] = rule.nextInBucket;
    } else {
      while (!rule.equals(before.nextInBucket)) {
        before = Objects.requireNonNull(before.nextInBucket);
      }
      before.nextInBucket = rule.nextInBucket;
    }
    rule.nextInBucket = null;
    retag(rule.hash);
    if (--Objects.requireNonNull(rulesByPriority.get(rule.priority()))[0] == 0) {
      rulesByPriority.remove(rule.priority());
      highestPriority = rulesByPriority.isEmpty() ? 0 : rulesByPriority.lastKey();
    }
    if (--size < buckets.length / 8) {
      resize(buckets.length / 2);
    }
  }
}
