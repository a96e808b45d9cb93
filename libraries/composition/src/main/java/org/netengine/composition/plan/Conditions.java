package org.netengine.composition.plan;

import java.util.List;
import java.util.Optional;
import org.netengine.api.spec.Condition;
import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;

/** What can be said of a condition before any packet comes. */
public final class Conditions {
  private Conditions() {}

  /** Whether it holds for no packet on this switch. */
  static boolean neverHolds(Condition condition, DatapathId datapath) {
    return !condition.allows(datapath)
        || !condition.describesPackets(true)
        || condition.matches().isEmpty();
  }

  /** What is left to test of a condition on one switch: nothing if it always holds. */
  public static Optional<Condition> onSwitch(Condition condition, DatapathId datapath) {
    if (!condition.allows(datapath)) {
      return Optional.of(new Condition(condition.datapaths(), condition.events(), List.of()));
    }
    return alwaysHolds(condition) ? Optional.empty() : Optional.of(condition);
  }

  /** Whether it holds for every packet, on the switches that it allows. */
  static boolean alwaysHolds(Condition condition) {
    return condition.describesPackets(false) && condition.matches().contains(Match.ALL);
  }
}
