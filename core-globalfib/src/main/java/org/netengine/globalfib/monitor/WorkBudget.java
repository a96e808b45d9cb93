package org.netengine.globalfib.monitor;

import java.time.Duration;

/**
 * How long the monitor may work. It earns time as time passes: little while rules pour in and the
 * engine needs the processor, and much once they stop. Work that overruns is paid off first.
 */
final class WorkBudget {
  private static final int BUSY_CHANGES_PER_SECOND = 2000;
  private static final double SHARE_WHEN_BUSY = 0.02;
  private static final double SHARE_WHEN_QUIET = 0.5;
  private static final long MAX_SAVED = Duration.ofMillis(50).toNanos();

  private long credit;

  /** Earns the time for so many nanoseconds, in which the tables changed so often. */
  void earn(long elapsed, long changes) {
    boolean busy = changes * 1e9 > (double) BUSY_CHANGES_PER_SECOND * elapsed;
    double share = busy ? SHARE_WHEN_BUSY : SHARE_WHEN_QUIET;
    credit = Math.min(MAX_SAVED, credit + (long) (elapsed * share));
  }

  void spend(long nanoseconds) {
    credit -= nanoseconds;
  }

  boolean allowsWork() {
    return credit > 0;
  }
}
