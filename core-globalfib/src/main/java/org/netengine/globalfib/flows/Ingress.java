package org.netengine.globalfib.flows;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.netengine.api.flows.Hop;
import org.netengine.api.forwarding.Handling;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/**
 * Packets come in at a port.
 *
 * @param rewrite how they have been changed so far
 * @param from null where the trace starts
 */
record Ingress(SwitchPort port, Rewrite rewrite, @Nullable SwitchOutput from)
    implements CopyOutcome {
  static final Bits IN_PORT = Bits.maskOf(Field.IN_PORT);

  /** A packet that gains a tag on every round never comes back the same. */
  private static final int MAX_RETURNS = 8;

  /** No packet with a time to live gets further. */
  private static final int MAX_HOPS = 255;

  static Ingress at(SwitchPort port) {
    return new Ingress(port, Rewrite.NONE, null);
  }

  SwitchOutput leave(Optional<SwitchPort> out, Handling handling) {
    return new SwitchOutput(this, new Hop(port, out, handling.modules(), handling.awaited()));
  }

  @Nullable Ingress previous() {
    return from == null ? null : from.arrival();
  }

  List<Hop> path() {
    return from == null ? List.of() : from.path();
  }

  boolean closesLoop() {
    int returns = 0;
    for (Ingress earlier = previous(); earlier != null; earlier = earlier.previous()) {
      if (earlier.port.equals(port)
          && (++returns == MAX_RETURNS || NetChange.matchAlike(earlier.rewrite, rewrite))) {
        return true;
      }
    }
    return false;
  }

  boolean isTooFar() {
    int hops = 0;
    for (Ingress earlier = previous(); earlier != null; earlier = earlier.previous()) {
      hops++;
    }
    return hops >= MAX_HOPS;
  }

  /** How the packets that started in a region look here, with their port. */
  Match appearanceOf(Match region) {
    Match atPort = Match.builder().exact(Field.IN_PORT, port.port()).build().and(region);
    return rewrite.isEmpty() ? atPort : traced(region).currentOf(atPort);
  }

  /** Those packets of a region that may be in a match here, which must be some. */
  Match originsOf(Match here, Match region) {
    return region.and(traced(region).originalOf(here).ignoring(IN_PORT));
  }

  private TracedPacket traced(Match region) {
    return TracedPacket.of(region.value(), Trace.NONE).after(rewrite);
  }
}
