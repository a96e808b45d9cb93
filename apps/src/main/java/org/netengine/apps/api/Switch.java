package org.netengine.apps.api;

import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/** A switch as one module sees it. Any thread may send to it. */
public interface Switch {
  DatapathId id();

  Version version();

  /** Sends a message that is encoded in the switch's {@link #version}. */
  void send(byte[] openFlow);

  /**
   * Changes the module's rules.
   *
   * @throws OpenFlowException if the switch's version cannot express the command
   */
  default void send(FlowMod command) {
    send(command.encode(version(), 0));
  }

  /** Sends a packet or, with no actions, drops it. */
  default void send(PacketOut command) {
    send(command.encode(version(), 0));
  }
}
