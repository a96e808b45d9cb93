package org.netengine.caos;

/**
 * How much the core holds.
 *
 * @param composedRules for each switch; past it, the rule used longest ago makes room
 * @param moduleRules for each module and switch; past it, the module gets an error
 * @param tableBytes for all modules' tables together; near it, those that hold most get an error
 */
public record Limits(int composedRules, int moduleRules, long tableBytes) {
  public static final Limits DEFAULT = of(32_768, 1 << 20);

  public Limits {
    if (composedRules < 0 || moduleRules < 1) {
      throw new IllegalArgumentException("cacheLimit must be at least 0, and ruleLimit at least 1");
    }
  }

  /** Gives the tables half of the heap. */
  public static Limits of(int composedRules, int moduleRules) {
    return new Limits(composedRules, moduleRules, Runtime.getRuntime().maxMemory() / 2);
  }
}
