package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.flow.openflow.Version.OF_10;
import static org.netengine.flow.openflow.Version.OF_13;
import static org.netengine.itests.Printed.awaitOutput;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.flow.action.Action;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.Message;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;

/** The shim inside ONOS's controller, between Open vSwitch and a core that the test plays. */
class OnosIT {
  private static final int OFFSET = RunningEngine.freePortOffset();
  private static final int XID = 0x10000005;

  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();
  @AutoClose private static Onos onos;
  @AutoClose private static BareCore core;
  private static long datapath;

  /** A switch that the shim has announced. Closing it waits until the shim has withdrawn it. */
  private record Announced(Bridge bridge, byte[] features) implements AutoCloseable {
    @Override
    public void close() throws Exception {
      bridge.close();
      Message message = core.next();
      while (!Payloads.isSwitchDown(message)) {
        message = core.next();
      }
      assertThat(message.datapath().value()).isEqualTo(datapath);
    }
  }

  @BeforeAll
  static void startOnosBeforeTheCore(@TempDir Path folder) throws Exception {
    onos = new Onos(folder, OFFSET);
    awaitOutput(onos.process(), "Waiting for the engine");
    core = new BareCore(OFFSET);
  }

  private static Announced connect(Version version) throws Exception {
    Bridge bridge = OVS.addBridge(++datapath, 2, "OpenFlow" + version.toString().replace(".", ""));
    bridge.setController(onos.switchPort());
    return new Announced(bridge, expect(Kind.FEATURES_REPLY, 0));
  }

  private static void send(byte[] openFlow) {
    core.send(0, ModuleId.NONE, datapath, openFlow);
  }

  private static byte[] expect(Kind kind, int xid) throws Exception {
    Message message = core.next();
    assertThat(message.datapath().value()).isEqualTo(datapath);
    assertThat(Kind.of(message.payload())).isEqualTo(kind);
    assertThat(Header.xid(message.payload())).isEqualTo(xid);
    return message.payload();
  }

  private static void assertSwitchAnswers(Version version) throws Exception {
    send(Header.message(version, Kind.BARRIER_REQUEST, XID));
    expect(Kind.BARRIER_REPLY, XID);
  }

  @ParameterizedTest
  @EnumSource
  void packetsGoUpAndDown(Version version) throws Exception {
    try (Announced device = connect(version)) {
      device.bridge().ofctl("add-flow", "actions=controller");
      Packet packet = Traffic.tcp(1, 2, 80);
      Traffic.send(device.bridge(), packet);
      PacketIn event = PacketIn.decode(expect(Kind.PACKET_IN, 0));

      send(PacketOut.of(event, List.of(new Action.Output(2, 0))).encode(version, XID));
      assertThat(device.bridge().collect(1)).containsExactly(Traffic.at(2, packet));
    }
  }

  @ParameterizedTest
  @EnumSource
  void requestsThatOnosCannotRelayAreAnsweredAndCostNoConnection(Version version) throws Exception {
    try (Announced device = connect(version)) {
      send(Header.message(version, Kind.GET_CONFIG_REQUEST, XID));
      expect(Kind.GET_CONFIG_REPLY, XID);
      send(Header.message(version, Kind.ECHO_REQUEST, XID));
      expect(Kind.ECHO_REPLY, XID);
      send(Header.message(version, Kind.FEATURES_REQUEST, XID));
      assertThat(expect(Kind.FEATURES_REPLY, XID))
          .isEqualTo(Header.withXid(device.features(), XID));
      assertSwitchAnswers(version);
    }
  }

  @Test
  void featuresOfOpenFlow10ListThePortsAsTheyAreNow() throws Exception {
    int portLength = 48;
    try (Announced device = connect(OF_10)) {
      OVS.vsctl("del-port", device.bridge().portName(2));
      expect(Kind.PORT_STATUS, 0);
      send(Header.message(OF_10, Kind.FEATURES_REQUEST, XID));
      assertThat(expect(Kind.FEATURES_REPLY, XID)).hasSize(device.features().length - portLength);
    }
  }

  @Test
  void anErrorComesBackUnderTheCoresXid() throws Exception {
    try (Announced device = connect(OF_13)) {
      PacketOut unknownBuffer = new PacketOut(77, 1, List.of(), new byte[0]);
      send(unknownBuffer.encode(OF_13, XID));
      assertThat(ByteBuffer.wrap(expect(Kind.ERROR, XID)).getInt(16)).isEqualTo(XID);
    }
  }

  @Test
  void repliesToOnosAreNotPassedOnWhateverTheirXid() throws Exception {
    try (Announced device = connect(OF_13)) {
      for (String xid : List.of("0", "0x10000005", "0x90000006")) {
        onos.tell("barrier " + datapath + " " + xid);
      }
      send(Header.message(OF_13, Kind.BARRIER_REQUEST, XID + 2));
      expect(Kind.BARRIER_REPLY, XID + 2);
    }
  }

  @Test
  void theCoreHasASwitchOnlyWhileOnosIsItsMaster() throws Exception {
    try (Announced device = connect(OF_13)) {
      onos.tell("role " + datapath + " SLAVE");
      assertThat(Payloads.isSwitchDown(core.next())).isTrue();
      onos.tell("role " + datapath + " MASTER");
      expect(Kind.FEATURES_REPLY, 0);
    }
  }

  @Test
  void aRestartedCoreLearnsOfTheSwitchesAgain() throws Exception {
    try (Announced device = connect(OF_13)) {
      core.close();
      core = new BareCore(OFFSET);
      expect(Kind.FEATURES_REPLY, 0);
      assertSwitchAnswers(OF_13);
    }
  }

  @Test
  void onosIsToldToKeepTheEnginesRulesAndGroups() throws Exception {
    assertThat(onos.process().output())
        .contains("FlowRuleManager, allowExtraneousRules, true")
        .contains("DistributedGroupStore, allowExtraneousGroups, true");
  }
}
