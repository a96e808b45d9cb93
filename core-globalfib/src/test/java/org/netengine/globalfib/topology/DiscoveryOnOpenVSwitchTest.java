package org.netengine.globalfib.topology;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Link;
import org.netengine.flow.packet.Packets;
import org.netengine.globalfib.lab.Fabric;
import org.netengine.globalfib.lab.Lab;
import org.netengine.shim.openflow.OpenFlowShim;
import org.netengine.testing.Bridge;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;

class DiscoveryOnOpenVSwitchTest {
  @TempDir Path folder;

  @Test
  void switchesOfEveryVersionFindEachOtherAndTheirHosts() throws Exception {
    int port = FreePort.find();
    try (Lab lab = new Lab(folder, 200);
        OpenFlowShim shim =
            OpenFlowShim.start(new InetSocketAddress("127.0.0.1", port), lab.address());
        OpenVSwitch ovs = OpenVSwitch.start()) {
      List<Bridge> ring =
          List.of(
              ovs.addBridge(1, 1, "OpenFlow10"),
              ovs.addBridge(2, 1, "OpenFlow13"),
              ovs.addBridge(3, 1, "OpenFlow14"));
      for (int i = 0; i < ring.size(); i++) {
        ring.get(i).link(2, ring.get((i + 1) % 3), 3);
      }
      ring.forEach(bridge -> bridge.setController(port));
      lab.awaitCables(3);
      for (int i = 0; i < ring.size(); i++) {
        ring.get(i)
            .inject(1, Packets.parse("eth_type=0x806,eth_src=02:00:00:00:00:0" + (i + 1)).bytes());
      }

      Lab.eventually().until(() -> lab.topology().hosts().size() == 3);
      assertThat(lab.topology().hosts())
          .map(Host::port)
          .containsExactlyInAnyOrderElementsOf(lab.topology().edgePorts());
      assertThat(lab.topology().linkFrom(Fabric.port("3/2")).map(Link::to))
          .contains(Fabric.port("1/3"));
    }
  }
}
