package org.netengine.hive.insight;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.netengine.api.cluster.EngineId;

/**
 * Grants wishes, the greatest gain first. One engine does this for all, so that no two moves cross.
 */
final class Optimiser {
  private static final int MOVES_PER_ROUND = 256;

  /**
   * A bee rests after a move, twice as long each time, until it has stayed for the longest rest.
   */
  private static final long FIRST_REST_MILLIS = 10_000;

  private static final long LONGEST_REST_MILLIS = 640_000;

  private record Rest(long until, long length) {}

  private final int capacity;
  private final Map<String, Rest> rests = new HashMap<>();
  private Map<String, EngineId> lastWished = Map.of();

  Optimiser(int capacity) {
    this.capacity = capacity;
  }

  /** One round. Only the engines whose load is known take bees. */
  List<MoveProposal> choose(List<MoveProposal> wishes, Map<EngineId, Integer> loads, long now) {
    rests.values().removeIf(rest -> now - rest.until() > LONGEST_REST_MILLIS);
    Map<EngineId, Integer> planned = new HashMap<>(loads);
    Set<String> moving = new HashSet<>();
    Set<String> awaited = new HashSet<>();
    List<MoveProposal> granted = new ArrayList<>();
    for (MoveProposal wish :
        wishes.stream().sorted(Comparator.comparingDouble(it -> -it.gain())).toList()) {
      Rest rest = rests.get(wish.bee());
      boolean steady =
          wish.to().equals(lastWished.get(wish.bee())) && (rest == null || now >= rest.until());
      // Two bees that each went to the other would only trade places.
      boolean apart =
          !awaited.contains(wish.bee()) && Collections.disjoint(moving, wish.partners());
      boolean fits = (long) planned.getOrDefault(wish.to(), capacity) + wish.load() <= capacity;
      if (steady && apart && fits && granted.size() < MOVES_PER_ROUND) {
        // The room that it leaves counts only once it has left.
        planned.merge(wish.to(), wish.load(), Integer::sum);
        moving.add(wish.bee());
        awaited.addAll(wish.partners());
        long length =
            rest == null ? FIRST_REST_MILLIS : Math.min(2 * rest.length(), LONGEST_REST_MILLIS);
        rests.put(wish.bee(), new Rest(now + length, length));
        granted.add(wish);
      }
    }
    lastWished =
        wishes.stream()
            .collect(
                Collectors.toMap(MoveProposal::bee, MoveProposal::to, (first, second) -> first));
    return granted;
  }
}
