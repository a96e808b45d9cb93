package org.netengine.fuzz;

import java.util.List;
import java.util.stream.Stream;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;

/** A frame, parsed and then changed in every way. */
public final class PacketTarget {
  private static final List<Edit> EDITS =
      Stream.<Edit>concat(
              Field.ALL.stream().map(field -> new Edit.SetField(field, -1L, 0x0123456789ABCDEFL)),
              Stream.of(
                  new Edit.Push(EtherType.VLAN),
                  new Edit.Push(EtherType.MPLS),
                  new Edit.PopVlan(),
                  new Edit.PopMpls(EtherType.IPV4),
                  new Edit.DecrementTtl(Layer.IP),
                  new Edit.DecrementTtl(Layer.MPLS)))
          .toList();

  private PacketTarget() {}

  public static void fuzzerTestOneInput(byte[] input) {
    Packet packet = new Packet(input, 1);
    if (!Match.parse(packet.toString()).matches(packet.headers())) {
      throw new AssertionError("a packet does not match its own description: " + packet);
    }
    for (Edit edit : EDITS) {
      int growth = packet.rewritten(Rewrite.NONE.then(edit)).bytes().length - input.length;
      if (edit instanceof Edit.SetField ? growth != 0 : Math.abs(growth) > 4) {
        throw new AssertionError(edit + " changed the length by " + growth);
      }
    }
  }
}
