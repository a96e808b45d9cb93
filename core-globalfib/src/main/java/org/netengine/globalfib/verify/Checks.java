package org.netengine.globalfib.verify;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.topology.Topology;

/**
 * The checks of a file of invariants, whose places are looked up again when the topology changes.
 */
final class Checks {
  private final Invariants invariants;
  private List<Check> checks = List.of();
  private @Nullable Topology lookedUpIn;

  Checks(Invariants invariants) {
    this.invariants = invariants;
  }

  /** In the order of the file. */
  List<Check> in(Topology topology) {
    if (!topology.equals(lookedUpIn)) {
      lookedUpIn = topology;
      checks = invariants.all().stream().map(it -> Check.of(it, topology)).toList();
    }
    return checks;
  }
}
