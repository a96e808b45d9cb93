package org.netengine.api.network;

import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/** One connection of a switch, through some shim. Use it on the event loop. */
public interface SwitchLink {
  DatapathId id();

  Version version();

  /** The FEATURES_REPLY that introduced the switch. */
  byte[] features();

  /** The ZeroMQ identity of its shim. */
  String shim();

  /** Sends one OpenFlow message as it is. It does nothing once the link is disconnected. */
  void send(byte[] openFlow);
}
