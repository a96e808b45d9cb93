package org.netengine.launcher.demo;

import java.util.List;

/**
 * What happened to a packet.
 *
 * @param receivers none if it was dropped
 * @param askedEngine false if the switch handled it alone
 */
record PacketOutcome(List<DemoHost> receivers, boolean askedEngine) {
  static PacketOutcome viaEngine(DemoHost... receivers) {
    return new PacketOutcome(List.of(receivers), true);
  }

  static PacketOutcome inSwitch(DemoHost... receivers) {
    return new PacketOutcome(List.of(receivers), false);
  }
}
