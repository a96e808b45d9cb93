package org.netengine.flow.table;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.trace.TracedPacket;

/**
 * What a pipeline made of a packet. With no copies and no punt, it is dropped.
 *
 * @param copies those that leave; if none does, one without a port for the rewrites, if any
 * @param punt present if the packet goes to the controller
 */
public record Outcome(List<Copy> copies, @Nullable Punt punt) {
  /**
   * A packet on its way to the controller.
   *
   * @param rewrite the change since it entered the pipeline
   * @param rule the rule that sent it; null for a miss in table 0, or for a PACKET_OUT
   * @param miss whether no rule but a table-miss rule took it
   */
  public record Punt(TracedPacket packet, Rewrite rewrite, @Nullable Rule rule, boolean miss) {}
}
