package org.netengine.globalfib.verify;

import org.jspecify.annotations.Nullable;

/** The links that a packet has crossed, the latest first. */
record PacketPath(PortVisit last, @Nullable PacketPath before) {
  /** As for flows: a packet that gains a tag on every round never comes back the same. */
  private static final int MAX_RETURNS = 8;

  private static final int MAX_HOPS = 255;

  boolean closesLoop() {
    int returns = 0;
    int hops = 0;
    for (PacketPath earlier = before; earlier != null; earlier = earlier.before) {
      boolean samePort = earlier.last.port().equals(last.port());
      if (++hops == MAX_HOPS
          || (samePort && (++returns == MAX_RETURNS || earlier.last.equals(last)))) {
        return true;
      }
    }
    return false;
  }
}
