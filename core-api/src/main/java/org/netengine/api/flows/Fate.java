package org.netengine.api.flows;

/** Where the way of a packet ends. */
public enum Fate {
  /** It leaves at an edge port. */
  DELIVERED,
  /** A module's verdict drops it. */
  DROPPED,
  /** No rule takes it, or its rule has nowhere to send it but back. */
  DISCARDED,
  /** It is sent to a port or over a link that is down, or to a switch that is not connected. */
  LOST,
  /** A module has yet to be asked about it. */
  PENDING,
  /** It comes back to a port that it has passed, in the same form. */
  LOOPING,
  /** The rules do not tell: a plug-in decides, or a header under a tag that it came with. */
  UNKNOWN
}
