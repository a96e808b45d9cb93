package org.netengine.globalfib.verify;

import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Bits;
import org.netengine.flow.packet.Packet;

/** Packets with these headers come in at a port. */
record PortVisit(SwitchPort port, Bits headers) {
  static PortVisit of(SwitchPort port, Packet packet) {
    return new PortVisit(port, PacketViews.plain(packet));
  }
}
