package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.flow.action.Action.output;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.AsyncMasks;
import org.netengine.flow.openflow.Bundles;
import org.netengine.flow.openflow.Experimenter;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.table.Group;
import org.netengine.testing.OpenVSwitch;

/** What only a lone module can do, and what becomes of it when the module is alone no longer. */
@Timeout(120)
class DirectModeOnOpenVSwitchTest {
  private static final byte[] WEB = Frames.of("tcp,nw_dst=10.0.0.2,tp_src=4000,tp_dst=80");

  @AutoClose private static final OpenVSwitch OVS = OvsConnection.startSwitch();
  @AutoClose private OvsBed net;

  private void start(Version version) {
    net = new OvsBed(OVS, OvsBed.Setup.DIRECT, version);
  }

  private Writer bundleMessage(Kind kind, int extension) {
    return net.version == Version.OF_14
        ? Writer.message(net.version, kind, 0)
        : Experimenter.message(net.version, Experimenter.ONF, extension);
  }

  private byte[] control(int type) {
    return bundleMessage(Kind.BUNDLE_CONTROL, 2300).u32(1).u16(type).u16(1).finish();
  }

  private byte[] bundled(FlowMod command) {
    return Header.withXid(
        bundleMessage(Kind.BUNDLE_ADD_MESSAGE, 2301)
            .u32(1)
            .pad(2)
            .u16(1)
            .bytes(command.encode(net.version, 77))
            .finish(),
        77);
  }

  private byte[] flowMonitor() {
    boolean standard = net.version == Version.OF_14;
    Writer request =
        Multipart.request(
            net.version, standard ? Multipart.FLOW_MONITOR : Multipart.EXPERIMENTER, 5);
    if (standard) {
      MatchCodec.write(
          net.version,
          Match.ALL,
          request.u32(1).u32(Port.ANY).u32(Group.ANY).u16(0x1E).u8(0xFF).u8(0));
    } else if (net.version == Version.OF_13) {
      MatchCodec.write(
          net.version,
          Match.ALL,
          request
              .u32(Experimenter.ONF)
              .u32(1870)
              .u32(1)
              .u16(0x1E)
              .u16(8)
              .u32(Port.ANY)
              .u8(0xFF)
              .pad(3));
    } else {
      request
          .u32(Experimenter.NICIRA)
          .u32(2)
          .pad(4)
          .u32(1)
          .u16(0x1E)
          .u16(0xFFFF)
          .u16(0)
          .u8(0xFF)
          .pad(5);
    }
    return request.finish();
  }

  @ParameterizedTest
  @EnumSource(names = {"OF_13", "OF_14"})
  void theRulesOfACommittedBundleHoldAlsoAfterASwap(Version version) {
    start(version);
    net.send(
        control(Bundles.OPEN),
        bundled(FlowMod.add(Match.ALL, 5, List.of(output(2)))),
        control(Bundles.COMMIT));
    net.send(control(Bundles.OPEN), bundled(FlowMod.add(Match.ALL, 5, List.of(output(3)))));
    assertThat(net.errors()).isEmpty();
    assertThat(net.ports(WEB)).containsExactly(2);

    net.load(OvsBed.Setup.STANDING);
    assertThat(net.ports(WEB)).containsExactly(2);
    net.load(OvsBed.Setup.DIRECT);
    net.send(control(Bundles.COMMIT));
    assertThat(net.errors()).as("the open bundle is gone").hasSize(1);
    assertThat(net.ports(WEB)).containsExactly(2);
  }

  @ParameterizedTest
  @EnumSource
  void aFlowMonitorReportsUntilTheModeEnds(Version version) {
    start(version);
    net.send(flowMonitor());
    assertThat(net.errors()).isEmpty();
    net.take(Kind.MULTIPART_REPLY);
    net.rule("", 5, output(2));
    assertThat(net.take(Kind.MULTIPART_REPLY)).hasSize(1);

    net.load(OvsBed.Setup.STANDING);
    net.load(OvsBed.Setup.DIRECT);
    net.take(Kind.MULTIPART_REPLY);
    net.rule("tcp", 9, output(3));
    assertThat(net.take(Kind.MULTIPART_REPLY)).isEmpty();
  }

  @Test
  void anExpiredPacketComesOnceAfterASwap() {
    start(Version.OF_13);
    net.send(AsyncMasks.message(net.version, Kind.SET_ASYNC, 0, new int[] {7, 0, 7, 7, 15, 0}));
    net.rule("ip", 5, new Edit.DecrementTtl(Layer.IP), output(2));
    net.load(OvsBed.Setup.STANDING);

    assertThat(net.ports(Frames.withTtl(WEB, 1))).isEmpty();
    assertThat(net.packetIns).isOne();
    assertThat(net.take(Kind.PACKET_IN)).hasSize(1);
    assertThat(net.rules()).extracting(FlowStats::packets).containsExactly(1L);
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 19, 20})
  void noSettingOfAFormerOwnerKeepsPacketsFromTheEngine(int niciraType) {
    start(Version.OF_13);
    Writer setting = Experimenter.message(net.version, Experimenter.NICIRA, niciraType);
    // Another format of PACKET_INs, none at all, or those for another controller id.
    net.send(
        (niciraType == 16 ? setting.u32(2) : niciraType == 19 ? setting.pad(24) : setting.u64(9))
            .finish());
    assertThat(net.errors()).isEmpty();
    net.handler = event -> List.of(PacketOut.of(event, List.of(output(2))).encode(net.version, 0));
    net.load(OvsBed.Setup.CACHED);

    assertThat(net.ports(WEB)).containsExactly(2);
  }

  @Test
  void refusedChangesLeaveWhatTheSwitchKept() {
    start(Version.OF_13);
    Match ip = FlowSyntax.match("ip");
    List<Action> inconsistent = List.of(Edit.set(Field.TCP_DST, 1), output(3));
    Function<Integer, GroupMod> group =
        port ->
            new GroupMod(
                port == 2 ? GroupMod.Command.ADD : GroupMod.Command.MODIFY,
                1,
                Group.Type.ALL,
                List.of(new Group.Bucket(port - 2, Port.ANY, Group.ANY, List.of(output(port)))));
    net.send(
        Stream.of(2, 3, 4)
            .map(port -> group.apply(port).encode(net.version, 0))
            .toArray(byte[][]::new));
    net.send(
        FlowMod.add(ip, 5, inconsistent),
        FlowMod.add(ip, 5, List.of(new Action.ToGroup(1))),
        FlowMod.add(ip, 5, inconsistent),
        FlowMod.of(FlowMod.Command.MODIFY, ip, 5, Instructions.applying(inconsistent)),
        FlowMod.add(ip, 9, inconsistent),
        FlowMod.add(ip, 9, inconsistent));
    assertThat(net.errors()).hasSize(7);
    assertThat(net.ports(WEB)).containsExactly(2);

    net.load(OvsBed.Setup.STANDING);
    assertThat(net.ports(WEB)).containsExactly(2);
    assertThat(net.module.switchesDown).isEmpty();
  }
}
