package org.netengine.api.spec;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;

/**
 * A test of a packet. All three parts must hold.
 *
 * @param datapaths the switches where it can hold; absent for all
 * @param events one of these must describe the packet; absent for any
 * @param matches the packet must be in one of these. {@code tcpDst="80"} alone makes two, for IPv4
 *     and for IPv6
 */
public record Condition(
    Optional<Set<DatapathId>> datapaths, Optional<Set<Event>> events, List<Match> matches) {
  public static final Condition ALWAYS =
      new Condition(Optional.empty(), Optional.empty(), List.of(Match.ALL));

  public Condition {
    datapaths = datapaths.map(Set::copyOf);
    events = events.map(Set::copyOf);
    matches = List.copyOf(matches);
  }

  public boolean allows(DatapathId datapath) {
    return datapaths.map(allowed -> allowed.contains(datapath)).orElse(true);
  }

  /**
   * Whether its events describe a packet.
   *
   * @param ruled whether an earlier node's verdict came from a rule
   */
  public boolean describesPackets(boolean ruled) {
    return events.isEmpty()
        || events.get().contains(Event.PACKET_IN)
        || (ruled && events.get().contains(Event.FLOW_MOD));
  }
}
