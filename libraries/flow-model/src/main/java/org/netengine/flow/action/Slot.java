package org.netengine.flow.action;

import org.netengine.flow.match.Field;

/**
 * One thing about a packet that edits change: a field, or a whole stack of tags.
 *
 * @param order its place in a {@link Rewrite}
 */
public record Slot(int order) {
  public static final Slot VLAN = new Slot(-2);
  public static final Slot IP_TTL = new Slot(100);
  public static final Slot QUEUE = new Slot(101);
  public static final Slot METER = new Slot(102);

  /** Last, because a label hides the IP header from the edits that follow. */
  public static final Slot MPLS = new Slot(103);

  static Slot of(Field field) {
    return switch (field.layer()) {
      case MPLS -> MPLS;
      case VLAN -> VLAN;
      // After the neighbour discovery fields, which another type or code would hide.
      case ICMPV6 -> new Slot(Field.ALL.size() + field.ordinal());
      default -> field == Field.VLAN_VID ? VLAN : new Slot(field.ordinal());
    };
  }

  boolean isStack() {
    return equals(VLAN) || equals(MPLS);
  }
}
