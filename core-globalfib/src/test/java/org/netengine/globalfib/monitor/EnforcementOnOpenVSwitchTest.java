package org.netengine.globalfib.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.globalfib.lab.Lab.eventually;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.globalfib.flows.Sandbox;
import org.netengine.globalfib.lab.Lab;
import org.netengine.globalfib.lab.Puppet;
import org.netengine.shim.openflow.OpenFlowShim;
import org.netengine.testing.Bridge;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;

/** Two switches, with a host on port 1 of each. Their ports 2 are linked, at once or later. */
class EnforcementOnOpenVSwitchTest {
  private static final byte[] NO_SSH =
      "invariants 1\nmode enforce\nisolate from 1/1 to 2/1 for tcp,tp_dst=22".getBytes(UTF_8);

  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();

  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  @TempDir private Path folder;
  private Lab lab;
  private Puppet module;
  private Bridge first;
  private Bridge second;

  private <T extends AutoCloseable> T keep(T part) {
    parts.push(part);
    return part;
  }

  @AfterEach
  void stop() throws Exception {
    while (!parts.isEmpty()) {
      parts.pop().close();
    }
  }

  private void startEnforcing(Version version) throws Exception {
    startWithoutMonitor(version);
    keep(Monitors.on(lab)).load("test", NO_SSH);
  }

  private void startWithoutMonitor(Version version) throws Exception {
    lab = keep(new Lab(folder, 500));
    lab.compose("<Module id='module'/>");
    module = keep(new Puppet(lab.address(), "module", version));
    String protocol = "OpenFlow" + version.toString().replace(".", "");
    first = keep(OVS.addBridge(1, 1, protocol));
    second = keep(OVS.addBridge(2, 1, protocol));
  }

  private void connectSwitches() throws Exception {
    int port = FreePort.find();
    keep(OpenFlowShim.start(new InetSocketAddress("127.0.0.1", port), lab.address()));
    first.setController(port);
    second.setController(port);
  }

  private static FlowMod rule(int inPort, int outPort) {
    return FlowMod.add(FlowSyntax.match("tcp,in_port=" + inPort), 1, Sandbox.actions(outPort));
  }

  private static byte[] tcp(int port) {
    return Packets.parse("eth_type=0x800,ip_proto=6,tcp_dst=" + port).bytes();
  }

  /** The TCP ports of what reaches the second host, up to the web packet, which is sent last. */
  private List<Long> arrivals() {
    List<Long> ports = new ArrayList<>();
    while (!ports.contains(80L)) {
      second.collect(1).forEach(it -> ports.add(new Packet(it.frame(), 1).get(Field.TCP_DST)));
    }
    return ports;
  }

  private void sendSshAndThenWeb() {
    first.inject(1, tcp(22));
    first.inject(1, tcp(80));
  }

  @Test
  void aHubThatSendsEachPacketItselfGetsNoneThrough() throws Exception {
    startEnforcing(Version.OF_10);
    first.link(2, second, 2);
    connectSwitches();
    eventually().until(() -> !module.received(1, Kind.FEATURES_REPLY).isEmpty());
    eventually().until(() -> !module.received(2, Kind.FEATURES_REPLY).isEmpty());
    lab.awaitCables(1);
    eventually().until(() -> lab.network.loop().submit(this::linkIsProbed).join());

    sendSshAndThenWeb();
    for (long datapath : List.of(1L, 2L)) {
      eventually().until(() -> module.received(datapath, Kind.PACKET_IN).size() == 2);
      for (byte[] event : module.received(datapath, Kind.PACKET_IN)) {
        PacketOut flood = PacketOut.of(PacketIn.decode(event), Sandbox.actions(Port.FLOOD));
        module.send(datapath, flood.encode(Version.OF_10, 0));
      }
    }
    assertThat(arrivals()).containsExactly(80L);
  }

  private boolean linkIsProbed() {
    return lab.topology().links().stream().allMatch(link -> lab.snapshots.includes(link.from()));
  }

  @Test
  void afterARestartModulesMeetASwitchOnlyOnceItsLinksAreKnownToTheMonitor() throws Exception {
    startEnforcing(Version.OF_13);
    stop();
    startWithoutMonitor(Version.OF_13);
    first.link(2, second, 2);
    connectSwitches();
    lab.awaitCables(1);
    assertThat(module.received(1, Kind.FEATURES_REPLY)).isEmpty();

    keep(Monitors.on(lab));
    module.send(1, rule(1, 2));
    module.send(2, rule(2, 1));
    assertThat(module.received(2, Kind.ERROR)).hasSize(1);
  }

  @Test
  void rulesThatAreSentTheMomentThatASwitchIsMetAreCheckedAcrossItsLinks() throws Exception {
    startEnforcing(Version.OF_13);
    first.link(2, second, 2);
    connectSwitches();
    module.send(1, rule(1, 2));
    module.send(2, rule(2, 1));
    assertThat(module.received(2, Kind.ERROR)).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"OF_10", "OF_13"})
  void whatLeaksOverALaterCableIsDroppedUntilTheRulesAreMended(Version version) throws Exception {
    startEnforcing(version);
    connectSwitches();
    module.send(1, rule(1, 2));
    module.send(2, rule(2, 1));
    assertThat(module.received(2, Kind.ERROR)).isEmpty();

    first.link(2, second, 2);
    eventually().until(this::dropsSsh);
    sendSshAndThenWeb();
    assertThat(arrivals()).containsExactly(80L);
    assertThat(lab.network.incidents().counts()).containsKey("invariant_enforced");

    module.send(2, FlowMod.delete(FlowSyntax.match("tcp")));
    eventually().until(() -> !dropsSsh());
  }

  private boolean dropsSsh() {
    return first.flows().stream().anyMatch(it -> it.contains("tp_dst=22 actions=drop"));
  }
}
