package org.netengine.management.trace;

import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

/** Reads one packet in the flow syntax of {@code ovs-ofctl}. */
public final class PacketText {
  private PacketText() {}

  /**
   * The packet, with 0 in the fields that the text leaves out.
   *
   * @throws IllegalArgumentException naming what is wrong with the text
   */
  public static Packet parse(String text) {
    Match headers = FlowSyntax.match(text);
    if (!headers.tests(Field.IN_PORT)) {
      throw new IllegalArgumentException(
          "the packet needs the port where it comes in, as in in_port=1");
    }
    for (Field field : headers.fields()) {
      if (!headers.mask().fills(field) && field != Field.VLAN_VID) {
        throw new IllegalArgumentException(
            "one packet has one " + field + ", so leave out its mask");
      }
    }
    return Packets.of(headers.value(), new byte[0]);
  }
}
