package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.netengine.itests.FirewallExample.assertWebPassesAndSshIsBlocked;
import static org.netengine.itests.FirewallExample.awaitModules;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.netip.CoreAddress;
import org.netengine.shim.openflow.OpenFlowShim;
import org.netengine.testing.Bridge;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;

/** An engine with the built-in shim turned off. */
class ExternalShimsIT {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @AutoClose private static RunningEngine engine;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    engine =
        RunningEngine.start(
            Launcher.in(folder),
            Checkout.FIREWALL_EXAMPLE.toString(),
            "--set",
            "builtInShim=false");
  }

  @Test
  void theSwitchPortStaysClosed() {
    assertThatThrownBy(() -> new Socket(LOOPBACK, engine.switchPort()).close())
        .isInstanceOf(ConnectException.class);
  }

  @Test
  void twoShimsServeTheirSwitchesAtOnceAndOneOutlivesTheOther() throws Exception {
    try (OpenVSwitch ovs = OpenVSwitch.start();
        Bridge first = ovs.addBridge(1, 3, "OpenFlow14");
        Bridge second = ovs.addBridge(2, 3, "OpenFlow13");
        OpenFlowShim staying = shimFor(first)) {
      try (RelayShim leaving = new RelayShim(core(), second, 2)) {
        awaitModules(engine, 1);
        awaitModules(engine, 2);
        assertWebPassesAndSshIsBlocked(first);
        assertWebPassesAndSshIsBlocked(second);
      }
      Traffic.eventually()
          .until(() -> engine.shell("netide:listFlowMods", "--switch", "2").status() != 0);

      assertWebPassesAndSshIsBlocked(first);
    }
  }

  private static CoreAddress core() {
    return new CoreAddress("127.0.0.1", engine.corePort());
  }

  private static OpenFlowShim shimFor(Bridge bridge) throws IOException {
    int port = FreePort.find();
    OpenFlowShim shim = OpenFlowShim.start(new InetSocketAddress(LOOPBACK, port), core());
    bridge.setController(port);
    return shim;
  }
}
