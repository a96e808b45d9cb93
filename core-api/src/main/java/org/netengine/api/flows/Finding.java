package org.netengine.api.flows;

import java.util.List;
import java.util.Optional;

/**
 * How one invariant stands.
 *
 * @param invariant as its file states it
 * @param violations the certain ones first
 * @param more whether there may be others than these
 * @param obstacle why it cannot be checked in full, if it cannot
 */
public record Finding(
    String invariant, List<Violation> violations, boolean more, Optional<String> obstacle) {
  /** Whether it was checked in full, and nothing is certain to break it. */
  public boolean passes() {
    return obstacle.isEmpty() && violations.stream().noneMatch(Violation::certain);
  }
}
