package org.netengine.api.composition;

import java.util.Optional;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/** Says what would happen to a packet. It changes nothing and asks no module. */
public interface Tracer {
  /** Nothing if the switch is not connected. Any thread but the event loop may call this. */
  Optional<Explanation> explain(DatapathId datapath, Packet packet);
}
