package org.netengine.globalfib.verify;

import java.util.List;
import java.util.stream.Stream;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** The headers of a frame as switches may see them, which differ for fragments and stacked tags. */
final class PacketViews {
  private static final Bits OFF_THE_WIRE =
      Bits.maskOf(Field.IN_PORT, Field.METADATA, Field.TUNNEL_ID);

  private PacketViews() {}

  /** The same for the same frame, wherever it is. */
  static Bits plain(Packet packet) {
    return (packet.hasStackedTags() ? packet.withTagDepth(1) : packet)
        .headers()
        .without(OFF_THE_WIRE);
  }

  static List<Bits> all(Packet packet) {
    if (!packet.hasStackedTags() && !packet.isFragment()) {
      return List.of(plain(packet));
    }
    return Stream.of(1, 2, Integer.MAX_VALUE)
        .map(depth -> TracedPacket.of(packet.withTagDepth(depth), Trace.NONE))
        .flatMap(it -> Stream.of(it.headers(), it.asMatched().headers()))
        .map(headers -> headers.without(OFF_THE_WIRE))
        .distinct()
        .toList();
  }
}
