package org.netengine.netip.client;

import org.netengine.netip.Message;

/**
 * Hears what the core sends to one module. Calls come one at a time on the client's thread, which
 * also sends the heartbeats, so long work belongs on another.
 */
@FunctionalInterface
public interface ModuleListener {
  /**
   * An OpenFlow, TOPOLOGY or relayed message. If its {@code nxid} is not 0, the module owes a
   * {@link RemoteModule#fence fence}, now or later and from any thread. If this throws, the event
   * {@link RemoteModule#fail fails}.
   */
  void received(RemoteModule module, Message message);

  /** The core knows the module, and a FEATURES_REPLY for each switch follows. */
  default void attached(RemoteModule module) {}

  /** The core is lost, and with it every switch. */
  default void detached(RemoteModule module) {}
}
