package org.netengine.globalfib.topology;

import org.netengine.api.topology.SwitchPort;
import org.netengine.netip.DatapathId;

/**
 * Tells the ports that are known to have no link from those that have yet to be probed, which a
 * topology shows alike. Use it on the event loop.
 */
public interface ProbedPorts {
  ProbedPorts ALL = new ProbedPorts() {};

  /** Whether the ports that a switch came with have been probed. */
  default boolean includesAllOf(DatapathId datapath) {
    return true;
  }

  /** Whether the port has been probed since it came up, and the topology shows the result. */
  default boolean includes(SwitchPort port) {
    return true;
  }
}
