package org.netengine.hive.messaging;

import org.netengine.api.cluster.EngineId;
import org.netengine.netip.DatapathId;

/**
 * The event that a letter follows from. The shares of all letters that an event still waits for
 * have the exclusive or that its driver keeps, so the event is answered when that reaches 0.
 *
 * @param engine where the event waits for its fence
 */
public record EventShare(EngineId engine, DatapathId datapath, long event, long share) {
  EventShare withShare(long other) {
    return new EventShare(engine, datapath, event, other);
  }
}
