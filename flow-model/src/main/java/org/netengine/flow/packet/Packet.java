package org.netengine.flow.packet;

import java.util.Objects;
import java.util.stream.Stream;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Fields;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;

/** An Ethernet frame, with the headers that OpenFlow can match. Immutable. */
public final class Packet implements HeaderView {
  /** For each layer, the fields that its header holds as they are matched. */
  private static final long[] FIELDS_IN_BYTES =
      Stream.of(Layer.values())
          .mapToLong(
              layer ->
                  Fields.where(
                      field ->
                          Place.of(field, false) != null
                              && layer == (field == Field.VLAN_VID ? Layer.VLAN : field.layer())))
          .toArray();

  private final byte[] frame;
  private final Bits headers;

  /** Any bytes make a packet. The array is shared rather than copied, so nobody may change it. */
  public Packet(byte[] frame, int inPort) {
    this(frame, inPort, 0);
  }

  public Packet(byte[] frame, int inPort, long tunnelId) {
    this.frame = frame;
    Layout layout = new Layout(frame);
    Bits.Builder fields =
        new Bits.Builder()
            .set(Field.IN_PORT, inPort)
            .set(Field.TUNNEL_ID, tunnelId)
            .set(Field.ETH_TYPE, layout.etherType())
            .set(Field.IP_PROTO, layout.protocol());
    for (Layer layer : layout.possibleLayers()) {
      int start = layout.start(layer);
      for (long rest = start == Layout.ABSENT ? 0 : FIELDS_IN_BYTES[layer.ordinal()];
          rest != 0;
          rest &= rest - 1) {
        read(Fields.first(rest), start, layout.isIpv6(), fields);
      }
    }
    headers = fields.build();
  }

  private void read(Field field, int start, boolean ipv6, Bits.Builder into) {
    Place place = Objects.requireNonNull(Place.of(field, ipv6));
    int at = start + place.offset();
    if (field.isWide()) {
      into.set(field, Bytes.read(frame, at, 8), Bytes.read(frame, at + 8, 8));
    } else {
      long value = Bytes.read(frame, at, place.length()) >>> place.shift();
      into.set(field, field == Field.VLAN_VID ? value | Field.VLAN_PRESENT : value);
    }
  }

  /** The frame. Nobody may change it. */
  public byte[] bytes() {
    return frame;
  }

  public Bits headers() {
    return headers;
  }

  public int inPort() {
    return (int) headers.get(Field.IN_PORT);
  }

  @Override
  public long get(Field field, long mask) {
    return headers.get(field, mask);
  }

  @Override
  public long getUpper(Field field) {
    return headers.getUpper(field);
  }

  /** The changed packet, with its checksums kept valid. A TTL that runs out stays at 0. */
  public Packet rewritten(Rewrite rewrite) {
    if (rewrite.isEmpty()) {
      return this;
    }
    long tunnelId = get(Field.TUNNEL_ID);
    for (Edit edit : rewrite.edits()) {
      if (edit instanceof Edit.SetField set && set.field() == Field.TUNNEL_ID) {
        tunnelId = set.value();
      }
    }
    return new Packet(FrameEditor.edit(frame, rewrite.edits()).frame(), inPort(), tunnelId);
  }

  /** Whether a switch would drop the packet during this rewrite, as its TTL runs out. */
  public boolean expiresIn(Rewrite rewrite) {
    return FrameEditor.edit(frame, rewrite.edits()).expired();
  }

  @Override
  public String toString() {
    Match.Builder text = Match.builder();
    Field.ALL.stream()
        .filter(field -> has(field) && headers.touches(field))
        .forEach(field -> text.copy(field, this));
    return text.build().toString();
  }
}
