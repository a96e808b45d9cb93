package org.netengine.flow.openflow;

import java.util.List;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;

/** Matches as OpenFlow 1.0 encodes them: twelve fields and a word of wildcards. */
final class Match10Codec {
  static final int LENGTH = 40;
  static final int ALL_WILDCARDS = (1 << 22) - 1;

  private static final int IN_PORT = 1;
  private static final int VLAN = 1 << 1;
  private static final int ETH_SRC = 1 << 2;
  private static final int ETH_DST = 1 << 3;
  private static final int ETH_TYPE = 1 << 4;
  private static final int PROTOCOL = 1 << 5;
  private static final int SOURCE_PORT = 1 << 6;
  private static final int DESTINATION_PORT = 1 << 7;
  private static final int SOURCE_SHIFT = 8;
  private static final int DESTINATION_SHIFT = 14;
  private static final int PREFIX_BITS = 0x3F;
  private static final int PRIORITY = 1 << 20;
  private static final int TOS = 1 << 21;
  private static final int UNTAGGED = 0xFFFF;

  /** Every field ignored, each address by a count of 32 bits rather than by the largest count. */
  private static final int ALL_REPORTED =
      (ALL_WILDCARDS & ~(PREFIX_BITS << SOURCE_SHIFT | PREFIX_BITS << DESTINATION_SHIFT))
          | 32 << SOURCE_SHIFT
          | 32 << DESTINATION_SHIFT;

  private Match10Codec() {}

  /**
   * Fields whose prerequisites the match lacks are ignored, as OpenFlow 1.0 says. It would let
   * IPv6, SCTP and RARP count as such, which would widen a rule. Like Open vSwitch, this keeps
   * their fields.
   */
  static Match read(Reader in) {
    int wildcards = in.u32();
    Match.Builder match = Match.builder();
    exactUnless(wildcards & IN_PORT, match, Field.IN_PORT, in.port(Version.OF_10));
    exactUnless(wildcards & ETH_SRC, match, Field.ETH_SRC, in.number(6));
    exactUnless(wildcards & ETH_DST, match, Field.ETH_DST, in.number(6));
    readVlan(wildcards, in.u16(), in.u8(), match);
    int type = in.skip(1).u16();
    exactUnless(wildcards & ETH_TYPE, match, Field.ETH_TYPE, type);
    Reader network = in.part(16);
    if ((wildcards & ETH_TYPE) == 0) {
      readNetwork(wildcards, type, network, match);
    }
    return match.build();
  }

  private static void exactUnless(int wildcard, Match.Builder match, Field field, long value) {
    if (wildcard == 0) {
      match.exact(field, value);
    }
  }

  private static void readVlan(int wildcards, int id, int priority, Match.Builder match) {
    if ((wildcards & VLAN) == 0 && id == UNTAGGED) {
      match.exact(Field.VLAN_VID, 0);
    } else if ((wildcards & (VLAN | PRIORITY)) != (VLAN | PRIORITY)) {
      long mask = (wildcards & VLAN) == 0 ? -1 : Field.VLAN_PRESENT;
      match.masked(Field.VLAN_VID, id | Field.VLAN_PRESENT, mask);
      exactUnless(wildcards & PRIORITY, match, Field.VLAN_PCP, priority);
    }
  }

  private static void readNetwork(int wildcards, int type, Reader in, Match.Builder match) {
    int tos = in.u8();
    int protocol = in.u8();
    boolean arp = EtherType.isArp(type);
    boolean ipv6 = type == EtherType.IPV6;
    if (!arp && !ipv6 && type != EtherType.IPV4) {
      return;
    }
    int source = in.skip(2).u32();
    int destination = in.u32();
    if (!ipv6) {
      match.masked(arp ? Field.ARP_SPA : Field.IPV4_SRC, source, prefix(wildcards >> SOURCE_SHIFT));
      match.masked(
          arp ? Field.ARP_TPA : Field.IPV4_DST,
          destination,
          prefix(wildcards >> DESTINATION_SHIFT));
    }
    exactUnless(wildcards & PROTOCOL, match, arp ? Field.ARP_OP : Field.IP_PROTO, protocol);
    if (arp) {
      return;
    }
    exactUnless(wildcards & TOS, match, Field.IP_DSCP, tos >> 2);
    List<Field> ports = (wildcards & PROTOCOL) == 0 ? portsOf(protocol, ipv6) : List.of();
    if (!ports.isEmpty()) {
      exactUnless(wildcards & SOURCE_PORT, match, ports.get(0), in.u16());
      exactUnless(wildcards & DESTINATION_PORT, match, ports.get(1), in.u16());
    }
  }

  private static List<Field> portsOf(int protocol, boolean ipv6) {
    return switch (protocol) {
      case IpProtocol.TCP -> List.of(Field.TCP_SRC, Field.TCP_DST);
      case IpProtocol.UDP -> List.of(Field.UDP_SRC, Field.UDP_DST);
      case IpProtocol.SCTP -> List.of(Field.SCTP_SRC, Field.SCTP_DST);
      case IpProtocol.ICMP -> ipv6 ? List.of() : List.of(Field.ICMPV4_TYPE, Field.ICMPV4_CODE);
      case IpProtocol.ICMPV6 -> ipv6 ? List.of(Field.ICMPV6_TYPE, Field.ICMPV6_CODE) : List.of();
      default -> List.of();
    };
  }

  private static long prefix(int ignoredBits) {
    return -1L << Math.min(32, ignoredBits & PREFIX_BITS);
  }

  /**
   * The fewest bits of a field, at least those wanted, that every switch of OpenFlow 1.0 matches; 0
   * if some would ignore the field.
   */
  static long widen(Field field, long wanted, HeaderView packet) {
    boolean standard =
        switch (field.layer()) {
          case ANY, VLAN -> true;
          case ARP -> packet.get(Field.ETH_TYPE) == EtherType.ARP;
          case IP, IPV4, TCP, UDP, ICMPV4 -> Layer.IPV4.isIn(packet);
          default -> false;
        };
    return standard ? encodable(field, wanted, packet) : 0;
  }

  /** The fewest bits of a field, at least those wanted, that a match can hold; 0 if none. */
  private static long encodable(Field field, long wanted, HeaderView packet) {
    return switch (field) {
      case IPV4_SRC, IPV4_DST, ARP_SPA, ARP_TPA -> -Long.lowestOneBit(wanted) & field.allBits();
      case IN_PORT, ETH_SRC, ETH_DST, ETH_TYPE, VLAN_VID, VLAN_PCP, IP_DSCP, IP_PROTO ->
          field.allBits();
      case TCP_SRC, TCP_DST, UDP_SRC, UDP_DST, SCTP_SRC, SCTP_DST -> field.allBits();
      case ICMPV4_TYPE, ICMPV4_CODE, ICMPV6_TYPE, ICMPV6_CODE -> field.allBits();
      case ARP_OP -> packet.get(field) <= 0xFF ? field.allBits() : 0;
      default -> 0;
    };
  }

  /** Writes the match of a command. */
  static void write(Match match, Writer out) {
    write(match, ALL_WILDCARDS, out);
  }

  /**
   * Writes a match as a switch reports it. One on untagged packets then has no wildcard for the
   * tag's priority. In a command, that could make it exact and so lift it above all other rules.
   */
  static void report(Match match, Writer out) {
    boolean untagged = match.tests(Field.VLAN_VID) && !Layer.VLAN.isIn(match.value());
    write(match, untagged ? ALL_REPORTED & ~PRIORITY : ALL_REPORTED, out);
  }

  private static void write(Match match, int forNoField, Writer out) {
    Bits value = match.value();
    int wildcards = forNoField;
    for (Field field : match.fields()) {
      long mask = match.mask().get(field);
      if (field == Field.VLAN_VID && mask == Field.VLAN_PRESENT && match.tests(Field.VLAN_PCP)) {
        continue;
      }
      if (mask == 0 || encodable(field, mask, value) != mask) {
        throw ErrorCode.BAD_FIELD.because("OpenFlow 1.0 cannot match " + field + " in " + match);
      }
      wildcards = clearWildcard(wildcards, field, mask);
    }
    boolean arp = Layer.ARP.isIn(value);
    boolean untagged = (wildcards & VLAN) == 0 && !Layer.VLAN.isIn(value);
    out.u32(wildcards)
        .port(Version.OF_10, (int) value.get(Field.IN_PORT))
        .number(6, value.get(Field.ETH_SRC))
        .number(6, value.get(Field.ETH_DST))
        .u16(untagged ? UNTAGGED : value.get(Field.VLAN_VID, Field.VLAN_PRESENT - 1))
        .u8(value.get(Field.VLAN_PCP))
        .pad(1)
        .u16(value.get(Field.ETH_TYPE))
        .u8(value.get(Field.IP_DSCP) << 2)
        .u8(value.get(arp ? Field.ARP_OP : Field.IP_PROTO))
        .pad(2)
        // These four also read the ARP, UDP and ICMP fields that share their places.
        .u32(value.get(Field.IPV4_SRC))
        .u32(value.get(Field.IPV4_DST))
        .u16(arp ? 0 : value.get(Field.TCP_SRC))
        .u16(value.get(Field.TCP_DST));
  }

  private static int clearWildcard(int wildcards, Field field, long mask) {
    return switch (field) {
      case IN_PORT -> wildcards & ~IN_PORT;
      case ETH_SRC -> wildcards & ~ETH_SRC;
      case ETH_DST -> wildcards & ~ETH_DST;
      case ETH_TYPE -> wildcards & ~ETH_TYPE;
      case VLAN_VID -> wildcards & ~VLAN;
      case VLAN_PCP -> wildcards & ~PRIORITY;
      case IP_DSCP -> wildcards & ~TOS;
      case IP_PROTO, ARP_OP -> wildcards & ~PROTOCOL;
      case TCP_SRC, UDP_SRC, SCTP_SRC, ICMPV4_TYPE, ICMPV6_TYPE -> wildcards & ~SOURCE_PORT;
      case TCP_DST, UDP_DST, SCTP_DST, ICMPV4_CODE, ICMPV6_CODE -> wildcards & ~DESTINATION_PORT;
      default -> {
        int shift =
            field == Field.IPV4_SRC || field == Field.ARP_SPA ? SOURCE_SHIFT : DESTINATION_SHIFT;
        yield (wildcards & ~(PREFIX_BITS << shift)) | Long.numberOfTrailingZeros(mask) << shift;
      }
    };
  }
}
