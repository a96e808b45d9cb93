package org.netengine.flow.packet;

import static org.netengine.flow.packet.Layout.ABSENT;
import static org.netengine.flow.packet.Layout.ADDRESSES_LENGTH;
import static org.netengine.flow.packet.Layout.TAG_LENGTH;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;

/** Applies edits to a copy of a frame. Where OpenFlow leaves a choice, it does as Open vSwitch. */
final class FrameEditor {
  private static final int DEFAULT_MPLS_TTL = 64;
  private static final int IPV6_EXPLICIT_NULL_LABEL = 2;
  private static final int BOTTOM_OF_STACK = 0x100;

  private byte[] frame;
  private boolean expired;

  private FrameEditor(byte[] frame) {
    this.frame = frame;
  }

  static FrameEditor edit(byte[] frame, List<? extends Edit> edits) {
    FrameEditor editor = new FrameEditor(frame);
    edits.forEach(editor::apply);
    return editor;
  }

  byte[] frame() {
    return frame;
  }

  /** Whether a TTL ran out on the way. */
  boolean expired() {
    return expired;
  }

  private void apply(Edit edit) {
    Layout layout = Layout.forEditing(frame);
    if (edit instanceof Edit.SetField set) {
      setField(set, layout);
    } else if (edit instanceof Edit.Push push) {
      push(push.etherType(), layout);
    } else if (edit instanceof Edit.PopVlan && layout.start(Layer.VLAN) != ABSENT) {
      remove(ADDRESSES_LENGTH);
    } else if (edit instanceof Edit.PopMpls pop && layout.start(Layer.MPLS) != ABSENT) {
      remove(layout.afterType());
      Bytes.write(frame, layout.afterType() - 2, 2, pop.etherType());
    } else if (edit instanceof Edit.SetTtl set) {
      changeTtl(set.layer(), layout, ttl -> set.ttl());
    } else if (edit instanceof Edit.DecrementTtl decrement) {
      changeTtl(decrement.layer(), layout, this::decrement);
    }
  }

  private void setField(Edit.SetField set, Layout layout) {
    Field field = set.field();
    Place place = Place.of(field, layout.isIpv6());
    if (place == null || layout.start(field) == ABSENT) {
      return;
    }
    int at = layout.start(field) + place.offset();
    byte[] edited = frame.clone();
    if (field.isWide()) {
      Bytes.write(edited, at, 8, set.upper());
      Bytes.write(edited, at + 8, 8, set.value());
    } else {
      long bits =
          (field == Field.VLAN_VID ? Field.VLAN_PRESENT - 1 : field.allBits()) << place.shift();
      long others = Bytes.read(frame, at, place.length()) & ~bits;
      Bytes.write(edited, at, place.length(), others | ((set.value() << place.shift()) & bits));
    }
    replace(edited, layout);
  }

  private void replace(byte[] edited, Layout layout) {
    Checksums.carryOver(frame, edited, layout);
    frame = edited;
  }

  private int decrement(int ttl) {
    expired |= ttl <= 1;
    return Math.max(0, ttl - 1);
  }

  private void changeTtl(Layer layer, Layout layout, IntUnaryOperator change) {
    if (layout.start(layer) != ABSENT) {
      int at = ttlOffset(layer, layout);
      byte[] edited = frame.clone();
      edited[at] = (byte) change.applyAsInt(Bytes.u8(frame, at));
      replace(edited, layout);
    }
  }

  private static int ttlOffset(Layer layer, Layout layout) {
    if (layer == Layer.MPLS) {
      return layout.start(layer) + 3;
    }
    return layout.start(layer) + (layout.isIpv6() ? 7 : 8);
  }

  private void push(int etherType, Layout layout) {
    if (!EtherType.isMpls(etherType)) {
      if (layout.start(Layer.ANY) != ABSENT) {
        insert(ADDRESSES_LENGTH, (long) etherType << 16);
      }
    } else if (layout.afterType() != ABSENT) {
      insert(layout.afterType(), newLabel(layout));
      Bytes.write(frame, layout.afterType() - 2, 2, etherType);
    }
  }

  private long newLabel(Layout layout) {
    if (layout.start(Layer.MPLS) != ABSENT) {
      return Bytes.read(frame, layout.afterType(), TAG_LENGTH) & ~BOTTOM_OF_STACK;
    }
    long label = layout.isIpv6() ? IPV6_EXPLICIT_NULL_LABEL : 0;
    int ip = layout.start(Layer.IP);
    long dscp = ip == ABSENT ? 0 : Bytes.u16(frame, ip) >> (layout.isIpv6() ? 6 : 2);
    long trafficClass = dscp & Field.MPLS_TC.allBits();
    int ttl = ip == ABSENT ? 0 : Bytes.u8(frame, ttlOffset(Layer.IP, layout));
    return label << 12 | trafficClass << 9 | BOTTOM_OF_STACK | (ttl == 0 ? DEFAULT_MPLS_TTL : ttl);
  }

  private void insert(int at, long tag) {
    byte[] longer = Arrays.copyOf(frame, frame.length + TAG_LENGTH);
    System.arraycopy(frame, at, longer, at + TAG_LENGTH, frame.length - at);
    Bytes.write(longer, at, TAG_LENGTH, tag);
    frame = longer;
  }

  private void remove(int at) {
    byte[] shorter = Arrays.copyOf(frame, frame.length - TAG_LENGTH);
    System.arraycopy(frame, at + TAG_LENGTH, shorter, at, shorter.length - at);
    frame = shorter;
  }
}
