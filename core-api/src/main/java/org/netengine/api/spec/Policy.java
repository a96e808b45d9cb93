package org.netengine.api.spec;

/** How a parallel call settles conflicts between verdicts. */
public enum Policy {
  /** The higher priority number wins. */
  PRIORITY,
  /** Both sides of a conflict are discarded. */
  PASS,
  /** A flood yields to a named port; any other conflict goes to a resolver, or drops. */
  AUTO,
  /** Every module's outputs are emitted. */
  IGNORE
}
