package org.netengine.globalfib.verify;

import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Bits;
import org.netengine.flow.packet.Packet;

/** Packets with these headers come in at a port. */
record Visit(SwitchPort port, Bits headers) {
  static Visit of(SwitchPort port, Packet packet) {
    return new Visit(port, PacketViews.plain(packet));
  }
}
