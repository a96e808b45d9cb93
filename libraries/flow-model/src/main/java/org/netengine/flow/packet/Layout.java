package org.netengine.flow.packet;

import static org.netengine.flow.packet.Bytes.u16;
import static org.netengine.flow.packet.Bytes.u8;

import java.util.List;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Layer;

/**
 * Where a frame's headers start. It looks under so many VLAN tags as the switch does, and under no
 * MPLS label. A header that is cut short or invalid counts as absent, and so do those above it.
 */
final class Layout {
  static final int ABSENT = -1;
  static final int ETHERNET_LENGTH = 14;
  static final int ADDRESSES_LENGTH = 12;
  static final int TAG_LENGTH = 4;
  static final int IPV6_LENGTH = 40;

  private static final int SMALLEST_ETHER_TYPE = 0x600;
  private static final long SNAP_WITH_ETHER_TYPE = 0xAAAA03000000L;
  private static final long ARP_FOR_IPV4_OVER_ETHERNET = 0x000108000604L;
  private static final int HOP_BY_HOP = 0;
  private static final int ROUTING = 43;
  private static final int FRAGMENT = 44;
  private static final int AUTHENTICATION = 51;
  private static final int DESTINATION_OPTIONS = 60;

  private static final List<Layer> ALL_LAYERS = List.of(Layer.values());
  private static final List<Layer> TCP_LAYERS =
      List.of(Layer.ANY, Layer.VLAN, Layer.IP, Layer.IPV4, Layer.TCP);
  private static final List<Layer> UDP_LAYERS =
      List.of(Layer.ANY, Layer.VLAN, Layer.IP, Layer.IPV4, Layer.UDP);

  private final byte[] frame;
  private int vlan = ABSENT;
  private int afterType = ABSENT;
  private int network = ABSENT;
  private int transport = ABSENT;
  private int end;
  private int etherType;
  private int protocol;
  private boolean sourceRouted;
  private boolean fragment;

  /** Looks under every tag, because pushing one hides nothing from the edits that follow. */
  static Layout forEditing(byte[] frame) {
    return new Layout(frame, Integer.MAX_VALUE);
  }

  Layout(byte[] frame, int maxTags) {
    this.frame = frame;
    end = frame.length;
    if (fits(0, ETHERNET_LENGTH)) {
      readEthernet(maxTags);
    }
  }

  private boolean fits(int at, int length) {
    return at + length <= end;
  }

  private void readEthernet(int maxTags) {
    int at = ADDRESSES_LENGTH;
    for (int tags = 0;
        tags < maxTags && EtherType.isVlan(u16(frame, at)) && fits(at, TAG_LENGTH + 2);
        tags++) {
      vlan = ADDRESSES_LENGTH + 2;
      at += TAG_LENGTH;
    }
    etherType = u16(frame, at);
    at += 2;
    if (etherType < SMALLEST_ETHER_TYPE) {
      if (!fits(at, 8)
          || Bytes.read(frame, at, 6) != SNAP_WITH_ETHER_TYPE
          || u16(frame, at + 6) < SMALLEST_ETHER_TYPE) {
        etherType = EtherType.NONE;
        return;
      }
      etherType = u16(frame, at + 6);
      at += 8;
    }
    afterType = at;
    if (etherType == EtherType.IPV4) {
      readIpv4(at);
    } else if (etherType == EtherType.IPV6) {
      readIpv6(at);
    } else if (EtherType.isMpls(etherType) ? fits(at, TAG_LENGTH) : isArp(at)) {
      network = at;
    }
  }

  private boolean isArp(int at) {
    return EtherType.isArp(etherType)
        && fits(at, 28)
        && Bytes.read(frame, at, 6) == ARP_FOR_IPV4_OVER_ETHERNET;
  }

  private void readIpv4(int at) {
    int length = fits(at, 20) ? (frame[at] & 0xF) * 4 : 0;
    if (length < 20 || !fits(at, length) || u16(frame, at + 2) < length) {
      return;
    }
    network = at;
    end = Math.min(end, at + u16(frame, at + 2));
    protocol = u8(frame, at + 9);
    fragment = (u16(frame, at + 6) & 0x3FFF) != 0;
    boolean laterFragment = (u16(frame, at + 6) & 0x1FFF) != 0;
    if (!laterFragment) {
      readTransport(at + length, IpProtocol.ICMP);
    }
  }

  private void readIpv6(int start) {
    if (!fits(start, IPV6_LENGTH)) {
      return;
    }
    network = start;
    end = Math.min(end, start + IPV6_LENGTH + u16(frame, start + 4));
    protocol = u8(frame, start + 6);
    int at = start + IPV6_LENGTH;
    while (isExtension(protocol)) {
      fragment |= protocol == FRAGMENT && fits(at, 8) && (u16(frame, at + 2) & 0xFFF9) != 0;
      if (!fits(at, 8) || (protocol == FRAGMENT && (u16(frame, at + 2) & 0xFFF8) != 0)) {
        return;
      }
      sourceRouted |= protocol == ROUTING && u8(frame, at + 3) > 0;
      int units = protocol == FRAGMENT ? 0 : u8(frame, at + 1);
      int length = protocol == AUTHENTICATION ? (units + 2) * 4 : (units + 1) * 8;
      protocol = u8(frame, at);
      at += length;
    }
    readTransport(at, IpProtocol.ICMPV6);
  }

  private static boolean isExtension(int protocol) {
    return switch (protocol) {
      case HOP_BY_HOP, ROUTING, FRAGMENT, AUTHENTICATION, DESTINATION_OPTIONS -> true;
      default -> false;
    };
  }

  private void readTransport(int at, int icmp) {
    // Eight bytes hold the ports. Asking for a whole TCP header would let a tiny first fragment
    // hide them from a firewall.
    if (fits(at, 8) && (protocol == icmp || hasPorts())) {
      transport = at;
    }
  }

  private boolean hasPorts() {
    return protocol == IpProtocol.TCP || protocol == IpProtocol.UDP || protocol == IpProtocol.SCTP;
  }

  /** The offset from which the field's {@link Place} counts, or {@link #ABSENT}. */
  int start(Field field) {
    return field == Field.VLAN_VID ? vlan : start(field.layer());
  }

  int start(Layer layer) {
    return switch (layer) {
      case ANY -> frame.length >= ETHERNET_LENGTH ? 0 : ABSENT;
      case VLAN -> vlan;
      case MPLS -> EtherType.isMpls(etherType) ? network : ABSENT;
      case ARP -> EtherType.isArp(etherType) ? network : ABSENT;
      case IP -> etherType == EtherType.IPV4 || isIpv6() ? network : ABSENT;
      case IPV4 -> etherType == EtherType.IPV4 ? network : ABSENT;
      case IPV6 -> isIpv6() ? network : ABSENT;
      case TCP -> protocol == IpProtocol.TCP ? transport : ABSENT;
      case UDP -> protocol == IpProtocol.UDP ? transport : ABSENT;
      case SCTP -> protocol == IpProtocol.SCTP ? transport : ABSENT;
      case ICMPV4 -> protocol == IpProtocol.ICMP ? transport : ABSENT;
      case ICMPV6 -> protocol == IpProtocol.ICMPV6 ? transport : ABSENT;
      case NEIGHBOR_DISCOVERY ->
          isNeighborMessage(135) || isNeighborMessage(136) ? transport : ABSENT;
      case NEIGHBOR_SOLICITATION -> isNeighborMessage(135) ? linkAddressOption(1) : ABSENT;
      case NEIGHBOR_ADVERTISEMENT -> isNeighborMessage(136) ? linkAddressOption(2) : ABSENT;
    };
  }

  private boolean isNeighborMessage(int type) {
    return start(Layer.ICMPV6) != ABSENT
        && fits(transport, 24)
        && u16(frame, transport) == type << 8;
  }

  private int linkAddressOption(int type) {
    for (int at = transport + 24; fits(at, 8) && frame[at + 1] != 0; at += u8(frame, at + 1) * 8) {
      if (frame[at] == type && frame[at + 1] == 1) {
        return at + 2;
      }
    }
    return ABSENT;
  }

  /** Includes every layer that the frame has. Most frames can have only a few. */
  List<Layer> possibleLayers() {
    if (etherType != EtherType.IPV4) {
      return ALL_LAYERS;
    }
    return protocol == IpProtocol.TCP
        ? TCP_LAYERS
        : protocol == IpProtocol.UDP ? UDP_LAYERS : ALL_LAYERS;
  }

  int etherType() {
    return etherType;
  }

  /** The offset just after the Ethernet type, or {@link #ABSENT} in a frame without one. */
  int afterType() {
    return afterType;
  }

  boolean isIpv6() {
    return etherType == EtherType.IPV6;
  }

  int protocol() {
    return protocol;
  }

  int transport() {
    return transport;
  }

  boolean isFragment() {
    return fragment;
  }

  /** Where the IP packet ends, and any padding starts. */
  int end() {
    return end;
  }

  /** Whether the IPv6 destination is only a waypoint, and so no part of the transport checksum. */
  boolean isSourceRouted() {
    return sourceRouted;
  }
}
