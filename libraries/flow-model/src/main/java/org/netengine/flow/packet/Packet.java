package org.netengine.flow.packet;

import java.util.Objects;
import java.util.stream.Stream;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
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
  private final int tagDepth;
  private final boolean fragment;

  /** Any bytes make a packet. The array is shared rather than copied, so nobody may change it. */
  public Packet(byte[] frame, int inPort) {
    this(frame, inPort, 0);
  }

  public Packet(byte[] frame, int inPort, long tunnelId) {
    this(frame, inPort, tunnelId, 1);
  }

  private Packet(byte[] frame, int inPort, long tunnelId, int tagDepth) {
    this.frame = frame;
    this.tagDepth = tagDepth;
    Layout layout = new Layout(frame, tagDepth);
    fragment = layout.isFragment();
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

  /** The packet as a switch sees it that looks under this many VLAN tags, rather than one. */
  public Packet withTagDepth(int depth) {
    return depth == tagDepth ? this : new Packet(frame, inPort(), get(Field.TUNNEL_ID), depth);
  }

  public int tagDepth() {
    return tagDepth;
  }

  /** Whether it has a second VLAN tag, which some switches look under and others do not. */
  public boolean hasStackedTags() {
    int second = Layout.ADDRESSES_LENGTH + Layout.TAG_LENGTH;
    return Layer.VLAN.isIn(headers) && EtherType.isVlan(Bytes.u16(frame, second));
  }

  /** Whether it is a fragment of an IP packet, the first or a later one. */
  public boolean isFragment() {
    return fragment;
  }

  /** Whether the frame holds the header of this field, and not only the type that announces it. */
  public boolean holds(Field field) {
    return new Layout(frame, tagDepth).start(field) != Layout.ABSENT;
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
    return new Packet(
        FrameEditor.edit(frame, rewrite.edits()).frame(), inPort(), tunnelId, tagDepth);
  }

  /** Whether a switch would drop the packet during this rewrite, as its TTL runs out. */
  public boolean expiresIn(Rewrite rewrite) {
    for (Edit edit : rewrite.edits()) {
      if (edit instanceof Edit.DecrementTtl) {
        return FrameEditor.edit(frame, rewrite.edits()).expired();
      }
    }
    return false;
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
