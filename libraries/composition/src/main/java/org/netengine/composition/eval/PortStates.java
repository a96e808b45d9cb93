package org.netengine.composition.eval;

/** What an evaluation needs to know of a switch's ports. */
public interface PortStates {
  boolean isLive(int port);

  /** Whether a flood reaches this port. */
  boolean floods(int port);
}
