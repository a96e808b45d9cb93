package org.netengine.composition.spec;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Match;
import org.netengine.xml.Values;

/** An attribute of a condition that tests one header field. */
record HeaderAttribute(
    String name, Field field, Function<SpecificationTags.Test, @Nullable String> value) {
  static final List<HeaderAttribute> ALL =
      List.of(
          new HeaderAttribute("inPort", Field.IN_PORT, test -> test.inPort),
          new HeaderAttribute("ethSrc", Field.ETH_SRC, test -> test.ethSrc),
          new HeaderAttribute("ethDst", Field.ETH_DST, test -> test.ethDst),
          new HeaderAttribute("ethType", Field.ETH_TYPE, test -> test.ethType),
          new HeaderAttribute("vlanId", Field.VLAN_VID, test -> test.vlanId),
          new HeaderAttribute("ipProto", Field.IP_PROTO, test -> test.ipProto),
          new HeaderAttribute("ipv4Src", Field.IPV4_SRC, test -> test.ipv4Src),
          new HeaderAttribute("ipv4Dst", Field.IPV4_DST, test -> test.ipv4Dst),
          new HeaderAttribute("ipv6Src", Field.IPV6_SRC, test -> test.ipv6Src),
          new HeaderAttribute("ipv6Dst", Field.IPV6_DST, test -> test.ipv6Dst),
          new HeaderAttribute("tcpSrc", Field.TCP_SRC, test -> test.tcpSrc),
          new HeaderAttribute("tcpDst", Field.TCP_DST, test -> test.tcpDst),
          new HeaderAttribute("udpSrc", Field.UDP_SRC, test -> test.udpSrc),
          new HeaderAttribute("udpDst", Field.UDP_DST, test -> test.udpDst));

  private static final Map<String, Integer> ETHER_TYPES =
      Map.of(
          "ip", EtherType.IPV4,
          "ipv4", EtherType.IPV4,
          "ipv6", EtherType.IPV6,
          "arp", EtherType.ARP,
          "rarp", 0x8035,
          "mpls", EtherType.MPLS,
          "lldp", EtherType.LLDP);
  private static final Map<String, Integer> IP_PROTOCOLS =
      Map.of(
          "icmp", IpProtocol.ICMP,
          "igmp", 2,
          "tcp", IpProtocol.TCP,
          "udp", IpProtocol.UDP,
          "gre", 47,
          "icmpv6", IpProtocol.ICMPV6,
          "ospf", 89,
          "sctp", IpProtocol.SCTP);

  private static final int MAX_VLAN_ID = 4095;

  /** The packets that have this value: one match for each way to meet the field's prerequisites. */
  List<Match> parse(String text) {
    return prerequisites().stream().map(match -> add(match.toBuilder(), text).build()).toList();
  }

  private Match.Builder add(Match.Builder match, String text) {
    return switch (field) {
      case ETH_TYPE -> match.exact(field, etherType(text));
      case IP_PROTO -> match.exact(field, nameOrNumber(text, IP_PROTOCOLS));
      case VLAN_VID -> match.exact(field, vlan(text));
      case IN_PORT, TCP_SRC, TCP_DST, UDP_SRC, UDP_DST -> match.exact(field, number(text));
      default -> match.parse(field, text);
    };
  }

  private long etherType(String text) {
    long type = nameOrNumber(text, ETHER_TYPES);
    if (type < EtherType.NONE) {
      throw Values.wrong(text, "is too small for an Ethernet type; hexadecimal begins with 0x");
    }
    if (type == EtherType.VLAN) {
      throw Values.wrong(text, "marks a VLAN tag, but this tests what follows the tag; use vlanId");
    }
    return type;
  }

  private static long vlan(String text) {
    return isWord(text)
        ? Values.keyword(text, Map.of("none", 0L))
        : Field.VLAN_PRESENT | Values.number(text, 0, MAX_VLAN_ID);
  }

  private long nameOrNumber(String text, Map<String, Integer> names) {
    return isWord(text) ? Values.keyword(text, names) : number(text);
  }

  private long number(String text) {
    return Values.number(text, 0, field.allBits());
  }

  private static boolean isWord(String text) {
    return text.matches("\\p{L}.*");
  }

  private List<Match> prerequisites() {
    Match ipv4 = Match.builder().exact(Field.ETH_TYPE, EtherType.IPV4).build();
    Match ipv6 = Match.builder().exact(Field.ETH_TYPE, EtherType.IPV6).build();
    return switch (field.layer()) {
      case IPV4 -> List.of(ipv4);
      case IPV6 -> List.of(ipv6);
      case IP -> List.of(ipv4, ipv6);
      case TCP -> List.of(carrying(ipv4, IpProtocol.TCP), carrying(ipv6, IpProtocol.TCP));
      case UDP -> List.of(carrying(ipv4, IpProtocol.UDP), carrying(ipv6, IpProtocol.UDP));
      default -> List.of(Match.ALL);
    };
  }

  private static Match carrying(Match ip, int protocol) {
    return ip.toBuilder().exact(Field.IP_PROTO, protocol).build();
  }
}
