package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.at;
import static org.netengine.itests.Traffic.broadcast;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.expect;
import static org.netengine.itests.Traffic.send;
import static org.netengine.itests.Traffic.tcp;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.packet.Packet;
import org.netengine.testing.Bridge;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;

/** Modules of different platforms, which the engine starts and attaches itself. */
class PlatformsIT {
  private static final int CONTROLLER_PORT = FreePort.find();
  private static final String SPECIFICATION =
      """
      <CompositionSpecification>
        <Modules>
          <Module id="Firewall" loaderIdentification="firewall.py"><CallCondition datapaths="1"/></Module>
          <Module id="Rewriter"><CallCondition datapaths="1"/></Module>
          <Module id="Tester" loaderIdentification="openflow:127.0.0.1:%d"><CallCondition datapaths="1"/></Module>
          <Module id="Lone" loaderIdentification="switch.py">
            <CallCondition datapaths="2"/>
            <recovery type="restart"/>
          </Module>
        </Modules>
      </CompositionSpecification>
      """
          .formatted(CONTROLLER_PORT);

  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();
  @AutoClose private static RunningEngine engine;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    Path specification = Files.writeString(folder.resolve("platforms.xml"), SPECIFICATION);
    engine =
        RunningEngine.start(
            Launcher.in(folder),
            specification.toString(),
            "--set=startModules=true",
            "--set=moduleFolder=" + RyuExamples.FOLDER);
  }

  private static void awaitArrival(Bridge bridge) {
    eventually()
        .until(
            () -> {
              send(bridge, broadcast(2));
              return !bridge.collect().isEmpty();
            });
    // Whatever else was on its way has left once this has.
    Packet marker = Traffic.packet(2, "eth_dst=ff:ff:ff:ff:ff:ff,tcp_dst=7");
    send(bridge, marker);
    eventually().until(() -> bridge.collect().contains(at(3, marker)));
  }

  @Test
  void anOsKenAppAJavaModuleAndATestControllerComposeAcrossVersions(@TempDir Path folder)
      throws Exception {
    engine.awaitOutput("Module Tester has no controller at 127.0.0.1:" + CONTROLLER_PORT);
    ProcessBuilder openFlow10 =
        new ProcessBuilder(
            "ovs-testcontroller",
            "-O",
            "OpenFlow10",
            "--unixctl=" + folder.resolve("ctl"),
            "ptcp:" + CONTROLLER_PORT + ":127.0.0.1");
    try (Child controller = new Child(openFlow10);
        PuppetModule rewriter = new PuppetModule(engine, "Rewriter", 1);
        Bridge bridge = OVS.addBridge(1, 3, "OpenFlow14")) {
      bridge.setController(engine.switchPort());
      Rewrite mark = Rewrite.NONE.then(Edit.set(Field.IP_DSCP, 46));
      rewriter.send(
          FlowMod.add(
              Match.parse("eth_type=0x800,ip_proto=6,tcp_dst=80"), 1, List.copyOf(mark.edits())));
      awaitArrival(bridge);

      send(bridge, tcp(1, 2, 22));
      expect(bridge, tcp(1, 2, 80), at(2, tcp(1, 2, 80).rewritten(mark)));

      assertThat(engine.shell("netide:listModules").successfulOut())
          .containsPattern("Tester .* 1\\.0 ")
          .containsPattern("Firewall .* 1\\.3 ");
      assertThat(controller.output()).doesNotContain("error");
    }
  }

  private static List<String> rulesAfterTraffic(int controllerPort) {
    try (Bridge bridge = OVS.addBridge(2, 3, "OpenFlow13")) {
      bridge.setController(controllerPort);
      awaitArrival(bridge);
      expect(bridge, tcp(1, 2, 80), at(2, tcp(1, 2, 80)));
      expect(bridge, tcp(2, 1, 80), at(1, tcp(2, 1, 80)));
      return bridge.flows();
    }
  }

  @Test
  void aLoneAppLeavesTheSameRulesAsWithoutTheEngineAlsoOnceItIsRestarted() throws Exception {
    int port = FreePort.find();
    ProcessBuilder manager =
        new ProcessBuilder(
            "/usr/bin/osken-manager",
            "--ofp-listen-host=127.0.0.1",
            "--ofp-tcp-listen-port=" + port,
            RyuExamples.FOLDER.resolve("switch.py").toString());
    manager.environment().put("PYTHONDONTWRITEBYTECODE", "1");
    List<String> alone;
    try (Child ignored = new Child(manager)) {
      alone = rulesAfterTraffic(port);
    }
    assertThat(rulesAfterTraffic(engine.switchPort()))
        .hasSize(3)
        .containsExactlyInAnyOrderElementsOf(alone);

    long pid =
        Long.parseLong(Files.readString(engine.state().resolve("modules/Lone.pid")).split(" ")[0]);
    ProcessHandle.of(pid).orElseThrow().destroyForcibly();
    engine.awaitOutput("Starting module Lone again");

    assertThat(rulesAfterTraffic(engine.switchPort())).containsExactlyInAnyOrderElementsOf(alone);
  }
}
