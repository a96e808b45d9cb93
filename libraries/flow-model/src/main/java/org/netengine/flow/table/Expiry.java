package org.netengine.flow.table;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.netengine.flow.openflow.FlowRemoved;

/**
 * The rules of one pipeline that have timeouts, by when to look at them next. No rule has a timer.
 */
final class Expiry {
  private static final long SLOT = Duration.ofMillis(100).toNanos();
  private static final long NEVER = Long.MAX_VALUE;

  private final Pipeline pipeline;
  private final NavigableMap<Long, List<Rule>> bySlot = new TreeMap<>();

  /** Rules that may have idled out, which only a newer reading of the switch can tell. */
  private List<Rule> doubtful = new ArrayList<>();

  /** Rules that come together are mostly due together, which spares a search of the tree. */
  private List<Rule> latest = new ArrayList<>();

  private long latestSlot = NEVER;
  private long lastCountedUntil;
  private int scheduled;

  Expiry(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  void watch(Rule rule) {
    long deadline = Math.min(hardDeadline(rule), idleDeadline(rule));
    long slot = Math.floorDiv(deadline, SLOT) + 1;
    // A rule that is due earlier is scheduled anew when that time comes.
    if (deadline == NEVER || slot >= rule.dueSlot) {
      return;
    }
    rule.dueSlot = slot;
    if (slot != latestSlot) {
      latestSlot = slot;
      latest = bySlot.computeIfAbsent(slot, unused -> new ArrayList<>());
    }
    latest.add(rule);
    // Deleted rules stay until their time, unless they come to outnumber the rest.
    if (++scheduled > 2 * pipeline.size() + 1024) {
      bySlot.forEach((due, rules) -> rules.removeIf(it -> !it.isInstalled() || it.dueSlot != due));
      scheduled = bySlot.values().stream().mapToInt(List::size).sum();
    }
  }

  private static long hardDeadline(Rule rule) {
    return rule.hardTimeout() == 0
        ? NEVER
        : rule.createdAt() + TimeUnit.SECONDS.toNanos(rule.hardTimeout());
  }

  private static long idleDeadline(Rule rule) {
    return rule.idleTimeout() == 0
        ? NEVER
        : rule.usedAt() + TimeUnit.SECONDS.toNanos(rule.idleTimeout());
  }

  boolean hasDoubts() {
    return !doubtful.isEmpty();
  }

  /** Removes the rules whose time is up. Their counters are right up to {@code countedUntil}. */
  void expire(long now, long countedUntil) {
    if (countedUntil != lastCountedUntil && !doubtful.isEmpty()) {
      List<Rule> again = doubtful;
      doubtful = new ArrayList<>();
      again.forEach(rule -> check(rule, now, countedUntil));
    }
    lastCountedUntil = countedUntil;
    while (!bySlot.isEmpty() && bySlot.firstKey() * SLOT <= now) {
      Map.Entry<Long, List<Rule>> due = Objects.requireNonNull(bySlot.pollFirstEntry());
      if (due.getKey() == latestSlot) {
        latestSlot = NEVER;
        latest = new ArrayList<>();
      }
      scheduled -= due.getValue().size();
      for (Rule rule : due.getValue()) {
        if (rule.dueSlot == due.getKey()) {
          rule.dueSlot = NEVER;
          check(rule, now, countedUntil);
        }
      }
    }
  }

  private void check(Rule rule, long now, long countedUntil) {
    if (!rule.isInstalled()) {
      return;
    }
    if (hardDeadline(rule) <= now) {
      pipeline.remove(rule, FlowRemoved.Reason.HARD_TIMEOUT);
    } else if (idleDeadline(rule) <= countedUntil) {
      pipeline.remove(rule, FlowRemoved.Reason.IDLE_TIMEOUT);
    } else if (idleDeadline(rule) <= now) {
      doubtful.add(rule);
    } else {
      watch(rule);
    }
  }
}
