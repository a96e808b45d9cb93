package org.netengine.apps.multipath;

import java.util.HashMap;
import java.util.Map;

/**
 * Counts the copies of one frame. A host may send the same bytes twice, so the frame is due as
 * often as it has come by any one way.
 */
final class CopyCounter {
  private final Map<Object, Integer> arrivals = new HashMap<>();
  private int delivered;

  /** Notes a copy, and gives how many have come by its way. */
  int arrived(Object way) {
    return arrivals.merge(way, 1, Integer::sum);
  }

  /** Whether that copy is the first of its kind, which then counts as delivered. */
  boolean claim(int ordinal) {
    boolean first = ordinal > delivered;
    delivered += first ? 1 : 0;
    return first;
  }
}
