package org.netengine.apps.fabric;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

/**
 * An ARP or IPv6 neighbour discovery message.
 *
 * @param claimed the address that the sender says it has
 * @param other the one that a request asks for, or that a reply goes to
 * @param linkField where the sender gives its MAC address
 */
record AddressResolution(
    Packet packet, boolean isRequest, IpAddress claimed, IpAddress other, Field linkField) {
  static final long BROADCAST = 0xFFFF_FFFF_FFFFL;

  private static final int REQUEST = 1;
  private static final int REPLY = 2;
  private static final int SOLICITATION = 135;
  private static final int ADVERTISEMENT = 136;
  private static final int ROUTER = 0x80;
  private static final int SOLICITED = 0x40;
  private static final int OVERRIDE = 0x20;

  /** Offsets in an untagged frame with no extension header. */
  private static final int NEXT_HEADER_AT = 20;

  private static final int HOP_LIMIT_AT = 21;
  private static final int CHECKSUM_AT = 56;
  private static final int FLAGS_AT = 58;

  /** The messages that a switch must show to the module. */
  static final List<Match> MATCHES =
      Stream.of(
              "eth_type=0x806",
              "eth_type=0x86dd,ip_proto=58,icmpv6_type=135",
              "eth_type=0x86dd,ip_proto=58,icmpv6_type=136")
          .map(Match::parse)
          .toList();

  static Optional<AddressResolution> of(Packet packet) {
    if (packet.has(Field.ARP_OP)
        && (packet.get(Field.ARP_OP) == REQUEST || packet.get(Field.ARP_OP) == REPLY)) {
      return of(
          packet, packet.get(Field.ARP_OP) == REQUEST, Field.ARP_SPA, Field.ARP_TPA, Field.ARP_SHA);
    } else if (packet.has(Field.IPV6_ND_SLL) && isFromTheLink(packet)) {
      return of(packet, true, Field.IPV6_SRC, Field.IPV6_ND_TARGET, Field.IPV6_ND_SLL);
    } else if (packet.has(Field.IPV6_ND_TLL) && isFromTheLink(packet)) {
      return of(packet, false, Field.IPV6_ND_TARGET, Field.IPV6_DST, Field.IPV6_ND_TLL);
    }
    return Optional.empty();
  }

  private static Optional<AddressResolution> of(
      Packet packet, boolean request, Field claimed, Field other, Field link) {
    return Optional.of(
        new AddressResolution(
            packet, request, IpAddress.in(packet, claimed), IpAddress.in(packet, other), link));
  }

  /** Hosts ignore a message that a router has passed on, and so must whoever speaks for them. */
  private static boolean isFromTheLink(Packet packet) {
    byte[] frame = packet.bytes();
    return frame.length >= FLAGS_AT + 20
        && frame[NEXT_HEADER_AT] == IpProtocol.ICMPV6
        && frame[HOP_LIMIT_AT] == -1;
  }

  /** The MAC address at which the sender wants to be reached. */
  long claimedMac() {
    return packet.get(linkField) != 0 ? packet.get(linkField) : packet.get(Field.ETH_SRC);
  }

  /** Whether the sender is a router, if the message says. Only IPv6 cares. */
  Optional<Boolean> isFromRouter() {
    if (!claimed.ipv6()) {
      return Optional.of(false);
    }
    return isRequest ? Optional.empty() : Optional.of((packet.bytes()[FLAGS_AT] & ROUTER) != 0);
  }

  /** The message for this destination, with another MAC address for the sender's. */
  Packet naming(long mac, long destination) {
    return packet.rewritten(
        new Rewrite(List.of(Edit.set(Field.ETH_DST, destination), Edit.set(linkField, mac))));
  }

  /** The reply to this request. */
  Packet answer(long mac, boolean router) {
    long asker = packet.get(Field.ETH_SRC);
    return other.ipv6()
        ? discovery(
            ADVERTISEMENT,
            mac,
            other,
            asker,
            claimed,
            other,
            SOLICITED | OVERRIDE | (router ? ROUTER : 0))
        : arp(REPLY, mac, other.lower(), asker, asker, claimed.lower());
  }

  /** Tells whoever has an address in a cache that it now has this MAC address. */
  static Packet announcement(IpAddress address, long mac, boolean router) {
    IpAddress allNodes = new IpAddress(true, 0xFF02L << 48, 1);
    return address.ipv6()
        ? discovery(
            ADVERTISEMENT,
            mac,
            address,
            0x3333_0000_0001L,
            allNodes,
            address,
            OVERRIDE | (router ? ROUTER : 0))
        : arp(REQUEST, mac, address.lower(), BROADCAST, 0, address.lower());
  }

  /** Asks for an address, from a MAC address that has no IP address on the hosts' subnet. */
  static Packet question(IpAddress address, long from) {
    if (!address.ipv6()) {
      return arp(REQUEST, from, 0, BROADCAST, 0, address.lower());
    }
    long tail = address.lower() & 0xFF_FFFF;
    IpAddress solicitedNode = new IpAddress(true, 0xFF02L << 48, 0x1_FF00_0000L | tail);
    return discovery(
        SOLICITATION,
        from,
        new IpAddress(true, 0xFE80L << 48, from),
        0x3333_FF00_0000L | tail,
        solicitedNode,
        address,
        0);
  }

  private static Packet arp(
      int operation, long from, long sender, long to, long targetMac, long target) {
    return Packets.of(
        ethernet(EtherType.ARP, from, to)
            .set(Field.ARP_OP, operation)
            .set(Field.ARP_SHA, from)
            .set(Field.ARP_SPA, sender)
            .set(Field.ARP_THA, targetMac)
            .set(Field.ARP_TPA, target)
            .build(),
        new byte[0]);
  }

  private static Packet discovery(
      int type,
      long from,
      IpAddress source,
      long to,
      IpAddress destination,
      IpAddress target,
      int flags) {
    Bits headers =
        ethernet(EtherType.IPV6, from, to)
            .set(Field.IP_PROTO, IpProtocol.ICMPV6)
            .set(Field.IPV6_SRC, source.upper(), source.lower())
            .set(Field.IPV6_DST, destination.upper(), destination.lower())
            .set(Field.ICMPV6_TYPE, type)
            .set(Field.IPV6_ND_TARGET, target.upper(), target.lower())
            .set(type == SOLICITATION ? Field.IPV6_ND_SLL : Field.IPV6_ND_TLL, from)
            .build();
    byte[] frame = Packets.of(headers, new byte[0]).bytes().clone();
    // OpenFlow has no field for the flags, so the checksum must follow them here (RFC 1624).
    ByteBuffer bytes =
        ByteBuffer.wrap(frame).put(HOP_LIMIT_AT, (byte) -1).put(FLAGS_AT, (byte) flags);
    int sum = (~bytes.getShort(CHECKSUM_AT) & 0xFFFF) + (flags << Byte.SIZE);
    bytes.putShort(CHECKSUM_AT, (short) ~(sum + (sum >> Short.SIZE)));
    return new Packet(frame, 0);
  }

  private static Bits.Builder ethernet(int type, long from, long to) {
    return new Bits.Builder()
        .set(Field.ETH_TYPE, type)
        .set(Field.ETH_SRC, from)
        .set(Field.ETH_DST, to);
  }
}
