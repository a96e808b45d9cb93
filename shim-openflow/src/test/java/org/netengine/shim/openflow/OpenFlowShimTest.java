package org.netengine.shim.openflow;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.netengine.shim.openflow.RecordingCore.next;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.network.SwitchLink;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;

/** The shim between Open vSwitch and the core's real socket. */
class OpenFlowShimTest {
  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();

  private final InetSocketAddress address = new InetSocketAddress("127.0.0.1", FreePort.find());
  private final CoreAddress coreAddress = new CoreAddress("127.0.0.1", FreePort.find());

  @AutoClose private RecordingCore core = new RecordingCore(coreAddress);
  @AutoClose private OpenFlowShim shim;

  @BeforeEach
  void startShim() throws IOException {
    shim = OpenFlowShim.start(address, coreAddress);
  }

  private Bridge connect(long datapath, String... protocols) {
    Bridge bridge = OVS.addBridge(datapath, 2, protocols);
    bridge.setController(address.getPort());
    return bridge;
  }

  private static void awaitSwitchLog(String text) {
    await().until(() -> Files.readString(OVS.folder().resolve("ovs-vswitchd.log")).contains(text));
  }

  @ParameterizedTest
  @CsvSource({
    "OpenFlow10, OF_10",
    "OpenFlow13, OF_13",
    "OpenFlow10 OpenFlow12, OF_10",
    "OpenFlow13 OpenFlow15, OF_13",
    "OpenFlow10 OpenFlow11 OpenFlow12 OpenFlow13 OpenFlow14 OpenFlow15, OF_14"
  })
  void aSwitchSpeaksTheNewestCommonVersionInBothDirections(String protocols, Version version)
      throws Exception {
    try (Bridge bridge = connect(-2, protocols.split(" "))) {
      SwitchLink link = next(core.connected);
      assertThat(link.id()).isEqualTo(new DatapathId(-2));
      assertThat(link.version()).isEqualTo(version);

      Packet packet = Packets.parse("in_port=1,eth_type=0x800,ip_proto=17");
      List<Action> actions = List.of(Action.output(2), Action.output(Port.CONTROLLER));
      core.onLoop(() -> link.send(PacketOut.of(packet, actions).encode(version, 0)));
      assertThat(bridge.collect(1)).containsExactly(Egress.of(2, packet.bytes()));
      assertThat(PacketIn.decode(next(core.messages)).packet().bytes()).isEqualTo(packet.bytes());

      bridge.removeController();
      assertThat(next(core.disconnected)).isSameAs(link);
    }
  }

  @Test
  void aSwitchWithNoCommonVersionIsToldWhy() throws Exception {
    try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
      socket.getOutputStream().write(new byte[] {3, 0, 0, 8, 0, 0, 0, 9});
      byte[] answer = socket.getInputStream().readAllBytes();
      assertThat(answer).asHexString().startsWith("05000010000000000001000800000032" + "0301");
      assertThat(answer)
          .asString(US_ASCII)
          .endsWith("only OpenFlow 1.0, 1.3 and 1.4 are supported");
    }
  }

  @Test
  void aSecondSwitchWithTheSameIdWaitsUntilTheFirstIsGone() throws Exception {
    try (Bridge first = connect(7, "OpenFlow13")) {
      next(core.connected);
      try (Bridge twin = connect(7, "OpenFlow10")) {
        awaitSwitchLog(
            twin.name() + "<->tcp:127.0.0.1:" + address.getPort() + ": connection closed by peer");
        assertThat(core.disconnected).isEmpty();
        first.removeController();
        assertThat(next(core.connected).version()).isEqualTo(Version.OF_10);
      }
    }
  }

  @Test
  void aSwitchTakesOverFromItsOwnDeadConnection() throws Exception {
    try (Socket dead = new Socket(address.getAddress(), address.getPort())) {
      dead.getOutputStream().write(SwitchSessionTest.handshake(7));
      await().until(() -> introduced(dead));
      try (Bridge bridge = connect(7, "OpenFlow14")) {
        await()
            .until(() -> core.connected.stream().anyMatch(link -> link.version() == Version.OF_14));
        assertThat(core.disconnected).isNotEmpty();
        assertThat(bridge.flows()).isEmpty();
      }
    }
  }

  /** The shim asks again if the core attaches after the switch, and a bare socket must repeat. */
  private boolean introduced(Socket socket) throws IOException {
    if (core.connected.isEmpty()) {
      socket.getOutputStream().write(SwitchSessionTest.features(7));
    }
    return !core.connected.isEmpty();
  }

  @Test
  void aRestartedCoreHearsOfTheSwitchesThatStayedConnected() throws Exception {
    try (Bridge bridge = connect(7, "OpenFlow13")) {
      next(core.connected);
      core.close();
      core = new RecordingCore(coreAddress);
      SwitchLink link = next(core.connected);
      core.onLoop(() -> link.send(FlowMod.add(Match.ALL, 5, List.of()).encode(Version.OF_13, 0)));
      await().until(() -> bridge.flows().equals(List.of("priority=5 actions=drop")));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFloodWaitsForABusyCoreAndLosesNothing(boolean inOneProcess) throws Exception {
    if (inOneProcess) {
      shim.close();
      shim = OpenFlowShim.start(address, core.network, SwitchAdmission.PLAIN);
    }
    int count = 200_000;
    try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
      socket.getOutputStream().write(SwitchSessionTest.handshake(7));
      await().until(() -> introduced(socket));
      CompletableFuture<Void> resume = new CompletableFuture<>();
      core.onLoop(resume::join);
      AtomicInteger written = new AtomicInteger();
      CompletableFuture<Void> flood =
          CompletableFuture.runAsync(() -> flood(socket, count, written));
      AtomicInteger seen = new AtomicInteger(-1);
      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> seen.getAndSet(written.get()) == written.get());
      resume.complete(null);

      for (int xid = 0; xid < count; xid++) {
        assertThat(Header.xid(next(core.messages))).isEqualTo(xid);
      }
      flood.join();
    }
  }

  private static void flood(Socket socket, int count, AtomicInteger written) {
    try {
      while (written.get() < count) {
        socket
            .getOutputStream()
            .write(
                Header.message(
                    Version.OF_13, Kind.PACKET_IN, written.getAndIncrement(), new byte[200]));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void aTakenPortIsReportedUnlessTheShimIsTurnedOff() throws IOException {
    int offset = address.getPort() - 6653;
    new BuiltInShim(false, "127.0.0.1", offset, core.network, SwitchAdmission.PLAIN, false).close();
    assertThatThrownBy(
            () ->
                new BuiltInShim(
                    true, "127.0.0.1", offset, core.network, SwitchAdmission.PLAIN, false))
        .hasMessageContainingAll("127.0.0.1:" + address.getPort(), "builtInShim=false");
  }
}
