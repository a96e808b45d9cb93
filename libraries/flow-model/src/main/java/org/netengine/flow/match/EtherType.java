package org.netengine.flow.match;

/** The Ethernet types that the model knows. */
public final class EtherType {
  public static final int IPV4 = 0x0800;
  public static final int ARP = 0x0806;
  public static final int RARP = 0x8035;
  public static final int VLAN = 0x8100;
  public static final int IPV6 = 0x86DD;
  public static final int MPLS = 0x8847;
  public static final int MPLS_MULTICAST = 0x8848;
  public static final int SERVICE_VLAN = 0x88A8;
  public static final int LLDP = 0x88CC;

  /** The broadcast twin of LLDP that Floodlight and ONOS send. */
  public static final int BDDP = 0x8942;

  /** What OpenFlow matches for an 802.3 frame, which has a length in place of a type. */
  public static final int NONE = 0x05FF;

  private EtherType() {}

  public static boolean isVlan(long type) {
    return type == VLAN || type == SERVICE_VLAN;
  }

  /** RARP has ARP's header, and Open vSwitch matches the same fields in both. */
  public static boolean isArp(long type) {
    return type == ARP || type == RARP;
  }

  public static boolean isMpls(long type) {
    return type == MPLS || type == MPLS_MULTICAST;
  }
}
