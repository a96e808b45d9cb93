package org.netengine.flow.openflow;

import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** Matches in any version, and what each version can express. */
public final class MatchCodec {
  private MatchCodec() {}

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
    // Reading a field's prerequisites through the trace adds them to the bits that must be matched.
    Trace trace = new Trace();
    HeaderView packet = TracedPacket.of(headers, trace);
    for (Field field : Field.ALL) {
      if (wanted.touches(field)) {
        packet.has(field);
      }
    }
    Bits needed = wanted.or(trace.consulted());
    Bits.Builder mask = new Bits.Builder();
    for (Field field : Field.ALL) {
      if (!needed.touches(field) || !headers.has(field)) {
        continue;
      }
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
}
