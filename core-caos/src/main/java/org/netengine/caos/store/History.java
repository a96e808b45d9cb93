package org.netengine.caos.store;

import java.util.Optional;
import org.netengine.api.spec.Specification;

/**
 * The specifications that the engine holds.
 *
 * @param previous the one that the active one took over from
 */
public record History(
    Optional<Specification> previous,
    Optional<Specification> active,
    Optional<Specification> waiting) {
  public static final History EMPTY =
      new History(Optional.empty(), Optional.empty(), Optional.empty());

  /** With a specification that has just been loaded. Only the first need not wait. */
  public History loading(Specification next) {
    return active.isEmpty() ? followedBy(next) : new History(previous, active, Optional.of(next));
  }

  public History withoutWaiting() {
    return new History(previous, active, Optional.empty());
  }

  /** With a specification that takes over at once. */
  public History followedBy(Specification next) {
    return new History(active, Optional.of(next), Optional.empty());
  }
}
