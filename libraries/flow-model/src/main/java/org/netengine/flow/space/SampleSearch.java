package org.netengine.flow.space;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;

/** Looks for a packet that is in one match and in none of some others. */
final class SampleSearch {
  /**
   * The problem is NP-complete. After comparing this many matches the search gives up, and takes
   * the set for one with packets: whoever checks them then errs on the safe side.
   */
  private static final long MAX_WORK = 20_000_000;

  private long work;

  /** All the exceptions must overlap the match. */
  @Nullable Bits find(Match match, List<Match> exceptions) {
    work += exceptions.size();
    Bits obstacle = work > MAX_WORK ? null : smallestObstacle(match, exceptions);
    if (obstacle == null) {
      return match.value();
    }
    // The match's own value is excepted, so a packet must set one of the obstacle's bits.
    Bits settled = match.mask();
    for (Bits open = obstacle; !open.isEmpty(); open = open.without(settled)) {
      Bits bit = open.firstBit();
      settled = settled.or(bit);
      Match narrower = new Match(match.value().or(bit), settled);
      Bits found =
          isPossible(narrower)
              ? find(narrower, exceptions.stream().filter(narrower::overlaps).toList())
              : null;
      work += exceptions.size();
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  /** The bits that the widest exception around the match's value tests beyond the match. */
  private static @Nullable Bits smallestObstacle(Match match, List<Match> exceptions) {
    Bits smallest = null;
    for (Match exception : exceptions) {
      if (exception.matches(match.value())) {
        Bits beyond = exception.mask().without(match.mask());
        smallest = smallest == null || beyond.count() < smallest.count() ? beyond : smallest;
      }
    }
    return smallest;
  }

  /** A packet with no tag has no VLAN id. */
  private static boolean isPossible(Match match) {
    return match.mask().get(Field.VLAN_VID, Field.VLAN_PRESENT) == 0
        || Layer.VLAN.isIn(match.value())
        || !match.value().touches(Field.VLAN_VID);
  }
}
