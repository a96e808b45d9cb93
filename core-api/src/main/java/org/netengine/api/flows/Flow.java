package org.netengine.api.flows;

import java.util.List;
import java.util.Optional;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.space.HeaderSpace;

/**
 * Packets that enter at one port and go one way. Those that a switch copies have a flow for each
 * copy.
 *
 * @param packets as they enter; never none
 * @param rewrite the net change on the whole way
 */
public record Flow(HeaderSpace packets, List<Hop> path, Rewrite rewrite, Fate fate) {
  public Flow {
    path = List.copyOf(path);
  }

  public SwitchPort in() {
    return path.get(0).in();
  }

  /** The edge port, if the flow is delivered. */
  public Optional<SwitchPort> out() {
    return fate == Fate.DELIVERED ? path.get(path.size() - 1).out() : Optional.empty();
  }

  /** The modules whose rules make the flow, in order of the path. */
  public List<String> owners() {
    return path.stream().flatMap(hop -> hop.modules().stream()).distinct().toList();
  }

  /** The modules that would be asked about the flow's next packet, and may decide otherwise. */
  public List<String> awaited() {
    return path.stream().flatMap(hop -> hop.awaited().stream()).distinct().toList();
  }

  /** Whether the rules alone settle what happens. */
  public boolean isSettled() {
    return fate != Fate.UNKNOWN && awaited().isEmpty();
  }

  /** One of the packets, as it enters. */
  public Packet sample() {
    Bits headers = packets.sample().orElseThrow();
    return Packets.of(headers.toBuilder().set(Field.IN_PORT, in().port()).build(), new byte[0]);
  }
}
