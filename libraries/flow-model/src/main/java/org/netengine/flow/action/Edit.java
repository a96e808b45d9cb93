package org.netengine.flow.action;

import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FieldText;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.Layer;

/** An action that changes the packet. It does nothing to one that lacks the header. */
public sealed interface Edit extends Action {
  /** What the edit changes. Edits of different slots do not interfere. */
  Slot slot();

  static SetField set(Field field, long value) {
    return new SetField(field, 0, value);
  }

  /** Sets a field. The upper half counts only for a wide one. */
  record SetField(Field field, long upper, long value) implements Edit {
    public SetField {
      upper = field.isWide() ? upper : 0;
      value = (field == Field.VLAN_VID ? value | Field.VLAN_PRESENT : value) & field.allBits();
    }

    /** Sets a field to the value that it has in a packet. */
    public static SetField copying(Field field, HeaderView packet) {
      return new SetField(field, packet.getUpper(field), packet.get(field));
    }

    @Override
    public Slot slot() {
      return Slot.of(field);
    }

    @Override
    public String toString() {
      return "set:" + field + "=" + FieldText.format(field, upper, value);
    }
  }

  /** Adds an outer VLAN tag, with id and priority 0, or an outer MPLS label. */
  record Push(int etherType) implements Edit {
    @Override
    public Slot slot() {
      return EtherType.isMpls(etherType) ? Slot.MPLS : Slot.VLAN;
    }

    @Override
    public String toString() {
      return "push_%s:0x%04x".formatted(slot().equals(Slot.MPLS) ? "mpls" : "vlan", etherType);
    }
  }

  /** Removes the outer VLAN tag. */
  record PopVlan() implements Edit {
    @Override
    public Slot slot() {
      return Slot.VLAN;
    }

    @Override
    public String toString() {
      return "pop_vlan";
    }
  }

  /** Removes the outer MPLS label, and says what lies beneath. */
  record PopMpls(int etherType) implements Edit {
    @Override
    public Slot slot() {
      return Slot.MPLS;
    }

    @Override
    public String toString() {
      return "pop_mpls:0x%04x".formatted(etherType);
    }
  }

  /** Sets the time to live of the IP header or of the outer MPLS label. */
  record SetTtl(Layer layer, int ttl) implements Edit {
    @Override
    public Slot slot() {
      return layer == Layer.MPLS ? Slot.MPLS : Slot.IP_TTL;
    }

    @Override
    public String toString() {
      return (layer == Layer.MPLS ? "set_mpls_ttl:" : "set_ttl:") + ttl;
    }
  }

  /** Lowers that time to live. A packet whose time runs out is dropped. */
  record DecrementTtl(Layer layer) implements Edit {
    @Override
    public Slot slot() {
      return layer == Layer.MPLS ? Slot.MPLS : Slot.IP_TTL;
    }

    @Override
    public String toString() {
      return layer == Layer.MPLS ? "dec_mpls_ttl" : "dec_ttl";
    }
  }

  /** Picks the queue for later outputs. Queue 0 is the default. */
  record SetQueue(int id) implements Edit {
    @Override
    public Slot slot() {
      return Slot.QUEUE;
    }

    @Override
    public String toString() {
      return "set_queue:" + Integer.toUnsignedString(id);
    }
  }

  /** Passes the packet through a meter. On the wire this is an instruction, not an action. */
  record Meter(int id) implements Edit {
    @Override
    public Slot slot() {
      return Slot.METER;
    }

    @Override
    public String toString() {
      return "meter:" + Integer.toUnsignedString(id);
    }
  }
}
