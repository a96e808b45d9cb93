package org.netengine.caos;

/**
 * How much the core holds.
 *
 * @param composedRules for each switch; past it, the rule used longest ago makes room
 * @param moduleRules for each module and switch; past it, the module gets an error
 */
public record Limits(int composedRules, int moduleRules) {
  public static final Limits DEFAULT = new Limits(32_768, 1 << 20);

  public Limits {
    if (composedRules < 0 || moduleRules < 1) {
      throw new IllegalArgumentException("cacheLimit must be at least 0, and ruleLimit at least 1");
    }
  }
}
