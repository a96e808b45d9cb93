package org.netengine.api.network;

import org.netengine.netip.DatapathId;
import org.netengine.netip.ModuleId;

/** One connection of a module. A module that connects again gets a new link. Use it on the loop. */
public interface ModuleLink {
  String name();

  ModuleId id();

  Backend backend();

  /** Sends one OpenFlow message. It does nothing once the link is disconnected. */
  void send(int nxid, DatapathId datapath, byte[] openFlow);

  /** Tells the module, in a TOPOLOGY message, that a switch is gone. */
  void sendSwitchDown(DatapathId datapath);

  /** Sends a TOPOLOGY message about a switch that the module knows. */
  void sendTopology(DatapathId datapath, String json);

  /**
   * Has the engine that owns a switch take a PACKET_OUT of this module's. Alone, it does nothing.
   */
  default void passToOwner(DatapathId datapath, byte[] packetOut) {}
}
