package org.netengine.cluster.switches;

import java.util.List;
import java.util.OptionalInt;
import org.netengine.api.network.SwitchObserver;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Version;

/**
 * The rule whose removal both engines hear of. It matches a frame that no host sends, and names one
 * attempt at a migration.
 */
final class MarkerRule {
  /** For local experiments, by IEEE 802. */
  private static final int ETHER_TYPE = 0x88B5;

  /** Locally administered, with room for a ticket. */
  private static final long SOURCE = 0x02_4EL << 32;

  /** In case the engine dies before it has deleted the rule. */
  private static final int LIFE_SECONDS = 10;

  private MarkerRule() {}

  static byte[] adding(Version version, int ticket) {
    return FlowMod.add(match(ticket), 1, List.of())
        .withCookie(SwitchObserver.COOKIE)
        .withTimeouts(0, LIFE_SECONDS)
        .withFlags(FlowMod.SEND_FLOW_REMOVED)
        .encode(version, 0);
  }

  static byte[] deleting(Version version, int ticket) {
    return FlowMod.deleteStrict(match(ticket), 1).encode(version, 0);
  }

  private static Match match(int ticket) {
    return Match.builder()
        .exact(Field.ETH_SRC, SOURCE | ticket)
        .exact(Field.ETH_TYPE, ETHER_TYPE)
        .build();
  }

  /** The ticket of the marker whose removal this event reports, if it does. */
  static OptionalInt ticketIn(byte[] event) {
    try {
      return Kind.of(event) == Kind.FLOW_REMOVED
              && FlowRemoved.decode(event).cookie() == SwitchObserver.COOKIE
          ? OptionalInt.of((int) FlowRemoved.ruleOf(event).match().value().get(Field.ETH_SRC))
          : OptionalInt.empty();
    } catch (OpenFlowException e) {
      return OptionalInt.empty();
    }
  }
}
