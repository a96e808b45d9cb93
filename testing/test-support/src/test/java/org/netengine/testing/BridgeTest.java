package org.netengine.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class BridgeTest {
  private static final byte[] FRAME =
      HexFormat.of().parseHex("020000000002020000000001" + "88b5" + "00".repeat(46));

  @Test
  void collectsExactlyWhatTheCurrentTableDoes() {
    try (OpenVSwitch ovs = OpenVSwitch.start();
        Bridge bridge = ovs.addBridge(1, 3, "OpenFlow13")) {
      for (int round = 0; round < 10; round++) {
        bridge.ofctl("add-flow", "in_port=1,actions=3,2,3");
        bridge.inject(1, FRAME);
        assertThat(bridge.collect())
            .containsExactly(Egress.of(2, FRAME), Egress.of(3, FRAME), Egress.of(3, FRAME));

        bridge.ofctl("add-flow", "in_port=1,actions=drop");
        bridge.inject(1, FRAME);
        assertThat(bridge.collect()).isEmpty();
      }
      assertThat(bridge.flows()).containsExactly("in_port=1 actions=drop");
    }
  }
}
