package org.netengine.api.forwarding;

/** Hands out what the composition makes of the modules' tables. */
public interface Forwarding {
  /**
   * Starts a replica, which knows no switch until it has fetched. Call this on the event loop.
   *
   * @throws IllegalStateException if another is open
   */
  Replica replicate();
}
