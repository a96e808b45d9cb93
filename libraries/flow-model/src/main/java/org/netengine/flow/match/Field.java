package org.netengine.flow.match;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * A header field that OpenFlow can match, in the order of the OXM numbers.
 *
 * <p>Each has a place in a vector of 64-bit words. Fields that never occur in one packet, such as
 * the TCP and UDP ports, share a place; a {@link Match} tells them apart by their prerequisites.
 * The common fields come first, so that most vectors are short.
 */
public enum Field {
  IN_PORT(0, 0, 32, 32, Layer.ANY),
  METADATA(2, 5, 0, 64, Layer.ANY),
  ETH_DST(3, 1, 16, 48, Layer.ANY),
  ETH_SRC(4, 2, 16, 48, Layer.ANY),
  ETH_TYPE(5, 0, 16, 16, Layer.ANY),
  /** The VLAN id, with {@link #VLAN_PRESENT} set when there is a tag. */
  VLAN_VID(6, 0, 0, 13, Layer.ANY),
  VLAN_PCP(7, 0, 13, 3, Layer.VLAN),
  IP_DSCP(8, 4, 10, 6, Layer.IP),
  IP_ECN(9, 4, 8, 2, Layer.IP),
  IP_PROTO(10, 4, 0, 8, Layer.IP),
  IPV4_SRC(11, 3, 32, 32, Layer.IPV4),
  IPV4_DST(12, 3, 0, 32, Layer.IPV4),
  TCP_SRC(13, 2, 0, 16, Layer.TCP),
  TCP_DST(14, 1, 0, 16, Layer.TCP),
  UDP_SRC(15, 2, 0, 16, Layer.UDP),
  UDP_DST(16, 1, 0, 16, Layer.UDP),
  SCTP_SRC(17, 2, 0, 16, Layer.SCTP),
  SCTP_DST(18, 1, 0, 16, Layer.SCTP),
  ICMPV4_TYPE(19, 2, 0, 8, Layer.ICMPV4),
  ICMPV4_CODE(20, 1, 0, 8, Layer.ICMPV4),
  ARP_OP(21, 2, 0, 16, Layer.ARP),
  ARP_SPA(22, 3, 32, 32, Layer.ARP),
  ARP_TPA(23, 3, 0, 32, Layer.ARP),
  ARP_SHA(24, 6, 0, 48, Layer.ARP),
  ARP_THA(25, 7, 0, 48, Layer.ARP),
  IPV6_SRC(26, 6, 0, 128, Layer.IPV6),
  IPV6_DST(27, 8, 0, 128, Layer.IPV6),
  IPV6_FLABEL(28, 4, 16, 20, Layer.IPV6),
  ICMPV6_TYPE(29, 2, 0, 8, Layer.ICMPV6),
  ICMPV6_CODE(30, 1, 0, 8, Layer.ICMPV6),
  IPV6_ND_TARGET(31, 10, 0, 128, Layer.NEIGHBOR_DISCOVERY),
  IPV6_ND_SLL(32, 12, 0, 48, Layer.NEIGHBOR_SOLICITATION),
  IPV6_ND_TLL(33, 12, 0, 48, Layer.NEIGHBOR_ADVERTISEMENT),
  MPLS_LABEL(34, 4, 40, 20, Layer.MPLS),
  MPLS_TC(35, 4, 37, 3, Layer.MPLS),
  MPLS_BOS(36, 4, 36, 1, Layer.MPLS),
  TUNNEL_ID(38, 13, 0, 64, Layer.ANY);

  /** The bit of {@link #VLAN_VID} that says that the packet has a tag. */
  public static final int VLAN_PRESENT = 0x1000;

  /** Every field. A field's prerequisites come before it. */
  public static final List<Field> ALL = List.of(values());

  /**
   * Every field, starting with those that take few values and so set many packets apart at once.
   */
  public static final List<Field> TELLING_FIRST =
      Stream.concat(Stream.of(METADATA, ETH_TYPE, IP_PROTO), ALL.stream()).distinct().toList();

  /** The length of a vector that holds every field, in whole blocks of {@link Bits}. */
  static final int WORDS = 15;

  private final int oxmNumber;
  private final int word;
  private final int shift;
  private final int width;
  private final Layer layer;
  private final long allBits;

  Field(int oxmNumber, int word, int shift, int width, Layer layer) {
    this.oxmNumber = oxmNumber;
    this.word = word;
    this.shift = shift;
    this.width = width;
    this.layer = layer;
    allBits = width >= Long.SIZE ? -1L : (1L << width) - 1;
  }

  public int oxmNumber() {
    return oxmNumber;
  }

  /** The width in bits. */
  public int width() {
    return width;
  }

  /** Whether this is an IPv6 address, which takes two words. */
  public boolean isWide() {
    return width > Long.SIZE;
  }

  /** The header that a packet must have for this field to exist. */
  public Layer layer() {
    return layer;
  }

  /** A mask of the whole field, or of either half of a wide one. */
  public long allBits() {
    return allBits;
  }

  /** Whether OpenFlow 1.3 lets a rule match some of this field's bits and not others. */
  public boolean isMaskable() {
    return switch (this) {
      case METADATA, ETH_DST, ETH_SRC, VLAN_VID, IPV4_SRC, IPV4_DST, TUNNEL_ID -> true;
      case ARP_SPA, ARP_TPA, ARP_SHA, ARP_THA, IPV6_SRC, IPV6_DST, IPV6_FLABEL -> true;
      default -> false;
    };
  }

  /** The index of the word that holds the field, or the upper half of a wide one. */
  int word() {
    return word;
  }

  int shift() {
    return shift;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
