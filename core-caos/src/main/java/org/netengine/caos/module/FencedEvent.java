package org.netengine.caos.module;

import org.netengine.netip.DatapathId;

/** An event that a module must end with a fence. Exactly one of its two endings is called. */
public abstract class FencedEvent {
  private int nxid;
  private long askedAt;

  protected abstract DatapathId datapath();

  /** The OpenFlow message that carries the event. */
  protected abstract byte[] message();

  /** With {@code threw}, the module's handler did not finish. */
  protected abstract void fenced(boolean threw);

  /**
   * No fence will come.
   *
   * @param moduleChanged true if the module failed or was replaced, so that its place may now
   *     decide otherwise; false if it merely left this one event out
   */
  protected abstract void unanswered(boolean moduleChanged);

  /** The id that the module got it under, or 0 while it waits its turn. */
  public final int nxid() {
    return nxid;
  }

  final long askedAt() {
    return askedAt;
  }

  final void asked(int id, long now) {
    nxid = id;
    askedAt = now;
  }
}
