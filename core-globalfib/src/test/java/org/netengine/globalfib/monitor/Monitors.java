package org.netengine.globalfib.monitor;

import java.io.IOException;
import org.netengine.globalfib.lab.Lab;

/** Wires a monitor as Blueprint does. */
public final class Monitors {
  private Monitors() {}

  /** Close it before the lab. */
  public static Monitor on(Lab lab) throws IOException {
    return new Monitor(
        lab.network, lab.router, lab.composer.forwarding(), lab.snapshots, lab.store);
  }
}
