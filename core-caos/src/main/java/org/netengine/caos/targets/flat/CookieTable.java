package org.netengine.caos.targets.flat;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.link.CoreRules;

/**
 * The counters of one switch, by cookie. A cookie holds its counter's index, so finding one needs
 * no map.
 */
final class CookieTable {
  private static final int INDEX_BITS = 22;
  private static final int INDEX_MASK = (1 << INDEX_BITS) - 1;

  /** Those below are the cookies of the table-miss rule and the guard. */
  private static final int FIRST_INDEX = 2;

  /** Selects 128 rules, whose statistics nearly always fit into one message. */
  static final long RUN_MASK = CoreRules.TAG_MASK | (INDEX_MASK & -128);

  /** The most that there may be. */
  static final int CAPACITY = INDEX_MASK - FIRST_INDEX;

  private @Nullable RuleCounter[] byIndex = new RuleCounter[16];
  private int[] free = new int[16];
  private int freeCount;

  /** Those whose cookies an earlier owner of the switch chose. */
  private final Map<Long, RuleCounter> inherited = new HashMap<>();

  private int end = FIRST_INDEX;

  /** Tells an index's tenants apart. It starts at random, as an earlier run may have left rules. */
  private long serial = new SplittableRandom().nextInt();

  int size() {
    return end - FIRST_INDEX - freeCount + inherited.size();
  }

  /**
   * One cookie for each run of indexes that has a counter. A run shares the bits of {@link
   * #RUN_MASK}.
   */
  long[] runs() {
    LongStream own =
        IntStream.range(FIRST_INDEX, end)
            .filter(index -> byIndex[index] != null)
            .mapToLong(CoreRules::cookie);
    return LongStream.concat(own, inherited.keySet().stream().mapToLong(Long::longValue))
        .map(cookie -> cookie & RUN_MASK)
        .distinct()
        .toArray();
  }

  /** Enters a counter, and returns its cookie. */
  long add(RuleCounter ruleCounter) {
    int index = freeCount > 0 ? free[--freeCount] : end++;
    if (index == byIndex.length) {
      byIndex = Arrays.copyOf(byIndex, 2 * index);
      free = Arrays.copyOf(free, 2 * index);
    }
    byIndex[index] = ruleCounter;
    return CoreRules.cookie(++serial << INDEX_BITS | index);
  }

  @Nullable RuleCounter get(long cookie) {
    int index = (int) cookie & INDEX_MASK;
    RuleCounter ruleCounter = index < end ? byIndex[index] : null;
    return ruleCounter != null && ruleCounter.cookie == cookie
        ? ruleCounter
        : inherited.get(cookie);
  }

  /** Enters a counter that has its cookie. */
  void inherit(RuleCounter ruleCounter) {
    inherited.put(ruleCounter.cookie, ruleCounter);
  }

  void remove(RuleCounter ruleCounter) {
    if (!inherited.isEmpty() && inherited.remove(ruleCounter.cookie, ruleCounter)) {
      return;
    }
    if (ruleCounter.equals(get(ruleCounter.cookie))) {
      int index = (int) ruleCounter.cookie & INDEX_MASK;
      byIndex[index] = null;
      free[freeCount++] = index;
    }
  }
}
