package org.netengine.api.network;

import java.util.Optional;
import org.netengine.api.cluster.Tenant;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;

/**
 * Hears, on the event loop, what switches and modules do. Every OpenFlow message it gets is {@link
 * Header#isWellFormed well formed} and comes from a peer that may send it.
 */
public interface NetworkListener {
  /**
   * A switch's features are known. When a switch connects again, the old link is first reported as
   * disconnected.
   */
  void switchConnected(SwitchLink link);

  void switchDisconnected(SwitchLink link);

  /** An event, reply or error from a connected switch. */
  void fromSwitch(SwitchLink link, byte[] openFlow);

  /**
   * A module is announced and its backend's HELLO is answered, in either order. The listener owes
   * it a FEATURES_REPLY for each switch. A module that it replaces is first reported as
   * disconnected.
   */
  void moduleConnected(ModuleLink module);

  void moduleDisconnected(ModuleLink module);

  /**
   * A backend repeated its HELLO, or sent its first with no module announced. The listener owes a
   * FEATURES_REPLY for each switch to each of its modules, or to the controller if it has none.
   */
  void greetedAgain(Backend backend);

  /**
   * An OPENFLOW or FENCE message.
   *
   * @param sender a module, or the {@link Backend#controller controller} for a message under the
   *     backend's id or under 0
   */
  void fromModule(ModuleLink sender, Message message);

  /** Whether a message of another protocol, which the core cannot compose, may go to the switch. */
  boolean mayRelay(ModuleLink sender, DatapathId datapath);

  /** A backend is gone, after each of its modules. */
  default void backendDisconnected(Backend backend) {}

  /** A TOPOLOGY message from a backend that follows owners. */
  default void noticeFrom(Backend backend, Message message) {}

  default Optional<Tenant> tenant() {
    return Optional.empty();
  }
}
