package org.netengine.caos.plan;

import java.util.List;
import java.util.function.Consumer;
import org.netengine.api.composition.Verdict;
import org.netengine.flow.match.Match;
import org.netengine.flow.trace.TracedPacket;

/** Where an evaluation gets the modules' verdicts from. */
public interface Oracle {
  /** Hands over the verdict of a seat: now, later, or never if it cannot be had. */
  void decide(Seat seat, TracedPacket packet, Consumer<Verdict> then);

  default boolean isInAny(List<Match> matches, TracedPacket packet) {
    return matches.stream().anyMatch(packet::isIn);
  }

  /** Whether a flood reaches this port. */
  boolean floods(int port);
}
