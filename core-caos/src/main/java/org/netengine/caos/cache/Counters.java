package org.netengine.caos.cache;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Counted;
import org.netengine.flow.table.Rule;

/** Reads the counters of a switch's cached rules, so that modules' statistics and timeouts work. */
public final class Counters {
  /** The time between two readings. Open vSwitch brings its counters up to date this often. */
  private static final long INTERVAL = Duration.ofMillis(500).toNanos();

  /** A large table is read less often, so that readings take a fixed share of the switch's time. */
  private static final long INTERVAL_FOR_EACH_RULE = 50_000;

  /** How long a deleted rule's FLOW_REMOVED may take. */
  private static final long LAST_COUNTS = Duration.ofSeconds(1).toNanos();

  private record Deleted(Tally tally, long deadline) {}

  private final SwitchChannel channel;
  private final Consumer<SwitchRule> used;
  private final Tallies byCookie = new Tallies();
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
  Counters(SwitchChannel channel, Consumer<SwitchRule> used) {
    this.channel = channel;
    this.used = used;
    countedUntil = channel.now();
    nextReading = countedUntil;
  }

  void add(Tally tally) {
    tally.cookie = byCookie.add(tally);
  }

  void inherit(Tally tally, Legacy rule) {
    tally.inherit(rule);
    byCookie.inherit(tally);
  }

  /** Gives up the last counts of deleted rules, so that whatever waits for them goes ahead. */
  public void stopWaiting() {
    while (!deleted.isEmpty()) {
      forget(deleted.remove().tally);
    }
  }

  @Nullable SwitchRule find(long cookie) {
    Tally tally = byCookie.get(cookie);
    return tally == null ? null : tally.rule;
  }

  /** The rule is being deleted. Its last counts come with the switch's FLOW_REMOVED. */
  void awaitLastCounts(Tally tally) {
    tally.rule = null;
    if ((readings > 0 || tally.matters()) && byCookie.size() < Tallies.CAPACITY / 2) {
      tally.unsettle();
      deleted.add(new Deleted(tally, channel.now() + LAST_COUNTS));
    } else {
      forget(tally);
    }
  }

  void forget(Tally tally) {
    byCookie.remove(tally);
    tally.rule = null;
    tally.settle();
  }

  /** Takes in a rule's last counts, and returns the rule if the core believed it to be there. */
  @Nullable SwitchRule removed(FlowRemoved report) {
    Tally tally = byCookie.get(report.cookie());
    if (tally == null) {
      return null;
    }
    SwitchRule rule = tally.rule;
    tally.read(report.packets(), report.bytes(), channel.now(), reset);
    // A standing rule is put back under its cookie.
    if (rule == null || rule instanceof CachedRule) {
      forget(tally);
    }
    return rule;
  }

  /**
   * From now on the rule stands for other rules of the modules. Its counts so far go to the old.
   */
  void reassign(SwitchRule rule, List<Counted> counters) {
    Runnable change = rule.tally.intend(counters);
    rule.tally.unsettle();
    channel.readRules(
        rule.match,
        this::read,
        whole -> {
          change.run();
          rule.tally.settle();
        });
  }

  private void read(FlowStats stats) {
    Tally tally = byCookie.get(stats.cookie());
    if (tally != null
        && tally.read(stats.packets(), stats.bytes(), channel.now(), reset)
        && tally.rule != null) {
      used.accept(tally.rule);
    }
  }

  /** Keeps the packets that the switch has counted so far from a rule that starts again. */
  public void discardUnread(Rule rule) {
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
  public void refresh(Runnable then) {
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
          FlowStats.request(channel.version(), cookie, Tallies.RUN_MASK, 0),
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
  public long tick(boolean needed) {
    long now = channel.now();
    while (!deleted.isEmpty() && deleted.element().deadline <= now) {
      forget(deleted.remove().tally);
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
