package org.netengine.caos.plan;

import org.netengine.api.spec.Condition;
import org.netengine.flow.match.Match;
import org.netengine.flow.trace.TracedPacket;
import org.netengine.netip.DatapathId;

/** When a condition holds. */
final class Conditions {
  private Conditions() {}

  /** Whether it holds for no packet on this switch. */
  static boolean neverHolds(Condition condition, DatapathId datapath) {
    return !condition.allows(datapath)
        || !condition.describesPackets(true)
        || condition.matches().isEmpty();
  }

  /** Whether it holds for every packet, on the switches that it allows. */
  static boolean alwaysHolds(Condition condition) {
    return condition.describesPackets(false) && condition.matches().contains(Match.ALL);
  }

  /**
   * Whether it holds for a packet, on a switch that it allows.
   *
   * @param ruled whether an earlier node's verdict came from a rule
   */
  static boolean holds(Condition condition, TracedPacket packet, boolean ruled, Oracle oracle) {
    return condition.describesPackets(ruled) && oracle.isInAny(condition.matches(), packet);
  }
}
