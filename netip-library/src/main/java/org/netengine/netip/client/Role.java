package org.netengine.netip.client;

import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.ModuleId;

/** A shim's or a backend's side of the conversation. It is called on the connection's thread. */
interface Role {
  /** What a role may do to its connection, on that connection's thread. */
  interface Channel {
    /** Sends at once. */
    void write(Message message);

    /** The core has answered one step of the handshake, and has its time anew for the next. */
    void progressed();

    /** Ends the handshake. */
    void established();

    boolean isEstablished();

    /** Starts over. */
    void restart();
  }

  /** Opens the handshake on a new connection, and in time calls {@link Channel#established}. */
  void greet();

  void received(Message message) throws MalformedMessageException;

  /** The id that heartbeats carry. */
  ModuleId id();

  /** The time to repeat what the core has left unanswered. */
  default void afterHeartbeat() {}

  /** An established connection has ended. */
  void lost();
}
