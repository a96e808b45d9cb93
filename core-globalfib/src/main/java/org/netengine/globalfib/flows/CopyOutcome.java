package org.netengine.globalfib.flows;

import org.netengine.api.flows.Fate;

/** What comes of one copy of a packet that a switch has handled. */
sealed interface CopyOutcome permits Ingress, TraceEnd {
  /**
   * What it counts for against a limit. Packets that are copied as they loop take countless ways,
   * of which a few tell all, so a loop counts for much.
   */
  default int weight() {
    return this instanceof TraceEnd end && end.fate() == Fate.LOOPING ? 1000 : 1;
  }
}
