package org.netengine.cluster.backends;

import org.netengine.netip.proxy.Switchboard;

/**
 * Puts the engine's number into the top of its {@code nxid}s, so that no two engines give a module
 * the same.
 */
final class Nxids {
  private static final int COUNTER = (1 << Switchboard.EVENT_BITS) - 1;

  private int top = ~COUNTER;
  private int latest;

  void setNumber(int number) {
    top = number << Switchboard.EVENT_BITS;
  }

  int outward(int nxid) {
    if (nxid == 0) {
      return 0;
    }
    latest = nxid;
    return top | (nxid & COUNTER);
  }

  /** The event of another engine is none here. */
  int inward(int nxid) {
    return (nxid & ~COUNTER) == top ? latest - ((latest - nxid) & COUNTER) : 0;
  }
}
