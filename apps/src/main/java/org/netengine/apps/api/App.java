package org.netengine.apps.api;

import java.util.Set;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;

/**
 * A module. Its methods are called one at a time, and what they send belongs to the event that they
 * handle. The fence follows when they return. If one throws, its packet is dropped.
 */
public interface App {
  /** The OpenFlow versions that it speaks. It sees a switch of another through a translation. */
  default Set<Version> versions() {
    return Set.of(Version.values());
  }

  /** A switch has connected. It may still hold rules from an earlier run of the module. */
  default void switchUp(Switch sw) {}

  /** The switch is gone, or the engine is. */
  default void switchDown(Switch sw) {}

  /** A packet that the module's rules did not decide. To abstain, send nothing. */
  default void packetIn(Switch sw, PacketIn event) {}

  /** A port was removed or disabled, or lost its link. */
  default void portDown(Switch sw, int port) {}

  /** Any other OpenFlow message, such as a reply, an error or a FLOW_REMOVED. */
  default void received(Switch sw, byte[] openFlow) {}
}
