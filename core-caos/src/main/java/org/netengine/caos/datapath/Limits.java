package org.netengine.caos.datapath;

import java.time.Duration;

/**
 * How much the core holds.
 *
 * @param composedRules for each switch; past it, the rule used longest ago makes room
 * @param proactiveRules for each switch; past it, regions of traffic are left to the cache
 * @param moduleRules for each module and switch; past it, the module gets an error
 * @param tableBytes for all modules' tables together; near it, those that hold most get an error
 * @param auditInterval the least time between two audits of a switch's rules; zero for none
 */
public record Limits(
    int composedRules,
    int proactiveRules,
    int moduleRules,
    long tableBytes,
    Duration auditInterval) {
  private static final int AUDIT_MILLISECONDS = 5000;

  public static final Limits DEFAULT = of(32_768, 16_384, 1 << 20);

  /** A rule's cookie has room for so many. */
  private static final int MAX_CACHED = 1_000_000;

  /** They may each need a priority of their own. */
  private static final int MAX_PROACTIVE = 60_000;

  public Limits {
    if (composedRules < 0
        || composedRules > MAX_CACHED
        || proactiveRules < 0
        || proactiveRules > MAX_PROACTIVE
        || moduleRules < 1) {
      throw new IllegalArgumentException(
          "cacheLimit must be from 0 to 1000000, proactiveLimit from 0 to 60000, and ruleLimit at least 1");
    }
    if (auditInterval.isNegative()) {
      throw new IllegalArgumentException("auditInterval must be at least 0");
    }
  }

  public Limits(int composedRules, int proactiveRules, int moduleRules, long tableBytes) {
    this(
        composedRules,
        proactiveRules,
        moduleRules,
        tableBytes,
        Duration.ofMillis(AUDIT_MILLISECONDS));
  }

  public static Limits of(int composedRules, int proactiveRules, int moduleRules) {
    return of(composedRules, proactiveRules, moduleRules, AUDIT_MILLISECONDS);
  }

  /** Gives the tables half of the heap. */
  public static Limits of(
      int composedRules, int proactiveRules, int moduleRules, int auditMilliseconds) {
    return new Limits(
        composedRules,
        proactiveRules,
        moduleRules,
        Runtime.getRuntime().maxMemory() / 2,
        Duration.ofMillis(auditMilliseconds));
  }
}
