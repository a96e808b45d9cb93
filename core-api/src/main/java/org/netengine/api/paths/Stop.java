package org.netengine.api.paths;

import org.netengine.api.topology.SwitchPort;
import org.netengine.netip.DatapathId;

/** One instance of a waypoint. */
public sealed interface Stop {
  /** The switch that a packet must reach. */
  DatapathId datapath();

  /** A switch to pass through. */
  record AtSwitch(DatapathId datapath) implements Stop {}

  /**
   * A device on edge ports. It gets each packet without a label, and returns those that may go on,
   * with the matched fields unchanged.
   *
   * @param back may be the same port as {@code out}
   */
  record Middlebox(SwitchPort out, SwitchPort back) implements Stop {
    @Override
    public DatapathId datapath() {
      return out.datapath();
    }
  }
}
