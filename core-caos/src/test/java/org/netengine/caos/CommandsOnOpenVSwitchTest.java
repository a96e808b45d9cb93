package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.netengine.flow.action.Action.output;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.caos.vswitch.Meter;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Group;
import org.netengine.testing.OpenVSwitch;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFPortStatus;

/** How a module's commands are answered, by Open vSwitch alone and through the engine. */
@Timeout(120)
class CommandsOnOpenVSwitchTest {
  private static final byte[] WEB = Frames.of("tcp,nw_dst=10.0.0.2,tp_src=4000,tp_dst=80");
  private static final int DROP_BAND = 1;
  private static final int REMARK_BAND = 2;

  @AutoClose private static final OpenVSwitch OVS = OvsConnection.startSwitch();
  @AutoClose private OvsBed net;

  private void start(OvsBed.Setup setup, Version version) {
    net = new OvsBed(OVS, setup, version);
  }

  /** Lets a burst of three packets through, and then one a second. */
  static byte[] meter(int command, int id, int band) {
    int packetsWithBurst = 6;
    return Writer.message(Version.OF_13, Kind.METER_MOD, 0)
        .u16(command)
        .u16(packetsWithBurst)
        .u32(id)
        .u16(band)
        .u16(16)
        .u32(1)
        .u32(3)
        .u32(band == DROP_BAND ? 0 : 1 << 24)
        .finish();
  }

  static FlowMod metered(int meter, int port) {
    return FlowMod.of(
        FlowMod.Command.ADD,
        FlowSyntax.match("in_port=1"),
        5,
        Instructions.applying(List.of(output(port))).withMeter(meter));
  }

  private int passedOf(int packets) {
    return IntStream.range(0, packets).map(i -> net.ports(WEB).size()).sum();
  }

  @ParameterizedTest
  @EnumSource
  void whatASwitchRefusesGetsItsErrorAndChangesNothing(OvsBed.Setup setup) {
    start(setup, Version.OF_13);
    net.rule("tcp", 5, output(2));
    net.rule("tcp", 5, output(70_000));
    net.send(
        PacketOut.of(new Packet(WEB, 1), List.of(output(3), output(70_000)))
            .encode(net.version, 0));
    assertThat(net.errors()).containsExactly("2/4", "2/4");

    Map<Group.Type, Group.Bucket> misfits = new LinkedHashMap<>();
    misfits.put(Group.Type.ALL, new Group.Bucket(1, Port.ANY, Group.ANY, List.of()));
    misfits.put(Group.Type.INDIRECT, new Group.Bucket(0, 2, Group.ANY, List.of()));
    misfits.put(Group.Type.FAST_FAILOVER, Group.Bucket.of());
    misfits.forEach(
        (type, bucket) ->
            net.send(
                new GroupMod(GroupMod.Command.ADD, 1, type, List.of(bucket))
                    .encode(net.version, 0)));
    assertThat(net.errors()).containsExactly("6/1", "6/6", "6/1");
    assertThat(net.ports(WEB)).containsExactly(2);
  }

  @ParameterizedTest
  @EnumSource
  void aMeterThatTheSwitchLacksIsRefusedAtOnce(OvsBed.Setup setup) {
    start(setup, Version.OF_13);
    net.send(meter(Meter.ADD, 7, REMARK_BAND));
    assertThat(net.errors()).containsExactly("12/8");

    net.send(metered(7, 2));
    assertThat(net.errors()).containsExactly("12/2");
    net.send(meter(Meter.ADD, 7, DROP_BAND));
    assertThat(net.errors()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aMeterLimitsWhatItsRuleForwards(OvsBed.Setup setup) {
    start(setup, Version.OF_13);
    net.send(meter(Meter.ADD, 7, DROP_BAND));
    net.send(metered(7, 2));

    assertThat(passedOf(200)).isBetween(3, 100);
  }

  @ParameterizedTest
  @EnumSource
  void aRulesMeterAndTheControllersLimitPacketIns(OvsBed.Setup setup) {
    start(setup, Version.OF_13);
    for (int id : List.of(7, Meter.CONTROLLER)) {
      net.send(meter(Meter.ADD, id, DROP_BAND));
      net.send(metered(id == 7 ? id : 0, Port.CONTROLLER));
      passedOf(200);

      assertThat(net.errors()).isEmpty();
      assertThat(net.take(Kind.PACKET_IN)).hasSizeBetween(3, 100);
    }
  }

  @ParameterizedTest
  @EnumSource
  void theSameRuleAgainIsNoOverlap(OvsBed.Setup setup) {
    start(setup, Version.OF_13);
    for (String match : List.of("in_port=1", "in_port=1", "tcp")) {
      net.send(
          FlowMod.add(FlowSyntax.match(match), 5, List.of(output(2)))
              .withFlags(FlowMod.CHECK_OVERLAP));
    }

    assertThat(net.errors()).containsExactly("5/3");
  }

  @ParameterizedTest
  @EnumSource
  void aResetForgetsPacketsThatWereNotReadYet(OvsBed.Setup setup) {
    start(setup, Version.OF_13);
    FlowMod rule = FlowMod.add(FlowSyntax.match("in_port=1"), 5, List.of(output(2)));
    net.send(rule);
    passedOf(3);
    net.send(rule.withFlags(FlowMod.RESET_COUNTS));
    passedOf(1);

    assertThat(net.rules()).extracting(FlowStats::packets).containsExactly(1L);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "BARE")
  void openFlow10RulesReadBackAsFromTheSwitch(OvsBed.Setup setup) throws IOException {
    start(setup, Version.OF_10);
    List<Action> enqueue =
        List.of(
            new Edit.SetQueue(0),
            new Action.Output(2, 0),
            new Edit.SetQueue(0),
            new Action.Output(3, 0));
    String exact =
        "in_port=1,dl_src=02:00:00:00:00:01,dl_dst=02:00:00:00:00:02,dl_vlan=0xffff,tcp,nw_tos=0,nw_src=10.0.0.1,nw_dst=10.0.0.2,tp_src=1,tp_dst=2";
    try (OvsBed bare = new OvsBed(OVS, OvsBed.Setup.BARE, Version.OF_10)) {
      for (String match :
          List.of(
              "in_port=1",
              "dl_vlan=0xffff",
              "dl_vlan=5",
              "dl_vlan_pcp=3",
              "ip,nw_dst=10.0.0.0/8",
              "tcp6,tp_dst=22",
              "arp,nw_proto=2",
              exact)) {
        assertThat(readBack(net, match, enqueue))
            .as(match)
            .isEqualTo(readBack(bare, match, enqueue));
      }
    }
  }

  /** The match and the actions in the statistics, and the match in the FLOW_REMOVED. */
  private static List<String> readBack(OvsBed bed, String match, List<Action> actions) {
    bed.send(FlowMod.add(FlowSyntax.match(match), 5, actions).withFlags(FlowMod.SEND_FLOW_REMOVED));
    bed.send(FlowStats.request(Version.OF_10, Match.ALL, 9));
    Reader entry = Multipart.body(bed.take(Kind.MULTIPART_REPLY).get(0)).skip(4);
    bed.send(FlowMod.delete(Match.ALL));
    List<byte[]> reports = new ArrayList<>();
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> {
              bed.settle();
              return reports.addAll(bed.take(Kind.FLOW_REMOVED));
            });
    return Stream.of(entry.bytes(40), entry.skip(44).rest(), Reader.body(reports.get(0)).bytes(40))
        .map(HexFormat.of()::formatHex)
        .toList();
  }

  @ParameterizedTest
  @EnumSource
  void thereIsNoEmergencyTable(OvsBed.Setup setup) {
    start(setup, Version.OF_10);
    for (int timeout : List.of(0, 9)) {
      byte[] rule =
          FlowMod.add(Match.ALL, 5, List.of()).withTimeouts(timeout, 0).encode(net.version, 0);
      int emergency = 4;
      rule[rule.length - 1] = (byte) emergency;
      net.send(rule);
    }

    assertThat(net.errors()).containsExactly("3/0", "3/3");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "BARE")
  void aPortModIsReportedToTheOtherModules(OvsBed.Setup setup) {
    start(setup, Version.OF_13);
    OFFactory of = Loxi.factory(net.version);
    net.send(Loxi.encode(of.buildPortDescStatsRequest().build()));
    OFPortDesc port =
        Loxi.decode(net.take(Kind.MULTIPART_REPLY).get(0), OFPortDescStatsReply.class)
            .getEntries()
            .stream()
            .filter(it -> it.getPortNo().getPortNumber() == 2)
            .findAny()
            .orElseThrow();
    Set<OFPortConfig> flag = Set.of(OFPortConfig.NO_FWD);
    net.send(
        Loxi.encode(
            of.buildPortMod()
                .setPortNo(port.getPortNo())
                .setHwAddr(port.getHwAddr())
                .setConfig(flag)
                .setMask(flag)
                .build()));

    assertThat(net.next.received(OFPortStatus.class))
        .extracting(it -> it.getDesc().getConfig())
        .containsOnlyOnce(flag);
    assertThat(net.take(Kind.PORT_STATUS))
        .extracting(it -> Loxi.decode(it, OFPortStatus.class).getDesc().getConfig())
        .doesNotContain(flag);
  }
}
