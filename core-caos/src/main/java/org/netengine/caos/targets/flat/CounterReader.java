package org.netengine.caos.targets.flat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.targets.InheritedRule;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Counted;
import org.netengine.flow.table.Rule;

/** Reads the counters of a switch's cached rules, so that modules' statistics and timeouts work. */
final class CounterReader {
  /** The time between two readings. Open vSwitch brings its counters up to date this often. */
  private static final long INTERVAL = Duration.ofMillis(500).toNanos();

  /** A large table is read less often, so that readings take a fixed share of the switch's time. */
  private static final long INTERVAL_FOR_EACH_RULE = 50_000;

  /** How long a deleted rule's FLOW_REMOVED may take. */
  private static final long LAST_COUNTS = Duration.ofSeconds(1).toNanos();

  private record Deleted(RuleCounter ruleCounter, long deadline) {}

  private final SwitchChannel channel;
  private final Consumer<SwitchRule> used;
  private final CookieTable byCookie = new CookieTable();
  private final Deque<Deleted> deleted = new ArrayDeque<>();
  private long countedUntil;
  private long nextReading;
  private int readings;

  /**
   * Some shims pass on only the first part of a reply. Behind those, few rules are read at once.
   */
  private boolean readsInRuns;

  /** The modules' rules that have been reset, while the switch holds earlier packets of theirs. */
  private final Set<Counted> reset = new HashSet<>();

  /** Those of them for which no reading has begun. */
  private Set<Counted> resetSinceReading = new HashSet<>();

  private long nextResetReading = Long.MIN_VALUE;

  /** {@code used} hears of each cached rule that took packets since the last reading. */
  CounterReader(SwitchChannel channel, Consumer<SwitchRule> used) {
    this.channel = channel;
    this.used = used;
    countedUntil = channel.now();
    nextReading = countedUntil;
  }

  void add(RuleCounter ruleCounter) {
    ruleCounter.cookie = byCookie.add(ruleCounter);
  }

  void inherit(RuleCounter ruleCounter, InheritedRule rule) {
    ruleCounter.inherit(rule);
    byCookie.inherit(ruleCounter);
  }

  /** Gives up the last counts of deleted rules, so that whatever waits for them goes ahead. */
  void stopWaiting() {
    while (!deleted.isEmpty()) {
      forget(deleted.remove().ruleCounter);
    }
  }

  @Nullable SwitchRule find(long cookie) {
    RuleCounter ruleCounter = byCookie.get(cookie);
    return ruleCounter == null ? null : ruleCounter.rule;
  }

  /** The rule is being deleted. Its last counts come with the switch's FLOW_REMOVED. */
  void awaitLastCounts(RuleCounter ruleCounter) {
    ruleCounter.rule = null;
    if ((readings > 0 || ruleCounter.matters()) && byCookie.size() < CookieTable.CAPACITY / 2) {
      ruleCounter.unsettle();
      deleted.add(new Deleted(ruleCounter, channel.now() + LAST_COUNTS));
    } else {
      forget(ruleCounter);
    }
  }

  void forget(RuleCounter ruleCounter) {
    byCookie.remove(ruleCounter);
    ruleCounter.rule = null;
    ruleCounter.settle();
  }

  /** Takes in a rule's last counts, and returns the rule if the core believed it to be there. */
  @Nullable SwitchRule removed(FlowRemoved report) {
    RuleCounter ruleCounter = byCookie.get(report.cookie());
    if (ruleCounter == null) {
      return null;
    }
    SwitchRule rule = ruleCounter.rule;
    ruleCounter.read(report.packets(), report.bytes(), channel.now(), reset);
    // A standing rule is put back under its cookie.
    if (rule == null || rule instanceof CachedRule) {
      forget(ruleCounter);
    }
    return rule;
  }

  /**
   * From now on the rule stands for other rules of the modules. Its counts so far go to the old.
   */
  void reassign(SwitchRule rule, List<Counted> counters) {
    Runnable change = rule.ruleCounter.intend(counters);
    rule.ruleCounter.unsettle();
    channel.readRules(
        rule.match,
        this::read,
        whole -> {
          change.run();
          rule.ruleCounter.settle();
        });
  }

  private void read(FlowStats stats) {
    RuleCounter ruleCounter = byCookie.get(stats.cookie());
    if (ruleCounter != null
        && ruleCounter.read(stats.packets(), stats.bytes(), channel.now(), reset)
        && ruleCounter.rule != null) {
      used.accept(ruleCounter.rule);
    }
  }

  /** Keeps the packets that the switch has counted so far from a rule that starts again. */
  void discardUnread(Rule rule) {
    if (byCookie.size() > 0) {
      reset.add(rule);
      resetSinceReading.add(rule);
      readForResets();
    }
  }

  private void readForResets() {
    if (!resetSinceReading.isEmpty() && nextResetReading <= channel.now()) {
      nextResetReading = channel.now() + interval();
      refresh(() -> {});
    }
  }

  private long interval() {
    return INTERVAL + byCookie.size() * INTERVAL_FOR_EACH_RULE;
  }

  /** Brings every module's counters up to date, as far as the switch answers, and runs the task. */
  void refresh(Runnable then) {
    Set<Counted> covered = resetSinceReading;
    resetSinceReading = new HashSet<>();
    long startedAt = channel.now();
    readings++;
    readAll(
        whole -> {
          readings--;
          covered.stream().filter(it -> !resetSinceReading.contains(it)).forEach(reset::remove);
          if (whole) {
            countedUntil = Math.max(countedUntil, startedAt);
          } else if (channel.isConnected()) {
            channel.report(
                "counters_not_read",
                () -> "its rules' counters could not be read, so no module's rule idles out");
          }
          nextReading = channel.now() + interval();
          then.run();
        });
  }

  private void readAll(Consumer<Boolean> whenOver) {
    if (byCookie.size() == 0) {
      whenOver.accept(true);
    } else if (readsInRuns && channel.version() != Version.OF_10) {
      readRuns(whenOver);
    } else {
      boolean[] begun = {false};
      channel.readRules(
          Match.ALL,
          stats -> {
            begun[0] = true;
            read(stats);
          },
          whole -> {
            readsInRuns |= !whole && begun[0] && channel.isConnected();
            if (!whole && readsInRuns && channel.version() != Version.OF_10) {
              readRuns(whenOver);
            } else {
              whenOver.accept(whole);
            }
          });
    }
  }

  private void readRuns(Consumer<Boolean> whenOver) {
    long[] runs = byCookie.runs();
    int[] missing = {runs.length + 1};
    boolean[] intact = {true};
    Consumer<Boolean> arrive =
        whole -> {
          intact[0] &= whole;
          if (--missing[0] == 0) {
            whenOver.accept(intact[0]);
          }
        };
    for (long cookie : runs) {
      channel.gather(
          FlowStats.request(channel.version(), cookie, CookieTable.RUN_MASK, 0),
          part -> FlowStats.decode(part).forEach(this::read),
          arrive);
    }
    arrive.accept(true);
  }

  /**
   * Does what is due, and returns the time up to which the counters are right.
   *
   * @param needed whether some rule's life depends on them
   */
  long tick(boolean needed) {
    long now = channel.now();
    while (!deleted.isEmpty() && deleted.element().deadline <= now) {
      forget(deleted.remove().ruleCounter);
    }
    readForResets();
    if (byCookie.size() == 0) {
      countedUntil = now;
    } else if (needed && readings == 0 && nextReading <= now) {
      refresh(() -> {});
    }
    return countedUntil;
  }
}
