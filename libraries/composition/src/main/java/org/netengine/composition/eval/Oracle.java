package org.netengine.composition.eval;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.Condition;
import org.netengine.flow.match.Match;
import org.netengine.flow.trace.TracedPacket;

/** Where an evaluation gets the modules' verdicts from. */
public interface Oracle<T extends ModuleView> {
  /** Hands over the verdict of a call: now, later, or never if it cannot be had. */
  void decide(BoundCall<T> call, TracedPacket packet, Consumer<Verdict> then);

  default boolean isInAny(List<Match> matches, TracedPacket packet) {
    return matches.stream().anyMatch(packet::isIn);
  }

  /** Whether a flood reaches this port. */
  boolean floods(int port);

  /** Hears of a condition: a module's, or with null a branch's. */
  default void tested(@Nullable String module, Condition condition, boolean holds) {}

  /** Hears of a conflict, once it is known who won. */
  default void settled(Conflict conflict) {}
}
