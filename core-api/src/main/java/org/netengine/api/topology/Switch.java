package org.netengine.api.topology;

import java.util.Map;
import org.netengine.netip.DatapathId;

/**
 * A switch that is connected, or declared in the topology file.
 *
 * @param name its id in the topology file, or else its datapath id, as in {@code 0x2a}
 * @param ports its physical ports, by number
 */
public record Switch(DatapathId id, String name, boolean connected, Map<Integer, PortState> ports) {
  public Switch {
    ports = Map.copyOf(ports);
  }

  /**
   * What a switch says of a port.
   *
   * @param bitsPerSecond its speed, or 0 if that is unknown
   */
  public record PortState(boolean up, long bitsPerSecond) {}
}
