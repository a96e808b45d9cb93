package org.netengine.cluster.switches;

import org.netengine.api.cluster.MigrationException;

/** A switch stays, with nothing lost, since source and target did not have the same backends. */
final class BackendsDiffer extends MigrationException {
  private static final long serialVersionUID = 1L;

  BackendsDiffer(String cause) {
    super(cause);
  }
}
