package org.netengine.apps.api;

import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;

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

  /** Builds OpenFlowJ-Loxi messages in the switch's {@link #version}. */
  default OFFactory factory() {
    return Loxi.factory(version());
  }

  /** Sends a message of the {@link #factory}. */
  default void send(OFMessage message) {
    send(Loxi.encode(message));
  }

  /** Sends a packet or, with no actions, drops it. */
  default void send(PacketOut command) {
    send(command.encode(version(), 0));
  }
}
