package org.netengine.api.network;

import java.util.SortedMap;
import java.util.function.Supplier;

/** Counts bad input and overload, and logs each kind at a limited rate. Any thread may call it. */
public interface Incidents {
  /**
   * Records one incident.
   *
   * @param kind the counter's name, one of a fixed few such as {@code stray_fence}
   * @param detail says who and what; called only if the incident is logged
   */
  void report(String kind, Supplier<String> detail);

  /** How often each kind has happened. */
  SortedMap<String, Long> counts();
}
