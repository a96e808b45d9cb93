package org.netengine.apps;

import java.util.stream.IntStream;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

/** What host N sends. It has the MAC address N and the IPv4 address 10.0.0.N. */
public final class Frames {
  public static final long BROADCAST = 0xFFFF_FFFF_FFFFL;

  private static final long SUBNET = 0x0A00_0000;

  private Frames() {}

  public static Packet arpRequest(int from, int target) {
    return arp(1, from, BROADCAST, SUBNET + target);
  }

  public static Packet arpReply(int from, Packet request) {
    return arp(2, from, request.get(Field.ARP_SHA), request.get(Field.ARP_SPA));
  }

  private static Packet arp(int operation, int from, long to, long target) {
    return Packets.of(
        ethernet(EtherType.ARP, from, to)
            .set(Field.ARP_OP, operation)
            .set(Field.ARP_SHA, from)
            .set(Field.ARP_SPA, SUBNET + from)
            .set(Field.ARP_TPA, target)
            .build(),
        new byte[0]);
  }

  public static Packet tcp(int from, int to, long mac, int sourcePort, int port) {
    return Packets.of(
        ethernet(EtherType.IPV4, from, mac)
            .set(Field.IP_PROTO, IpProtocol.TCP)
            .set(Field.IPV4_SRC, SUBNET + from)
            .set(Field.IPV4_DST, SUBNET + to)
            .set(Field.TCP_SRC, sourcePort)
            .set(Field.TCP_DST, port)
            .build(),
        new byte[0]);
  }

  /** IPv6 has no serial number, so two of these with one length are the same bytes. */
  public static Packet udp6(int from, int to, int length) {
    return Packets.of(
        ethernet(EtherType.IPV6, from, to)
            .set(Field.IP_PROTO, IpProtocol.UDP)
            .set(Field.UDP_SRC, 5)
            .set(Field.UDP_DST, 5)
            .build(),
        new byte[length]);
  }

  private static Bits.Builder ethernet(int type, long from, long to) {
    return new Bits.Builder()
        .set(Field.ETH_TYPE, type)
        .set(Field.ETH_SRC, from)
        .set(Field.ETH_DST, to);
  }

  /** Has hosts 1, 2 and 3 announce themselves, each on port 1 of its rack. */
  public static void introduce(VirtualNetwork network) {
    IntStream.rangeClosed(1, 3).forEach(host -> network.send(host + "/1", arpRequest(host, host)));
  }
}
