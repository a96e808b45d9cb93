package net.floodlightcontroller.core.internal;

import net.floodlightcontroller.core.IOFConnectionBackend;
import org.projectfloodlight.openflow.protocol.OFMessage;

public interface IOFConnectionListener {
  void messageReceived(IOFConnectionBackend connection, OFMessage message);

  default void messageWritten(IOFConnectionBackend connection, OFMessage message) {}

  void connectionClosed(IOFConnectionBackend connection);

  boolean isSwitchHandshakeComplete(IOFConnectionBackend connection);
}
