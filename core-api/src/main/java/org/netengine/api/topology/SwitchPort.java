package org.netengine.api.topology;

import org.netengine.flow.action.Port;
import org.netengine.netip.DatapathId;

/** One port of one switch. */
public record SwitchPort(DatapathId datapath, int port) implements Comparable<SwitchPort> {
  @Override
  public int compareTo(SwitchPort other) {
    int order = datapath.compareTo(other.datapath);
    return order != 0 ? order : Integer.compareUnsigned(port, other.port);
  }

  /** Such as {@code 0x2a/1}, which {@link Topology#port} reads. */
  @Override
  public String toString() {
    return "0x" + Long.toHexString(datapath.value()) + "/" + Port.name(port);
  }
}
