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

  private Match10Codec() {}

  /** Fields whose prerequisites the match lacks are ignored, as OpenFlow 1.0 says. */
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
    boolean arp = type == EtherType.ARP;
    if (!arp && type != EtherType.IPV4) {
      return;
    }
    in.skip(2);
    match.masked(arp ? Field.ARP_SPA : Field.IPV4_SRC, in.u32(), prefix(wildcards >> SOURCE_SHIFT));
    match.masked(
        arp ? Field.ARP_TPA : Field.IPV4_DST, in.u32(), prefix(wildcards >> DESTINATION_SHIFT));
    exactUnless(wildcards & PROTOCOL, match, arp ? Field.ARP_OP : Field.IP_PROTO, protocol);
    if (arp) {
      return;
    }
    exactUnless(wildcards & TOS, match, Field.IP_DSCP, tos >> 2);
    List<Field> ports = (wildcards & PROTOCOL) == 0 ? portsOf(protocol) : List.of();
    if (!ports.isEmpty()) {
      exactUnless(wildcards & SOURCE_PORT, match, ports.get(0), in.u16());
      exactUnless(wildcards & DESTINATION_PORT, match, ports.get(1), in.u16());
    }
  }

  private static List<Field> portsOf(int protocol) {
    return switch (protocol) {
      case IpProtocol.TCP -> List.of(Field.TCP_SRC, Field.TCP_DST);
      case IpProtocol.UDP -> List.of(Field.UDP_SRC, Field.UDP_DST);
      case IpProtocol.ICMP -> List.of(Field.ICMPV4_TYPE, Field.ICMPV4_CODE);
      default -> List.of();
    };
  }

  private static long prefix(int ignoredBits) {
    return -1L << Math.min(32, ignoredBits & PREFIX_BITS);
  }

  /** The fewest bits of a field, at least those wanted, that 1.0 can match; 0 if it cannot. */
  static long widen(Field field, long wanted, HeaderView packet) {
    return switch (field) {
      case IPV4_SRC, IPV4_DST, ARP_SPA, ARP_TPA -> -Long.lowestOneBit(wanted) & field.allBits();
      case IN_PORT, ETH_SRC, ETH_DST, ETH_TYPE, VLAN_VID, VLAN_PCP -> field.allBits();
      case IP_DSCP, IP_PROTO, TCP_SRC, TCP_DST, UDP_SRC, UDP_DST, ICMPV4_TYPE, ICMPV4_CODE ->
          Layer.IPV4.isIn(packet) ? field.allBits() : 0;
      case ARP_OP -> packet.get(field) <= 0xFF ? field.allBits() : 0;
      default -> 0;
    };
  }

  static void write(Match match, Writer out) {
    Bits value = match.value();
    int wildcards = ALL_WILDCARDS;
    for (Field field : match.fields()) {
      long mask = match.mask().get(field);
      if (field == Field.VLAN_VID && mask == Field.VLAN_PRESENT && match.tests(Field.VLAN_PCP)) {
        continue;
      }
      if (mask == 0 || widen(field, mask, value) != mask) {
        throw ErrorCode.BAD_FIELD.because("OpenFlow 1.0 cannot match " + field + " in " + match);
      }
      wildcards = clearWildcard(wildcards, field, mask);
    }
    boolean arp = Layer.ARP.isIn(value);
    out.u32(wildcards)
        .port(Version.OF_10, (int) value.get(Field.IN_PORT))
        .number(6, value.get(Field.ETH_SRC))
        .number(6, value.get(Field.ETH_DST))
        .u16(Layer.VLAN.isIn(value) ? value.get(Field.VLAN_VID, Field.VLAN_PRESENT - 1) : UNTAGGED)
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
      case TCP_SRC, UDP_SRC, ICMPV4_TYPE -> wildcards & ~SOURCE_PORT;
      case TCP_DST, UDP_DST, ICMPV4_CODE -> wildcards & ~DESTINATION_PORT;
      default -> {
        int shift =
            field == Field.IPV4_SRC || field == Field.ARP_SPA ? SOURCE_SHIFT : DESTINATION_SHIFT;
        yield (wildcards & ~(PREFIX_BITS << shift)) | Long.numberOfTrailingZeros(mask) << shift;
      }
    };
  }
}
