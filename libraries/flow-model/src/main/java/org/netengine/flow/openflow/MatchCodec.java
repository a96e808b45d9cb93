package org.netengine.flow.openflow;

import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Fields;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;

/** Matches in any version, and what each version can express. */
public final class MatchCodec {
  private static final long ABOVE_ETHERNET = from(Layer.MPLS);
  private static final long ABOVE_IP = from(Layer.TCP);
  private static final long ABOVE_ICMP = from(Layer.NEIGHBOR_DISCOVERY);
  private static final Bits TAG_PRESENT =
      new Bits.Builder().set(Field.VLAN_VID, Field.VLAN_PRESENT).build();
  private static final Bits ETHER_TYPE = Bits.maskOf(Field.ETH_TYPE);
  private static final Bits PROTOCOL = Bits.maskOf(Field.IP_PROTO);
  private static final Bits TYPE_AND_CODE = Bits.maskOf(Field.ICMPV6_TYPE, Field.ICMPV6_CODE);

  private MatchCodec() {}

  private static long from(Layer lowest) {
    return Fields.where(field -> field.layer().compareTo(lowest) >= 0);
  }

  public static Match read(Version version, Reader in) {
    return version == Version.OF_10 ? Match10Codec.read(in) : OxmCodec.readMatch(in);
  }

  public static void write(Version version, Match match, Writer out) {
    if (version == Version.OF_10) {
      Match10Codec.write(match, out);
    } else {
      OxmCodec.writeMatch(match, out);
    }
  }

  /**
   * The widest match that this version can express, that holds the packet, and whose packets all
   * equal it in the given bits. It is null if the version cannot match one of them.
   */
  public static @Nullable Match around(Bits headers, Bits wanted, Version version) {
    Bits needed = withPrerequisites(wanted, headers);
    Bits.Builder mask = new Bits.Builder();
    for (long rest = needed.touched() & Fields.presentIn(headers); rest != 0; rest &= rest - 1) {
      Field field = Fields.first(rest);
      if (version == Version.OF_10) {
        long bits = Match10Codec.widen(field, needed.get(field), headers);
        // On such a switch every packet has tunnel id 0.
        if (bits == 0 && field != Field.TUNNEL_ID) {
          return null;
        }
        mask.set(field, bits);
      } else if (field == Field.VLAN_VID) {
        boolean presenceOnly = needed.get(field) == Field.VLAN_PRESENT && Layer.VLAN.isIn(headers);
        mask.set(field, presenceOnly ? Field.VLAN_PRESENT : -1);
      } else if (field.isMaskable()) {
        mask.set(field, needed.getUpper(field), needed.get(field));
      } else {
        mask.fill(field);
      }
    }
    return new Match(headers, mask.build());
  }

  /** Adds the bits that tell whether the packet has the wanted fields at all. */
  private static Bits withPrerequisites(Bits wanted, Bits headers) {
    long fields = wanted.touched();
    Bits needed = (fields & Fields.of(Field.VLAN_PCP)) == 0 ? wanted : wanted.or(TAG_PRESENT);
    needed = (fields & ABOVE_ETHERNET) == 0 ? needed : needed.or(ETHER_TYPE);
    needed = (fields & ABOVE_IP) == 0 || !Layer.IP.isIn(headers) ? needed : needed.or(PROTOCOL);
    return (fields & ABOVE_ICMP) == 0 || !Layer.ICMPV6.isIn(headers)
        ? needed
        : needed.or(TYPE_AND_CODE);
  }
}
