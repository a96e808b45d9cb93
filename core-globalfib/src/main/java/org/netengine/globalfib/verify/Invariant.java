package org.netengine.globalfib.verify;

import java.util.List;
import org.netengine.flow.match.Match;

/**
 * One line of a file of invariants. Places are still names, since hosts come and move.
 *
 * @param text as it was written, without spare spaces
 * @param from empty for every edge port; likewise {@code to}
 * @param via the waypoints in order, each with the places that may serve as it
 */
public record Invariant(
    String text,
    Kind kind,
    Match packets,
    List<String> from,
    List<String> to,
    List<List<String>> via) {
  /** What it demands. */
  public enum Kind {
    NO_LOOPS,
    NO_BLACK_HOLES,
    ISOLATE,
    REACH,
    WAYPOINT;

    /** Whether it bars some ways to a packet, so that dropping the packet keeps it. */
    boolean forbids() {
      return this == NO_LOOPS || this == ISOLATE || this == WAYPOINT;
    }
  }
}
