package org.netengine.caos.plan;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.Condition;
import org.netengine.caos.module.Member;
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

  /** Hears of a condition: a module's, or with null a branch's. */
  default void tested(@Nullable Member module, Condition condition, boolean holds) {}

  /** Hears of a conflict, once it is known who won. */
  default void settled(Conflict conflict) {}
}
