package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.TestModule.forward;
import static org.netengine.caos.TestModule.outputs;
import static org.netengine.caos.TestModule.route;
import static org.netengine.caos.Testbed.parallel;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.projectfloodlight.openflow.protocol.OFAggregateStatsReply;
import org.projectfloodlight.openflow.protocol.OFControllerRole;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFFlowRemoved;
import org.projectfloodlight.openflow.protocol.OFFlowRemovedReason;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFGetConfigReply;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFGroupStatsReply;
import org.projectfloodlight.openflow.protocol.OFMeterConfigStatsReply;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.protocol.OFRoleReply;
import org.projectfloodlight.openflow.protocol.OFTableStatsReply;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;

/** A module that shares a switch sees what it would if it had the switch to itself. */
class ModuleViewTest {
  private static final OFFactory OF = Loxi.factory(Version.OF_13);

  private Testbed bed;
  private TestModule a;
  private TestModule b;

  private void start(Version version) {
    bed = Testbed.of(version, parallel("priority", "a", "b"), "a", "b");
    a = bed.attach("a", route(2));
    b = bed.attach("b");
  }

  @BeforeEach
  void start() {
    start(Version.OF_13);
  }

  private static FlowMod reported(String match) {
    return FlowMod.add(Match.parse(match), 7, outputs(3))
        .withCookie(0xB)
        .withFlags(FlowMod.SEND_FLOW_REMOVED);
  }

  private void sendFive() {
    IntStream.range(0, 5).forEach(unused -> bed.sw.send(tcp(80)));
  }

  @ParameterizedTest
  @EnumSource
  void statisticsShowItsOwnRulesAndCountPacketsInTheCoreAndInTheSwitch(Version version) {
    start(version);
    b.tell(reported(toPort(80)));
    sendFive();

    assertThat(b.readRules())
        .extracting(it -> List.of(it.cookie(), it.packets(), it.bytes()))
        .containsExactly(List.of(0xBL, 5L, 5L * tcp(80).bytes().length));
    assertThat(b.received(OFFlowStatsReply.class)).singleElement().matches(it -> it.getXid() == 9);
  }

  @Test
  void countsStayWithTheRuleThatTookThePackets() {
    b.tell(reported(toPort(80)));
    sendFive();
    b.rule(toPort(80), 8, Action.output(3));
    bed.sw.send(tcp(80));

    assertThat(b.readRules()).extracting(FlowStats::packets).containsExactly(1L, 5L);
  }

  @Test
  void statisticsComeInAsManyPartsAsTheyNeed() {
    IntStream.range(0, 2000).forEach(port -> b.rule(toPort(port), 1));

    assertThat(b.readRules()).hasSize(2000);
    assertThat(b.received(Kind.MULTIPART_REPLY))
        .extracting(Header::hasMoreParts)
        .containsExactly(true, true, false);
  }

  @Test
  void aggregateTableAndGroupStatisticsAreItsOwn() {
    b.tell(
        new GroupMod(
                GroupMod.Command.ADD, 5, Group.Type.ALL, List.of(Group.Bucket.of(Action.output(3))))
            .encode(Version.OF_13, 0));
    b.rule(toPort(80), 1, new Action.ToGroup(5));
    sendFive();

    b.tell(
        Loxi.encode(
            OF.buildAggregateStatsRequest()
                .setOutPort(OFPort.ANY)
                .setOutGroup(OFGroup.ANY)
                .setTableId(TableId.ALL)
                .build()));
    b.tell(Loxi.encode(OF.buildTableStatsRequest().build()));
    b.tell(Loxi.encode(OF.buildGroupStatsRequest().setGroup(OFGroup.ALL).build()));
    a.tell(Loxi.encode(OF.buildGroupDescStatsRequest().build()));
    b.tell(Loxi.encode(OF.buildGroupDescStatsRequest().build()));

    assertThat(b.received(OFAggregateStatsReply.class))
        .singleElement()
        .matches(it -> it.getFlowCount() == 1 && it.getPacketCount().getValue() == 5);
    assertThat(b.received(OFTableStatsReply.class).get(0).getEntries())
        .singleElement()
        .matches(it -> it.getActiveCount() == 1 && it.getMatchedCount().getValue() == 5);
    assertThat(b.received(OFGroupStatsReply.class).get(0).getEntries())
        .singleElement()
        .matches(
            it ->
                it.getRefCount() == 1
                    && it.getBucketStats().get(0).getPacketCount().getValue() == 5);
    assertThat(a.received(OFGroupDescStatsReply.class).get(0).getEntries()).isEmpty();
    assertThat(b.received(OFGroupDescStatsReply.class).get(0).getEntries())
        .singleElement()
        .matches(it -> it.getGroup().getGroupNumber() == 5);
  }

  @ParameterizedTest
  @EnumSource
  void aHardTimeoutIsReportedToItsOwnerAloneWithTheFinalCounts(Version version) {
    start(version);
    b.tell(reported(toPort(80)).withTimeouts(0, 3));
    sendFive();

    bed.pass(2_900);
    assertThat(b.received(Kind.FLOW_REMOVED)).isEmpty();
    bed.pass(300);

    assertThat(b.received(OFFlowRemoved.class))
        .singleElement()
        .matches(
            it ->
                it.getCookie().getValue() == 0xB
                    && it.getPacketCount().getValue() == 5
                    && it.getReason() == OFFlowRemovedReason.HARD_TIMEOUT);
    assertThat(a.received(Kind.FLOW_REMOVED)).isEmpty();
  }

  @Test
  void trafficInTheSwitchKeepsAnIdleRuleAlive() {
    b.tell(reported(toPort(80)).withTimeouts(2, 0));
    for (int i = 0; i < 8; i++) {
      bed.sw.send(tcp(80));
      bed.pass(1_000);
    }
    assertThat(bed.sw.packetIns).isOne();
    assertThat(b.received(Kind.FLOW_REMOVED)).isEmpty();

    bed.pass(2_500);
    assertThat(b.received(OFFlowRemoved.class))
        .singleElement()
        .matches(it -> it.getReason() == OFFlowRemovedReason.IDLE_TIMEOUT);
  }

  @Test
  void deletingEverythingTouchesOnlyTheSenderOrItsOwnBackend() {
    a.rule(toPort(1), 1);
    b.rule(toPort(2), 1);

    b.tellAsController(FlowMod.delete(Match.ALL).encode(Version.OF_13, 0));

    assertThat(a.readRules()).hasSize(1);
    assertThat(b.readRules()).isEmpty();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
  }

  @Test
  void equalMeterIdsOfTwoModulesAreDifferentMetersOnTheSwitch() {
    byte[] meter =
        Loxi.encode(
            OF.buildMeterMod()
                .setCommand(OFMeterModCommand.ADD)
                .setMeterId(9)
                .setMeters(List.of(OF.meterBands().drop(100, 0)))
                .build());
    List.of(a, b).forEach(module -> module.tell(meter));
    a.tell(
        FlowMod.of(
            FlowMod.Command.ADD,
            Match.parse(toPort(1)),
            20,
            Instructions.applying(outputs(2)).withMeter(9)));
    b.tell(
        FlowMod.of(
            FlowMod.Command.ADD,
            Match.parse(toPort(2)),
            20,
            Instructions.applying(outputs(2)).withMeter(9)));
    List.of(1, 2).forEach(port -> bed.sw.send(tcp(port)));

    assertThat(bed.sw.rules())
        .filteredOn(rule -> rule.instructions().meter() != 0)
        .extracting(
            rule -> rule.match().value().get(Field.TCP_DST) + ":" + rule.instructions().meter())
        .containsOnly("1:1", "2:2");
    b.tell(
        Loxi.encode(
            OF.buildMeterConfigStatsRequest().setMeterId(Integer.toUnsignedLong(-1)).build()));
    assertThat(b.received(OFMeterConfigStatsReply.class).get(0).getEntries())
        .singleElement()
        .matches(it -> it.getMeterId() == 9);
  }

  @Test
  void aBarrierIsAnsweredOnceItsPacketHasLeft() {
    b.script = forward(2);
    a.freeze();
    bed.sw.send(tcp(80));

    b.tell(Header.message(Version.OF_13, Kind.BARRIER_REQUEST, 77));
    assertThat(b.received(Kind.BARRIER_REPLY)).isEmpty();
    a.thaw();

    assertThat(bed.sw.sentPorts()).containsExactly(2);
    assertThat(b.received(Kind.BARRIER_REPLY)).extracting(Header::xid).containsExactly(77);
  }

  @Test
  void aBarrierInsideAnEventIsAnsweredBeforeTheFence() {
    b.fences = false;
    b.script =
        (module, event) -> module.send(Header.message(Version.OF_13, Kind.BARRIER_REQUEST, 1));
    bed.sw.send(tcp(80));

    assertThat(b.received(Kind.BARRIER_REPLY)).hasSize(1);
  }

  @Test
  void whatCannotBeComposedGetsAnErrorUnderTheSendersXid() {
    b.tell(
        Loxi.encode(
            OF.buildFlowAdd().setXid(5).setActions(List.of(OF.actions().niciraDecTtl())).build()));
    b.tell(Header.message(Version.OF_13, Kind.EXPERIMENTER, 6, new byte[8]));
    b.tell(FlowMod.add(Match.ALL, 1, List.of(new Action.ToGroup(3))).encode(Version.OF_13, 7));
    b.tell(new PacketOut(12, 1, outputs(2), new byte[0]).encode(Version.OF_13, 8));

    assertThat(b.received(Kind.ERROR))
        .extracting(
            it ->
                Header.xid(it) + ":" + Reader.body(it).u16() + "/" + Reader.body(it).skip(2).u16())
        .containsExactly("5:2/2", "6:1/3", "7:2/9", "8:1/8");
    assertThat(a.received(Kind.ERROR)).isEmpty();
  }

  @Test
  void roleAndConfigurationAreEachModulesOwn() {
    bed.sw.commands.clear();
    b.tell(
        Loxi.encode(
            OF.buildRoleRequest()
                .setRole(OFControllerRole.ROLE_SLAVE)
                .setGenerationId(U64.of(4))
                .build()));
    b.tell(Loxi.encode(OF.buildSetConfig().setMissSendLen(0).build()));
    List.of(a, b).forEach(module -> module.tell(Loxi.encode(OF.buildGetConfigRequest().build())));
    b.rule("any", 1);

    assertThat(bed.sw.commands).isEmpty();
    assertThat(b.received(OFRoleReply.class))
        .singleElement()
        .matches(it -> it.getRole() == OFControllerRole.ROLE_SLAVE);
    assertThat(b.received(Kind.ERROR)).hasSize(1);
    assertThat(b.received(OFGetConfigReply.class).get(0).getMissSendLen()).isZero();
    assertThat(a.received(OFGetConfigReply.class).get(0).getMissSendLen()).isEqualTo(0xFFFF);
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(b.seen).isEmpty();
  }

  @Test
  void everyModuleGetsEveryPortStatusUnlessItTurnedThemOff() {
    TestModule standby = bed.attach("standby");
    b.tell(Header.message(Version.OF_13, Kind.SET_ASYNC, 0, new byte[24]));

    bed.sw.device.setLink(3, false);
    bed.loop.drain();

    assertThat(List.of(a, standby, b))
        .extracting(it -> it.received(Kind.PORT_STATUS).size())
        .containsExactly(1, 1, 0);
  }

  @Test
  void aModuleSeesOnlyTheSwitchesThatItsDatapathsAllow() {
    bed =
        Testbed.of(
            sequence("a", "b"), "a", "<Module id='b'><CallCondition datapaths='2'/></Module>");
    b = bed.attach("b");
    new TestSwitch(bed, 2, Version.OF_13).connect();

    assertThat(b.received(OFFeaturesReply.class))
        .extracting(it -> it.getDatapathId().getLong())
        .containsExactly(2L);
    b.datapath = bed.sw.id;
    b.rule("any", 1);
    assertThat(b.received(Kind.ERROR)).hasSize(1);
  }

  @Test
  void aModuleThatIsNotCalledHasTablesButChangesNothing() {
    TestModule standby = bed.attach("standby");
    standby.rule("any", 100);
    standby.tell(PacketOut.of(tcp(1), outputs(4)).encode(Version.OF_13, 0));

    assertThat(bed.sw.sent).isEmpty();
    assertThat(standby.readRules()).hasSize(1);
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
  }

  @ParameterizedTest
  @EnumSource
  void modulesOfEveryVersionComposeOnASwitchOfAnyVersion(Version ofSwitch) {
    bed = Testbed.of(ofSwitch, sequence("OF_10", "OF_13", "OF_14"), "OF_10", "OF_13", "OF_14");
    List<TestModule> modules =
        Arrays.stream(Version.values())
            .map(it -> new TestModule(bed, it.name(), it, route(2 + it.ordinal())).connect())
            .toList();

    assertThat(bed.sw.ports(tcp(80))).containsExactly(4);
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(4);
    bed.sw.device.setLink(3, false);
    bed.loop.drain();

    assertThat(modules.get(0).received(OFFeaturesReply.class).get(0).getPorts()).hasSize(4);
    for (TestModule module : modules) {
      assertThat(module.received(OFPortStatus.class))
          .singleElement()
          .matches(it -> it.getDesc().getState().contains(OFPortState.LINK_DOWN));
      assertThat(module.readRules()).extracting(FlowStats::packets).containsExactly(1L);
    }
  }

  @Test
  void statisticsShowTheRulesAsOfTheRequest() {
    b.tell(reported(toPort(80)).withFlags(0));
    sendFive();

    b.send(FlowStats.request(Version.OF_13, Match.ALL, 9));
    b.tell(FlowMod.delete(Match.ALL));

    assertThat(FlowStats.decode(b.received(Kind.MULTIPART_REPLY).get(0)))
        .extracting(FlowStats::packets)
        .containsExactly(5L);
  }

  @Test
  void aRuleThatComesAndGoesAtOnceLeavesTheCountingAsItWas() {
    b.tell(reported(toPort(80)));
    sendFive();

    b.send(FlowMod.add(Match.parse(toPort(80)), 9, outputs(4)));
    b.tell(FlowMod.deleteStrict(Match.parse(toPort(80)), 9));
    sendFive();

    assertThat(b.readRules()).extracting(FlowStats::packets).containsExactly(10L);
  }

  @Test
  void aBarrierDoesNotWaitBehindAPacketThatItsSenderIsYetToGet() {
    bed = Testbed.of(sequence("a", "b"), "a", "b");
    a = bed.attach("a");
    b = bed.attach("b", forward(2));
    a.rule(toPort(81), 1, Action.output(3));
    a.freeze();
    List.of(80, 81).forEach(port -> bed.sw.send(tcp(port)));

    b.tell(Header.message(Version.OF_13, Kind.BARRIER_REQUEST, 1));

    assertThat(b.received(Kind.BARRIER_REPLY)).hasSize(1);
  }
}
