package org.netengine.flow.table;

import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Edit;
import org.netengine.flow.trace.TracedPacket;

/** What a pipeline needs to know of its switch, and tells of a packet's way through it. */
public interface Surroundings {
  /** Every port is up, and nobody listens. */
  Surroundings NONE = new Surroundings() {};

  default boolean isLive(int port) {
    return true;
  }

  /** The rule that a packet finds in a table. */
  default @Nullable Rule lookUp(FlowTable table, TracedPacket packet) {
    return table.lookUp(packet);
  }

  /** A table was searched for the packet as it then stood. */
  default void lookedUp(FlowTable table, TracedPacket packet, @Nullable Rule found) {}

  /**
   * From here on, counters see the packet this many bytes longer than it came. A switch counts the
   * length at which it last parsed the packet.
   */
  default void resized(int change) {}

  /** A rule is about to lower a TTL of the packet. The rule is null for a PACKET_OUT. */
  default void decrementing(Edit.DecrementTtl edit, Outcome.Punt before) {}

  /** The packet passed a group or one of its buckets. */
  default void passed(Counted counter) {}

  /** The result depends on this group, or on there being none. */
  default void consulted(GroupTable groups, int id) {}
}
