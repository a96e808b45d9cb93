package org.netengine.api.forwarding;

import java.util.List;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Copy;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * A packet that the engine is about to send out of a switch.
 *
 * @param packet before the rewrites of its copies, with the port that it is said to have come in on
 * @param sources where the same frame has lately come to the engine. There are none for a frame
 *     that a module has made or changed
 * @param copies each for one port, and none for a flood
 */
public record Emission(
    DatapathId datapath, Packet packet, List<Source> sources, List<Copy> copies) {
  /**
   * The port of a PACKET_IN.
   *
   * @param maybeRewritten whether the switch's rules may have changed the frame since it came in
   */
  public record Source(SwitchPort port, boolean maybeRewritten) {}
}
