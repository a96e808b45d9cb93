package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.access.ClientKey;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

class SecurityIT {
  @TempDir Path folder;

  /** The address is reserved for documentation, so not even a broken check could bind it. */
  @Test
  void theEngineRefusesToListenBeyondLoopbackWithoutCurveAndTls() throws Exception {
    Launcher launcher = Launcher.in(folder);
    Outcome open = launcher.call("run", "--set", "host=192.0.2.1");
    launcher.call("keygen").successfulOut();
    Outcome curveOnly = launcher.call("run", "--set", "host=192.0.2.1", "--set", "keyFolder=keys");

    assertThat(List.of(open.status(), curveOnly.status())).containsOnly(1);
    assertThat(open.err()).hasLineCount(1).contains("needs CURVE");
    assertThat(curveOnly.err()).hasLineCount(1).contains("needs TLS");
  }

  @Test
  void withCurveTheEnginesOwnClientsNeedNoSetUpAndOthersNeedTheirKey() throws Exception {
    Launcher launcher = Launcher.in(folder);
    launcher.call("keygen", "lab", "--role", "backend", "--module", "Outside").successfulOut();
    launcher.call("keygen", "tool", "--role", "management").successfulOut();
    Files.copy(Checkout.ROOT.resolve("examples/ryu/monitor.py"), folder.resolve("monitor.py"));
    Files.copy(
        Checkout.FIREWALL_EXAMPLE.resolveSibling("firewall.rules"),
        folder.resolve("firewall.rules"));
    Files.writeString(
        folder.resolve("lab.xml"),
        Files.readString(Checkout.FIREWALL_EXAMPLE)
            .replace(
                "</Modules>",
                "<Module id='Started' loaderIdentification='monitor.py'/></Modules>"));
    ProcessBuilder outside = launcher.command(List.of("ryu", "Outside=monitor.py"));
    outside.environment().put(ClientKey.FILE_VARIABLE, "keys/lab.key");

    try (OpenVSwitch ovs = OpenVSwitch.start();
        Bridge bridge = ovs.addBridge(1, 3, "OpenFlow13");
        RunningEngine engine =
            RunningEngine.start(
                launcher, "lab.xml", "--set", "keyFolder=keys", "--set", "startModules=true")) {
      bridge.setController(engine.switchPort());
      FirewallExample.awaitModules(engine, 1);
      FirewallExample.assertWebPassesAndSshIsBlocked(bridge);
      engine.awaitOutput("Module Started connected");

      outside.command().add(2, "--port-offset=" + engine.portOffset());
      try (Child ryu = new Child(outside)) {
        engine.awaitOutput("Module Outside connected");
      }
      assertThat(setting(engine, "startModules")).contains("\"value\":\"true\"");
    }
  }

  private String setting(RunningEngine engine, String key) {
    try (ZContext zeroMq = new ZContext()) {
      ZMQ.Socket socket = zeroMq.createSocket(SocketType.DEALER);
      socket.setHandshakeIvl(2000);
      socket.setReceiveTimeOut(30_000);
      ClientKey.read(folder.resolve("keys/tool.key")).applyTo(socket);
      socket.connect("tcp://127.0.0.1:" + (engine.corePort() + 1));
      String request =
          """
          {"command": "get-configvalue", "parameters": {"pid": "org.netengine", "key": "%s"}}""";
      socket.send(Messages.management(1, ModuleId.NONE, request.formatted(key)).encode());
      assertThat(socket.recv()).isEmpty();
      return socket.recvStr();
    }
  }
}
