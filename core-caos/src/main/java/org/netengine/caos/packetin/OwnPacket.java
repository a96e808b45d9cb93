package org.netengine.caos.packetin;

import java.util.List;
import org.netengine.caos.module.ModuleState;

/**
 * A PACKET_OUT that is no verdict on the packet of an event.
 *
 * @param send sends it, or tells the module why it cannot be sent
 */
public record OwnPacket(ModuleState sender, Runnable send) {
  /** Whether it must stay, as it answers a packet that these modules dropped. */
  boolean isBarredBy(List<String> droppers) {
    return bars(droppers, sender);
  }

  static boolean bars(List<String> droppers, ModuleState sender) {
    return droppers.stream().anyMatch(name -> !name.equals(sender.name()));
  }
}
