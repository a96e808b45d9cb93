package org.netengine.hive.post;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.hive.model.Draft;

/**
 * A draft on its way.
 *
 * @param origin with the number, tells it from every other
 * @param sender a bee's name, a switch's, or {@link #TIMER}
 */
public record Letter(long origin, long number, String sender, Draft draft, @Nullable Cause cause) {
  public static final String TIMER = "a timer";

  public List<String> cells() {
    return draft.cells();
  }

  /** The key under which a receiver remembers the number. */
  public String channel() {
    return Long.toHexString(origin) + " " + cells().get(0);
  }
}
