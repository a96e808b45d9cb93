package org.netengine.hive.messaging;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.hive.model.OutgoingMessage;

/**
 * A draft on its way.
 *
 * @param origin with the number, tells it from every other
 * @param sender a bee's name, a switch's, or {@link #TIMER}
 */
public record Envelope(
    long origin, long number, String sender, OutgoingMessage draft, @Nullable EventShare cause) {
  public static final String TIMER = "a timer";

  public List<String> cells() {
    return draft.cells();
  }

  /** The key under which a receiver remembers the number. */
  public String channel() {
    return Long.toHexString(origin) + " " + cells().get(0);
  }
}
