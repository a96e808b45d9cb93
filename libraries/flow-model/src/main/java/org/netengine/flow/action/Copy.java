package org.netengine.flow.action;

/**
 * A packet as it leaves: where, and how changed.
 *
 * @param port {@link Port#ANY} for a rewrite that has no output yet
 */
public record Copy(int port, Rewrite rewrite) {
  public static Copy to(int port) {
    return new Copy(port, Rewrite.NONE);
  }

  public boolean hasPort() {
    return port != Port.ANY;
  }

  /** The same copy, of a packet that had been changed before. */
  public Copy after(Rewrite earlier) {
    return earlier.isEmpty() ? this : new Copy(port, earlier.then(rewrite));
  }
}
