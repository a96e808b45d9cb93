package org.netengine.management.trace;

import java.util.List;
import java.util.Optional;
import org.netengine.api.composition.Explanation;
import org.netengine.api.composition.Tracer;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * A packet's way from one switch across the links.
 *
 * @param hops in the order in which they are reached, the first where it enters
 */
public record NetworkTrace(List<Hop> hops) {
  /** A flood in a large network reaches more than anybody would read. */
  public static final int MAX_HOPS = 256;

  /** One packet at one switch. */
  public record Hop(
      DatapathId datapath, Packet packet, Explanation explanation, List<Exit> exits) {}

  /**
   * One frame that leaves a switch.
   *
   * @param to the far end of the link, if the port has one
   */
  public record Exit(SwitchPort from, Optional<SwitchPort> to, Fate fate) {}

  /** What becomes of it. */
  public enum Fate {
    LEAVES_THE_NETWORK,
    FOLLOWED,
    /** The same frame has come in at that port before: it loops, or two copies meet. */
    REPEATS,
    PORT_DOWN,
    NEXT_SWITCH_ABSENT,
    /** Whether it leaves at all depends on a module's answer. */
    UNCERTAIN,
    TOO_FAR
  }

  /**
   * Follows a packet.
   *
   * @throws IllegalArgumentException if the first switch is not connected
   */
  public static NetworkTrace of(DatapathId start, Packet packet, Tracer tracer, Topology topology) {
    return new NetworkTrace(new NetworkTracer(tracer, topology).from(start, packet));
  }
}
