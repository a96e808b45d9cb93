package org.netengine.netip.client;

import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.ModuleId;

/** A shim's or a backend's side of the conversation. It is called on the connection's thread. */
interface Role {
  /** Opens the handshake on a new connection, and in time calls {@link Connection#established}. */
  void greet();

  void received(Message message) throws MalformedMessageException;

  /** The id that heartbeats carry. */
  ModuleId id();

  /** An established connection has ended. */
  void lost();
}
