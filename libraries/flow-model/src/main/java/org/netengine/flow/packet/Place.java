package org.netengine.flow.packet;

import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Field;

/**
 * Where a field lies in its header.
 *
 * @param offset of the first byte that holds part of it
 * @param length how many bytes hold it
 * @param shift how many bits of the last byte follow it
 */
record Place(int offset, int length, int shift) {
  private static final @Nullable Place[] BY_FIELD =
      Field.ALL.stream().map(Place::inUsualHeader).toArray(Place[]::new);
  private static final Place IPV6_DSCP = new Place(0, 2, 6);
  private static final Place IPV6_ECN = new Place(1, 1, 4);

  /** The field's place, or null for one that the bytes do not hold as it is matched. */
  static @Nullable Place of(Field field, boolean ipv6) {
    if (ipv6 && (field == Field.IP_DSCP || field == Field.IP_ECN)) {
      return field == Field.IP_DSCP ? IPV6_DSCP : IPV6_ECN;
    }
    return BY_FIELD[field.ordinal()];
  }

  private static @Nullable Place inUsualHeader(Field field) {
    return switch (field) {
      case IN_PORT, METADATA, TUNNEL_ID, ETH_TYPE, IP_PROTO -> null;
      case ETH_DST, IPV6_ND_SLL, IPV6_ND_TLL -> new Place(0, 6, 0);
      case ETH_SRC -> new Place(6, 6, 0);
      case VLAN_VID, TCP_SRC, UDP_SRC, SCTP_SRC -> new Place(0, 2, 0);
      case VLAN_PCP -> new Place(0, 1, 5);
      case MPLS_LABEL -> new Place(0, 3, 4);
      case MPLS_TC -> new Place(2, 1, 1);
      case MPLS_BOS -> new Place(2, 1, 0);
      case IP_DSCP -> new Place(1, 1, 2);
      case IP_ECN, ICMPV4_CODE, ICMPV6_CODE -> new Place(1, 1, 0);
      case IPV4_SRC -> new Place(12, 4, 0);
      case IPV4_DST -> new Place(16, 4, 0);
      case IPV6_FLABEL -> new Place(1, 3, 0);
      case IPV6_SRC, IPV6_ND_TARGET -> new Place(8, 16, 0);
      case IPV6_DST -> new Place(24, 16, 0);
      case TCP_DST, UDP_DST, SCTP_DST -> new Place(2, 2, 0);
      case ICMPV4_TYPE, ICMPV6_TYPE -> new Place(0, 1, 0);
      case ARP_OP -> new Place(6, 2, 0);
      case ARP_SHA -> new Place(8, 6, 0);
      case ARP_SPA -> new Place(14, 4, 0);
      case ARP_THA -> new Place(18, 6, 0);
      case ARP_TPA -> new Place(24, 4, 0);
    };
  }
}
