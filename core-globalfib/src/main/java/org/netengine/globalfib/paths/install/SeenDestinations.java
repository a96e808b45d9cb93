package org.netengine.globalfib.paths.install;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The MAC addresses that each rule's packets have been seen to go to. A label takes the place of
 * that address, so the last switch can restore only one that is known.
 */
final class SeenDestinations {
  private static final Logger LOG = LoggerFactory.getLogger(SeenDestinations.class);

  /** For each rule on each port. Past this, the oldest is forgotten until it is used again. */
  private static final int CAPACITY = 256;

  private record Key(DatapathId datapath, Match match) {}

  private final Map<Key, Set<Long>> seen = new HashMap<>();
  private long forgotten;

  private static Key keyOf(RouteEntry.Place asking) {
    return new Key(asking.datapath(), asking.match());
  }

  /** Those of the packets of the entry that asks in this place. */
  Set<Long> of(RouteEntry.Place asking) {
    return seen.getOrDefault(keyOf(asking), Set.of());
  }

  void learn(RouteEntry.Place asking, long address) {
    Set<Long> own = seen.computeIfAbsent(keyOf(asking), unused -> new LinkedHashSet<>());
    if (own.add(address) && own.size() > CAPACITY) {
      own.remove(own.iterator().next());
      if (Long.bitCount(++forgotten) == 1) {
        LOG.warn(
            "A rule with MAC labels has over {} destinations, so one is forgotten ({} so far)",
            CAPACITY,
            forgotten);
      }
    }
  }

  void keepOnly(Set<RouteEntry.Place> places) {
    if (!seen.isEmpty()) {
      seen.keySet()
          .retainAll(places.stream().map(SeenDestinations::keyOf).collect(Collectors.toSet()));
    }
  }
}
