package org.netengine.launcher.demo;

import java.util.List;

/**
 * What happened to a packet.
 *
 * @param receivers none if it was dropped
 * @param askedEngine false if the switch handled it alone
 */
record Fate(List<Host> receivers, boolean askedEngine) {
  static Fate viaEngine(Host... receivers) {
    return new Fate(List.of(receivers), true);
  }

  static Fate inSwitch(Host... receivers) {
    return new Fate(List.of(receivers), false);
  }
}
