package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.flow.action.Action.output;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Layer;
import org.netengine.flow.openflow.AsyncMasks;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.testing.Egress;
import org.netengine.testing.OpenVSwitch;

/** Where a module's packets go. Each test passes on Open vSwitch alone, and through the engine. */
@Timeout(120)
class ForwardingOnOpenVSwitchTest {
  private static final byte[] WEB = Frames.of("tcp,nw_dst=10.0.0.2,tp_src=4000,tp_dst=80");
  private static final byte[] SSH = Frames.of("tcp,nw_dst=10.0.0.2,tp_src=4000,tp_dst=22");
  private static final Edit DECREMENT = new Edit.DecrementTtl(Layer.IP);

  @AutoClose private static final OpenVSwitch OVS = OvsConnection.startSwitch();
  @AutoClose private OvsBed net;

  private void start(OvsBed.Setup setup) {
    net = new OvsBed(OVS, setup, Version.OF_13);
  }

  /** A module behind the one under test, which would carry on whatever that does not drop. */
  private void forwardTheRest(OvsBed.Setup setup) {
    if (setup.isComposed()) {
      net.next.rule("any", 1, output(2));
      net.settle();
    }
  }

  private static FlowMod goingOn(String match, Action... actions) {
    return FlowMod.of(
        FlowMod.Command.ADD,
        FlowSyntax.match(match),
        5,
        new Instructions(0, List.of(actions), false, List.of(), 0, 0, 1));
  }

  private static FlowMod inTable1(String match, int priority, Action... actions) {
    return FlowMod.add(FlowSyntax.match(match), priority, List.of(actions)).withTable(1);
  }

  private void group(int id, Group.Type type, Group.Bucket... buckets) {
    net.send(new GroupMod(GroupMod.Command.ADD, id, type, List.of(buckets)).encode(net.version, 0));
  }

  /** Checks the first packet of a flow, and the next. */
  private void expect(byte[] frame, Integer... ports) {
    assertThat(net.ports(frame)).as("the first packet").containsExactly(ports);
    assertThat(net.ports(frame)).as("the second packet").containsExactly(ports);
  }

  private void answerWith(int inPort, Action... actions) {
    net.handler =
        event ->
            List.of(
                new PacketOut(PacketIn.NO_BUFFER, inPort, List.of(actions), event.packet().bytes())
                    .encode(net.version, 0));
    net.rule("", 0, output(Port.CONTROLLER));
  }

  @ParameterizedTest
  @EnumSource
  void aLaterTableDropsWhateverAnEarlierOneDid(OvsBed.Setup setup) {
    start(setup);
    forwardTheRest(setup);
    net.send(inTable1("tcp,tp_dst=22", 9), inTable1("", 1, output(2)));
    for (Edit edit :
        List.of(
            DECREMENT,
            new Edit.Push(EtherType.VLAN),
            new Edit.SetQueue(1),
            Edit.set(Field.IP_DSCP, 1))) {
      net.send(goingOn("ip", edit));
      expect(SSH);
      expect(WEB, 2);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aRewriteBeforeAGroupOrTheTablesDoesNotOutliveTheirDrop(OvsBed.Setup setup) {
    start(setup);
    forwardTheRest(setup);
    group(1, Group.Type.ALL);
    net.rule("tcp,tp_dst=22", 5, DECREMENT, new Action.ToGroup(1));
    net.rule("dl_dst=02:00:00:00:00:09", 5);
    answerWith(1, Edit.set(Field.ETH_DST, 0x020000000009L), output(Port.TABLE));

    expect(SSH);
    expect(WEB);
  }

  @ParameterizedTest
  @EnumSource
  void ryusPacketOutWithNoActionsDrops(OvsBed.Setup setup) {
    start(setup);
    forwardTheRest(setup);
    net.rule("", 0, output(Port.CONTROLLER));
    net.handler =
        event ->
            List.of(
                new PacketOut(
                        PacketIn.NO_BUFFER, 1, List.of(), Arrays.copyOfRange(SSH, 16, SSH.length))
                    .encode(net.version, 0));

    expect(SSH);
  }

  @ParameterizedTest
  @EnumSource
  void aBucketIsLiveIfItsPortOrItsGroupIs(OvsBed.Setup setup) {
    start(setup);
    group(5, Group.Type.ALL, Group.Bucket.of(output(4)));
    group(1, Group.Type.FAST_FAILOVER, new Group.Bucket(0, 2, 0, List.of(output(2))));
    group(
        2,
        Group.Type.FAST_FAILOVER,
        new Group.Bucket(0, 9, 0, List.of(output(2))),
        new Group.Bucket(0, 9, 5, List.of(output(3))));
    net.rule("tcp,tp_dst=80", 5, new Action.ToGroup(1));
    net.rule("tcp,tp_dst=22", 5, new Action.ToGroup(2));

    expect(WEB, 2);
    expect(SSH, 3);
  }

  @ParameterizedTest
  @EnumSource
  void aBucketOfWeightZeroIsNeverSelected(OvsBed.Setup setup) {
    start(setup);
    group(1, Group.Type.SELECT, Group.Bucket.of(output(2)));
    net.rule("", 5, new Action.ToGroup(1));

    expect(WEB);
  }

  @ParameterizedTest
  @EnumSource
  void aPacketOutIsSentAsIfItCameFromThePortThatItNames(OvsBed.Setup setup) {
    start(setup);
    answerWith(3, output(Port.FLOOD));
    expect(WEB, 1, 2, 4);

    net.rule("in_port=3", 5, output(4));
    answerWith(3, output(Port.TABLE));
    expect(WEB, 4);
  }

  @ParameterizedTest
  @EnumSource
  void anExpiredPacketReachesTheModuleThatAskedOnceAndAsItStood(OvsBed.Setup setup) {
    start(setup);
    byte[] dying = Frames.withTtl(WEB, 1);
    net.send(AsyncMasks.message(net.version, Kind.SET_ASYNC, 0, new int[] {7, 0, 7, 7, 15, 0}));
    List<List<Action>> lists =
        List.of(
            List.of(DECREMENT, output(2)),
            List.of(DECREMENT),
            List.of(output(3), DECREMENT, output(2)));
    for (List<Action> actions : lists) {
      net.rule("ip", 5, actions.toArray(Action[]::new));
      for (int i = 0; i < 2; i++) {
        assertThat(net.ports(dying)).isEqualTo(actions.size() == 3 ? List.of(3) : List.of());
        assertThat(net.take(Kind.PACKET_IN))
            .as("under %s", actions)
            .singleElement()
            .satisfies(
                it -> {
                  assertThat(PacketIn.reasonOf(it)).isEqualTo(PacketIn.INVALID_TTL);
                  assertThat(PacketIn.decode(it).packet().bytes()).isEqualTo(dying);
                });
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void anExpiredPacketReachesNoLaterRuleOfAModuleThatDidNotAsk(OvsBed.Setup setup) {
    start(setup);
    forwardTheRest(setup);
    net.rule("ip", 5, DECREMENT, output(Port.CONTROLLER));

    expect(Frames.withTtl(WEB, 1));
    assertThat(net.take(Kind.PACKET_IN)).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void allFragmentsOfAPacketAreMatchedWithoutPorts(OvsBed.Setup setup) {
    start(setup);
    byte[] ping = Frames.of("icmp,icmp_type=8");
    net.rule("tcp,tp_dst=80", 9, output(2));
    net.rule("icmp,icmp_type=8", 9, output(2));
    net.rule("tcp", 5, Edit.set(Field.TCP_DST, 8080), output(3));

    expect(WEB, 2);
    expect(Frames.firstFragment(WEB), 3);
    expect(Frames.laterFragment(WEB), 3);
    net.rule("icmp", 5);
    expect(Frames.firstFragment(ping));
  }

  /** Here the engine is stricter than the switch, which would let the fragment pass. */
  @ParameterizedTest
  @EnumSource(names = {"STANDING", "CACHED"})
  void aFirstFragmentIsDroppedIfItsWholePacketWouldBe(OvsBed.Setup setup) {
    start(setup);
    net.rule("tcp,tp_dst=22", 9);
    net.rule("icmp,icmp_type=8", 9);
    net.rule("", 1, output(2));

    expect(Frames.laterFragment(SSH), 2);
    expect(Frames.firstFragment(SSH));
    expect(Frames.of("icmp,icmp_type=0"), 2);
    expect(Frames.firstFragment(Frames.of("icmp,icmp_type=8")));
  }

  @ParameterizedTest
  @EnumSource
  void aSecondTagHidesWhatLiesUnderItEvenAfterAPop(OvsBed.Setup setup) {
    start(setup);
    net.send(
        goingOn("dl_vlan=5", new Edit.PopVlan()),
        inTable1("tcp", 9, output(2)),
        inTable1("", 1, output(3)));

    expect(Frames.tagged(EtherType.VLAN, 5, WEB), 2);
    expect(Frames.tagged(EtherType.VLAN, 5, Frames.tagged(EtherType.VLAN, 6, WEB)), 3);
  }

  @ParameterizedTest
  @EnumSource
  void aSwitchThatLooksUnderTwoTagsIsFollowed(OvsBed.Setup setup) {
    OVS.vsctl("set", "Open_vSwitch", ".", "other_config:vlan-limit=2");
    try {
      start(setup);
      net.send(
          goingOn("dl_vlan=5", new Edit.PopVlan()),
          inTable1("dl_vlan=0xffff", 5, output(2)),
          inTable1("tcp,tp_dst=80", 3, output(3)),
          inTable1("", 1));

      expect(Frames.tagged(EtherType.SERVICE_VLAN, 5, SSH), 2);
      expect(Frames.tagged(EtherType.SERVICE_VLAN, 5, Frames.tagged(EtherType.VLAN, 6, SSH)));
      expect(Frames.tagged(EtherType.SERVICE_VLAN, 5, Frames.tagged(EtherType.VLAN, 6, WEB)), 3);
    } finally {
      OVS.vsctl("set", "Open_vSwitch", ".", "other_config:vlan-limit=1");
    }
  }

  @ParameterizedTest
  @EnumSource
  void aServiceTagKeepsItsTypeInTheCopyThatKeepsIt(OvsBed.Setup setup) {
    start(setup);
    group(
        1,
        Group.Type.ALL,
        Group.Bucket.of(new Edit.PopVlan(), output(2)),
        Group.Bucket.of(DECREMENT, output(3)));
    net.rule("ip,dl_vlan=5", 5, new Action.ToGroup(1));

    for (int i = 0; i < 2; i++) {
      assertThat(net.frames(Frames.tagged(EtherType.SERVICE_VLAN, 5, WEB)))
          .containsExactly(
              Egress.of(2, WEB),
              Egress.of(3, Frames.tagged(EtherType.SERVICE_VLAN, 5, Frames.withTtl(WEB, 63))));
    }
  }

  @ParameterizedTest
  @EnumSource
  void whatAPoppedLabelUncoversIsRewrittenAndCountedWithoutIt(OvsBed.Setup setup) {
    start(setup);
    net.send(
        goingOn("mpls", new Edit.PopMpls(EtherType.IPV4)),
        inTable1("tcp", 5, Edit.set(Field.TCP_DST, 22), output(2)));

    assertThat(net.frames(Frames.labelled(WEB))).containsExactly(Egress.of(2, SSH));
    assertThat(net.rules())
        .extracting(it -> (int) it.bytes())
        .containsExactly(WEB.length + 4, WEB.length);
  }

  @ParameterizedTest
  @EnumSource
  void anOpenFlow10RuleTellsPortsApartInIpv6AndSctp(OvsBed.Setup setup) {
    net = new OvsBed(OVS, setup, Version.OF_10);
    net.rule("", 1, output(2));
    for (String protocol : List.of("tcp6", "udp6", "sctp")) {
      net.rule(protocol + ",tp_dst=22", 5);
      expect(Frames.of(protocol + ",tp_dst=80"), 2);
      expect(Frames.of(protocol + ",tp_dst=22"));
    }
    net.rule("rarp,nw_dst=10.0.0.9", 5);
    expect(Frames.of("rarp,nw_proto=3,nw_dst=10.0.0.8"), 2);
    expect(Frames.of("rarp,nw_proto=3,nw_dst=10.0.0.9"));
  }

  @ParameterizedTest
  @EnumSource
  void moreCopiesThanOneMessageHoldsAllLeave(OvsBed.Setup setup) {
    start(setup);
    // The switch has none of these ports, so that the wires stay empty but for the last copy.
    List<Action> many = IntStream.range(0, 2000).mapToObj(i -> output(100 + i)).toList();
    net.rule("", 0, output(Port.CONTROLLER));
    net.handler =
        event ->
            Stream.of(many, many, many, List.of(output(2)))
                .map(it -> PacketOut.of(event, it).encode(net.version, 0))
                .toList();

    assertThat(net.ports(WEB)).containsExactly(2);
  }
}
