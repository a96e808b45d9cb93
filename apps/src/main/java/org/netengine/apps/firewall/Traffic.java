package org.netengine.apps.firewall;

import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.IpProtocol;

/** The protocols that a rule can name. */
enum Traffic {
  ANY,
  ARP,
  IP,
  IPV4,
  IPV6,
  ICMP,
  TCP,
  UDP,
  SCTP;

  /** The one that the next word names, or else {@link #ANY}. */
  static Traffic parse(RuleTokens words) {
    return Stream.of(values())
        .filter(traffic -> words.skip(traffic.toString()))
        .findFirst()
        .orElse(ANY);
  }

  /** The Ethernet types that can carry it, of those that have IP addresses. */
  List<Integer> etherTypes() {
    return switch (this) {
      case ARP -> List.of(EtherType.ARP);
      case IPV4 -> List.of(EtherType.IPV4);
      case IPV6 -> List.of(EtherType.IPV6);
      default -> List.of(EtherType.IPV4, EtherType.IPV6);
    };
  }

  OptionalInt ipProtocol(int etherType) {
    return switch (this) {
      case ICMP ->
          OptionalInt.of(etherType == EtherType.IPV4 ? IpProtocol.ICMP : IpProtocol.ICMPV6);
      case TCP -> OptionalInt.of(IpProtocol.TCP);
      case UDP -> OptionalInt.of(IpProtocol.UDP);
      case SCTP -> OptionalInt.of(IpProtocol.SCTP);
      default -> OptionalInt.empty();
    };
  }

  Field portField(boolean source) {
    return switch (this) {
      case TCP -> source ? Field.TCP_SRC : Field.TCP_DST;
      case UDP -> source ? Field.UDP_SRC : Field.UDP_DST;
      case SCTP -> source ? Field.SCTP_SRC : Field.SCTP_DST;
      default ->
          throw new IllegalArgumentException("a rule with a port must name tcp, udp or sctp");
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
