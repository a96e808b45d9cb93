package org.netengine.api.hive;

import java.util.List;
import java.util.Map;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.netip.DatapathId;

/**
 * The messages that come from a switch. Times are milliseconds since 1970, by the clock of the
 * switch's engine.
 */
public sealed interface Event {
  DatapathId datapath();

  /** A switch has connected, or has come to another engine, in which case it keeps its rules. */
  record SwitchUp(DatapathId datapath) implements Event {}

  /** A switch has left, and no other engine has taken it. */
  record SwitchDown(DatapathId datapath) implements Event {}

  /** A packet that the module's rules did not decide. To abstain, send nothing. */
  record PacketArrived(DatapathId datapath, long millis, byte[] openFlow) implements Event {
    public PacketIn packetIn() {
      return PacketIn.decode(openFlow);
    }
  }

  /** A port was removed or disabled, or lost its link. */
  record PortDown(DatapathId datapath, int port) implements Event {}

  /** The whole reply to a {@link FlowStats#request}. */
  record FlowsCounted(DatapathId datapath, long millis, List<byte[]> parts) implements Event {
    public List<FlowStats> flows() {
      return parts.stream().flatMap(part -> FlowStats.decode(part).stream()).toList();
    }
  }

  /**
   * What the engine's topology has at a switch's ports. It follows {@link SwitchUp} and each
   * change.
   *
   * @param switches by port, for the links that are up
   * @param hosts the port of each MAC address
   */
  record Neighbours(
      DatapathId datapath, Map<Integer, DatapathId> switches, Map<Long, Integer> hosts)
      implements Event {}

  /** Any other OpenFlow message, such as a reply, an error or a FLOW_REMOVED. */
  record Received(DatapathId datapath, byte[] openFlow) implements Event {}
}
