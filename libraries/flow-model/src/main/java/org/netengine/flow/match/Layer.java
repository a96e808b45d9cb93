package org.netengine.flow.match;

/**
 * A header that a packet may or may not have: the prerequisite of the fields in it. Outer ones come
 * first.
 */
public enum Layer {
  ANY,
  VLAN,
  MPLS,
  ARP,
  IP,
  IPV4,
  IPV6,
  TCP,
  UDP,
  SCTP,
  ICMPV4,
  ICMPV6,
  NEIGHBOR_DISCOVERY,
  NEIGHBOR_SOLICITATION,
  NEIGHBOR_ADVERTISEMENT;

  private static final int SOLICITATION = 135;
  private static final int ADVERTISEMENT = 136;

  /** Whether the packet has this header. It reads no more fields than it takes to tell. */
  public boolean isIn(HeaderView packet) {
    return switch (this) {
      case ANY -> true;
      case VLAN -> packet.get(Field.VLAN_VID, Field.VLAN_PRESENT) != 0;
      case MPLS -> EtherType.isMpls(packet.get(Field.ETH_TYPE));
      case ARP -> EtherType.isArp(packet.get(Field.ETH_TYPE));
      case IP -> IPV4.isIn(packet) || IPV6.isIn(packet);
      case IPV4 -> packet.get(Field.ETH_TYPE) == EtherType.IPV4;
      case IPV6 -> packet.get(Field.ETH_TYPE) == EtherType.IPV6;
      case TCP -> IP.carries(IpProtocol.TCP, packet);
      case UDP -> IP.carries(IpProtocol.UDP, packet);
      case SCTP -> IP.carries(IpProtocol.SCTP, packet);
      case ICMPV4 -> IPV4.carries(IpProtocol.ICMP, packet);
      case ICMPV6 -> IPV6.carries(IpProtocol.ICMPV6, packet);
      case NEIGHBOR_DISCOVERY ->
          NEIGHBOR_SOLICITATION.isIn(packet) || NEIGHBOR_ADVERTISEMENT.isIn(packet);
      case NEIGHBOR_SOLICITATION -> isNeighborMessage(SOLICITATION, packet);
      case NEIGHBOR_ADVERTISEMENT -> isNeighborMessage(ADVERTISEMENT, packet);
    };
  }

  private boolean carries(int protocol, HeaderView packet) {
    return isIn(packet) && packet.get(Field.IP_PROTO) == protocol;
  }

  private static boolean isNeighborMessage(int type, HeaderView packet) {
    return ICMPV6.isIn(packet)
        && packet.get(Field.ICMPV6_TYPE) == type
        && packet.get(Field.ICMPV6_CODE) == 0;
  }
}
