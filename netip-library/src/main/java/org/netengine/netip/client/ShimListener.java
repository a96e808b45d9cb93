package org.netengine.netip.client;

import org.netengine.netip.Message;

/** Hears what the core asks of a shim. Calls come one at a time on the client's thread. */
public interface ShimListener {
  /**
   * The core knows none of the shim's switches, because it is new or has restarted. Answer with
   * {@link ShimLink#switchUp} for each, now or later.
   */
  void attached();

  /** A message of OpenFlow or another control protocol, for the switch in its header. */
  void toSwitch(Message message);

  /** The core is lost. */
  default void detached() {}
}
