package org.netengine.apps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.api.Registration;
import org.netengine.apps.api.App;
import org.netengine.apps.api.LoxiApp;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.api.Switch;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packets;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Payloads;
import org.netengine.netip.access.Access;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.OpenVSwitch;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.types.OFPort;

class AppsOnOpenVSwitchTest {
  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();

  @AutoClose private PassThroughCore core;
  @AutoClose private Bridge bridge;
  @AutoClose private AutoCloseable app;

  @BeforeEach
  void startCore() throws IOException {
    core = new PassThroughCore();
  }

  private void connectSwitch(Version version) {
    bridge = OVS.addBridge(1, 3, "OpenFlow" + version.toString().replace(".", ""));
    bridge.setController(core.switchPort);
    await().until(() -> !core.fromModule.isEmpty());
  }

  private static byte[] frame(int from, int to) {
    return Packets.parse(
            "eth_type=0x800,eth_src=02:00:00:00:00:0%d,eth_dst=02:00:00:00:00:0%d"
                .formatted(from, to))
        .bytes();
  }

  private void expect(int inPort, byte[] frame, Integer... outPorts) {
    bridge.inject(inPort, frame);
    assertThat(bridge.collect(outPorts.length)).extracting(Egress::port).containsExactly(outPorts);
  }

  private List<String> forwardingRules() {
    return bridge.flows().stream().filter(rule -> rule.contains("output:")).toList();
  }

  @ParameterizedTest
  @EnumSource
  void theLearningSwitchFollowsHostsAndPorts(Version version) throws IOException {
    app = Main.start(List.of("learning-switch", "--port-offset", "" + core.portOffset));
    connectSwitch(version);
    await().until(() -> version == Version.OF_10 || !bridge.flows().isEmpty());

    expect(1, frame(1, 2), 2, 3);
    expect(2, frame(2, 1), 1);
    assertThat(forwardingRules()).singleElement().asString().endsWith("output:1");

    expect(3, frame(1, 2), 2);
    expect(2, frame(2, 1), 3);

    OVS.appctl("netdev-dummy/set-admin-state", bridge.portName(3), "down");
    await().until(() -> forwardingRules().isEmpty());
    bridge.inject(2, frame(2, 1));
    assertThat(bridge.collect(1)).extracting(Egress::port).contains(1);
  }

  @ParameterizedTest
  @EnumSource
  void anAppSendsAndReceivesLoxiMessages(Version version) {
    LoxiApp repeater =
        new LoxiApp() {
          @Override
          public void switchUp(Switch sw) {
            OFAction punt = sw.factory().actions().output(OFPort.CONTROLLER, 0xffff);
            sw.send(sw.factory().buildFlowAdd().setActions(List.of(punt)).build());
          }

          @Override
          public void message(Switch sw, OFMessage message) {
            if (message instanceof OFPacketIn event) {
              sw.send(
                  sw.factory()
                      .buildPacketOut()
                      .setInPort(OFPort.CONTROLLER)
                      .setData(event.getData())
                      .setActions(List.of(sw.factory().actions().output(OFPort.of(3), 0)))
                      .build());
            }
          }
        };
    app = RunningApp.start(core.address, "Repeater", repeater);
    connectSwitch(version);
    await().until(() -> !bridge.flows().isEmpty());

    expect(1, frame(1, 2), 3);
  }

  @Test
  void theExampleFirewallInstallsItsRulesUnasked() throws IOException {
    BuiltInLoader loader =
        new BuiltInLoader("127.0.0.1", core.portOffset, "../examples/firewall", Access.OPEN);
    Registration firewall = loader.start("Guard", "builtin:firewall firewall.rules", cause -> {});
    app = loader;
    connectSwitch(Version.OF_13);
    await()
        .untilAsserted(
            () ->
                assertThat(bridge.flows())
                    .contains(
                        "priority=3,tcp,tp_dst=22 actions=drop",
                        "priority=2,tcp6,tp_dst=22 actions=drop"));
    assertThat(core.modules).containsExactly("Guard");
    firewall.close();
    await().until(core.modules::isEmpty);
  }

  @Test
  void anAppThatThrowsFailsItsEventAndGoesOn() {
    CompletableFuture<DatapathId> down = new CompletableFuture<>();
    App faulty =
        new App() {
          @Override
          public void switchUp(Switch sw) {
            sw.send(FlowMod.delete(Match.ALL));
          }

          @Override
          public void packetIn(Switch sw, PacketIn event) {
            sw.send(PacketOut.of(event, List.of()));
            throw new IllegalStateException("a fault in the app");
          }

          @Override
          public void switchDown(Switch sw) {
            down.complete(sw.id());
          }
        };
    app = RunningApp.start(core.address, "Faulty", faulty);
    connectSwitch(Version.OF_10);
    bridge.inject(1, frame(1, 2));
    await()
        .untilAsserted(
            () ->
                assertThat(core.fromModule)
                    .extracting(message -> message.type() + " " + message.nxid())
                    .containsExactly("OPENFLOW 0", "OPENFLOW 1", "FENCE 1"));
    assertThat(Payloads.handlerError(List.copyOf(core.fromModule).get(2).payload()))
        .contains("java.lang.IllegalStateException: a fault in the app");
    bridge.removeController();
    assertThat(down).succeedsWithin(Duration.ofSeconds(20)).isEqualTo(new DatapathId(1));
  }
}
