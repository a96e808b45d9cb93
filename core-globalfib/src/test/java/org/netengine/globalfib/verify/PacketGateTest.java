package org.netengine.globalfib.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.topology.SwitchPort;
import org.netengine.caos.datapath.Limits;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.Experimenter;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Group;
import org.netengine.globalfib.flows.Sandbox;
import org.netengine.globalfib.topology.ProbedPorts;

/** Enforced invariants, and the packets that the engine itself sends. */
class PacketGateTest {
  /** Ports 1 and 4 of each switch are edge ports, as are 1/3 and 3/2. */
  private static final String ROW = "1/2-2/3 2/2-3/3";

  private static final String NO_SSH = "mode enforce\nisolate from 1/1 to 3/1 for tcp,tp_dst=22";
  private static final List<String> ALL_BUT_FIRST =
      List.of("1/3", "1/4", "2/1", "2/4", "3/1", "3/2", "3/4");

  private int packets;

  private Packet tcp(int port) {
    return Packets.parse(
        "eth_type=0x800,ip_proto=6,ipv4_dst=10.0.0.2,tcp_src=%d,tcp_dst=%d"
            .formatted(++packets, port));
  }

  /** A module alone is in direct mode. */
  private static Sandbox hubs(Version version, boolean direct, int switches, String cables) {
    Sandbox net = new Sandbox(version, switches, cables, Long.MAX_VALUE, Limits.DEFAULT);
    if (direct) {
      net.compose("", "hub");
    } else {
      net.compose("", "hub", "idle proactive='true'");
    }
    for (int id = 1; id <= switches; id++) {
      net.rule("hub", id, 0, "", Port.CONTROLLER);
    }
    net.answer("hub", event -> List.of(PacketOut.of(event, Sandbox.actions(Port.FLOOD))));
    return net;
  }

  private static Sandbox hubs(boolean direct) {
    return hubs(Version.OF_13, direct, 3, ROW);
  }

  private static List<String> sendOwn(
      Sandbox net, long datapath, int inPort, Packet packet, Object... actions) {
    PacketOut command =
        new PacketOut(PacketIn.NO_BUFFER, inPort, Sandbox.actions(actions), packet.bytes());
    assertThat(net.send("hub", datapath, command.encode(Version.OF_13, 0))).isEmpty();
    return net.deliveries();
  }

  @ParameterizedTest
  @CsvSource({"OF_13, true", "OF_13, false", "OF_10, true", "OF_10, false"})
  void aFloodOverSeveralHopsLosesOnlyItsForbiddenCopy(Version version, boolean direct) {
    Sandbox net = hubs(version, direct, 3, ROW);
    assertThat(net.carry("1/1", tcp(22))).isEqualTo(ALL_BUT_FIRST);
    net.adopt(NO_SSH);

    assertThat(net.carry("1/1", tcp(80))).isEqualTo(ALL_BUT_FIRST);
    assertThat(net.carry("1/4", tcp(22))).contains("3/1");
    assertThat(net.incidents).isEmpty();
    assertThat(net.carry("1/1", tcp(22))).containsExactly("1/3", "1/4", "2/1", "2/4", "3/2", "3/4");
    assertThat(net.incidents)
        .singleElement()
        .asString()
        .contains("invariant_enforced", "withheld from 0x3/1", "isolate from 1/1 to 3/1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPacketIsJudgedAsItEnteredWhoeverRewritesItOnTheWay(boolean direct) {
    Sandbox net = hubs(direct);
    net.adopt(NO_SSH);
    assertThat(net.rule("hub", 2, 1, "tcp,tp_dst=23", Edit.set(Field.TCP_DST, 24), 2)).isTrue();
    net.answer(
        "hub",
        event ->
            List.of(
                PacketOut.of(
                    event,
                    event.packet().inPort() == 3
                        ? Sandbox.actions(1)
                        : Sandbox.actions(Edit.set(Field.TCP_DST, 23), 2))));

    assertThat(net.carry("1/1", tcp(80))).containsExactly("3/1");
    assertThat(net.carry("1/1", tcp(22))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void rulesMayCarryAPacketToTheEngineOrOnFromIt(boolean direct) {
    Sandbox before = hubs(direct);
    before.adopt(NO_SSH);
    assertThat(before.rule("hub", 1, 1, "in_port=1", 2) && before.rule("hub", 2, 1, "", 2))
        .isTrue();
    assertThat(before.carry("1/1", tcp(22))).containsExactly("3/2", "3/4");
    assertThat(before.carry("1/1", tcp(80))).containsExactly("3/1", "3/2", "3/4");

    Sandbox after = hubs(direct);
    after.adopt(NO_SSH);
    assertThat(after.rule("hub", 2, 1, "", 2) && after.rule("hub", 3, 1, "", 1)).isTrue();
    assertThat(after.carry("1/1", tcp(22))).containsExactly("1/3", "1/4");
    assertThat(after.carry("1/1", tcp(80))).containsExactly("1/3", "1/4", "3/1");
  }

  @Test
  void aPacketThatARuleRewritesOnItsWayToTheModuleIsStillKnown() {
    Sandbox net = hubs(true);
    net.adopt(NO_SSH);
    net.rule("hub", 1, 1, "tcp", Edit.set(Field.TCP_DST, 80), Port.CONTROLLER);
    assertThat(net.carry("1/1", tcp(22))).contains("3/4").doesNotContain("3/1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aModuleGetsNoPacketPastByTheTableAGroupOrAnotherName(boolean direct) {
    Sandbox net = hubs(direct);
    net.adopt(NO_SSH);
    net.answer("hub", event -> List.of());
    List<Group.Bucket> buckets = List.of(Group.Bucket.of(Action.output(1)));
    net.send(
        "hub",
        3,
        new GroupMod(GroupMod.Command.ADD, 1, Group.Type.ALL, buckets).encode(Version.OF_13, 0));
    assertThat(net.rule("hub", 3, 1, "in_port=4", 1)).isTrue();
    Packet barred = tcp(22);
    Packet allowed = tcp(22);
    net.carry("1/1", barred);
    net.carry("1/4", allowed);

    for (Object action : List.of(1, Port.TABLE, new Action.ToGroup(1))) {
      assertThat(sendOwn(net, 3, 4, barred, action)).as("by %s", action).isEmpty();
      assertThat(sendOwn(net, 3, 4, allowed, action)).as("by %s", action).containsExactly("3/1");
    }
    assertThat(sendOwn(net, 3, Port.CONTROLLER, barred, 1, 4)).containsExactly("3/4");
    assertThat(sendOwn(net, 3, Port.CONTROLLER, allowed, 1, 4)).containsExactly("3/1", "3/4");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFrameOfUnknownOriginMayHaveEnteredAnywhereUnlessItIsArp(boolean direct) {
    Sandbox net = hubs(direct);
    net.adopt("mode enforce\nisolate from 1/1 to 3/1");
    Packet arp = Packets.parse("eth_type=0x806");

    assertThat(sendOwn(net, 3, Port.CONTROLLER, tcp(80), 1, 4)).containsExactly("3/4");
    assertThat(net.incidents).singleElement().asString().contains("no recent PACKET_IN");
    assertThat(sendOwn(net, 3, 3, tcp(80), 1)).isEmpty();
    assertThat(sendOwn(net, 3, 1, tcp(80), Port.IN_PORT)).containsExactly("3/1");
    assertThat(sendOwn(net, 3, Port.CONTROLLER, arp, 1)).containsExactly("3/1");
    net.carry("1/1", arp);
    assertThat(sendOwn(net, 3, Port.CONTROLLER, arp, 1)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPacketInABufferIsJudgedByTheHeadersThatCameWithIt(boolean direct) {
    Sandbox net = hubs(direct);
    net.adopt("mode enforce\nisolate from 1/1 to 1/4 for tcp,tp_dst=22");
    net.answer("hub", event -> List.of(PacketOut.of(event, Sandbox.actions(3, 4))));

    for (int port : List.of(22, 80)) {
      PacketIn event = new PacketIn(new Packet(tcp(port).bytes(), 1), port, 1500, true, 0, 0, 0);
      assertThat(net.buffer(1, event))
          .singleElement()
          .returns(port, PacketOut::bufferId)
          .returns(port == 22 ? Sandbox.actions(3) : Sandbox.actions(3, 4), PacketOut::actions);
    }
  }

  @Test
  void aFirstFragmentAndASecondTagHideNoPort() {
    Sandbox net = hubs(true);
    net.adopt(NO_SSH);
    byte[] fragment = tcp(22).bytes().clone();
    fragment[20] = 0x20;
    byte[] plain = tcp(22).bytes();
    byte[] tagged =
        new Writer()
            .bytes(Arrays.copyOf(plain, 12))
            .u32(0x88A80005)
            .u32(0x81000006)
            .bytes(Arrays.copyOfRange(plain, 12, plain.length))
            .toBytes();

    for (byte[] frame : List.of(fragment, tagged)) {
      assertThat(net.carry("1/1", new Packet(frame, 1))).contains("3/4").doesNotContain("3/1");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFloodInARingEndsAndItsCopiesMustPassTheirWaypoint(boolean direct) {
    String ring = ROW + " 3/2-1/3";
    assertThatThrownBy(() -> hubs(Version.OF_13, direct, 3, ring).carry("1/1", tcp(80)))
        .hasMessageContaining("round and round");

    Sandbox net = hubs(Version.OF_13, direct, 3, ring);
    net.adopt("mode enforce\nno loops\nwaypoint from 1/1 to 3/1 via 2 for tcp,tp_dst=22");
    Packet web = tcp(80);
    for (int again = 0; again < 2; again++) {
      assertThat(net.carry("1/1", web)).filteredOn("3/1"::equals).hasSize(2);
    }
    assertThat(net.carry("1/1", tcp(22))).filteredOn("3/1"::equals).hasSize(1);
  }

  @Test
  void aRuleIsRefusedForAsLongAsAPacketThatItWouldLeakMayBeOnItsWay() {
    Sandbox net = hubs(true);
    AtomicLong clock = new AtomicLong();
    net.replica.guardWith(
        net.model.adopt(Sandbox.invariants(NO_SSH), ProbedPorts.ALL, clock::get).orElseThrow());
    net.carry("1/1", tcp(22));

    assertThat(net.rule("hub", 3, 1, "in_port=3", 1)).isFalse();
    assertThat(net.rule("hub", 3, 1, "in_port=3,udp", 1)).isTrue();
    clock.set(PacketsInTransit.RETENTION.toNanos() + 1);
    assertThat(net.rule("hub", 3, 1, "in_port=3", 1)).isTrue();
    assertThat(net.carry("1/1", tcp(22))).doesNotContain("3/1");
  }

  @Test
  void aPortThatHasYetToBeProbedMayLeadAnywhereAndComeFromAnywhere() {
    Sandbox net = hubs(false);
    ProbedPorts allButOne =
        new ProbedPorts() {
          @Override
          public boolean includes(SwitchPort port) {
            return !port.equals(Sandbox.port("2/4"));
          }
        };
    net.replica.guardWith(
        net.model.adopt(Sandbox.invariants(NO_SSH), allButOne, () -> 0).orElseThrow());

    assertThat(net.carry("1/1", tcp(22))).contains("2/1").doesNotContain("2/4");
    assertThat(net.carry("2/4", tcp(22))).contains("3/4").doesNotContain("3/1");
    assertThat(net.carry("2/4", tcp(80))).contains("3/1");
  }

  @Test
  void whatTheCoreCannotReadIsRefusedInDirectMode() {
    Sandbox net = hubs(Version.OF_14, true, 3, ROW);
    net.adopt(NO_SSH);
    byte[] packetOut = PacketOut.of(tcp(22), Sandbox.actions(1)).encode(Version.OF_14, 0);
    byte[] bundled =
        Writer.message(Version.OF_14, Kind.BUNDLE_ADD_MESSAGE, 0).pad(8).bytes(packetOut).finish();
    byte[] resume = Experimenter.message(Version.OF_14, Experimenter.NICIRA, 28).finish();
    byte[] buffered = new PacketOut(7, 1, Sandbox.actions(2), new byte[0]).encode(Version.OF_14, 0);

    for (byte[] command : List.of(bundled, resume, buffered)) {
      net.incidents.clear();
      assertThat(net.send("hub", 3, command)).isPresent();
      assertThat(net.incidents).singleElement().asString().contains("checked against");
    }
  }

  @Test
  void nothingPassesWhileTheGuardsBundleIsAwayAndAllOnceEnforcementEnds() {
    Sandbox net = hubs(true);
    net.adopt(NO_SSH);
    net.replica.close();
    assertThat(net.carry("1/1", tcp(80))).isEmpty();
    assertThat(net.send("hub", 1, FlowMod.delete(Match.ALL))).isFalse();

    net.engine.forwarding().replicate().guardWith(null);
    assertThat(net.carry("1/1", tcp(22))).isEqualTo(ALL_BUT_FIRST);
  }

  /** Which packets may arrive is plain from where the test has put them in. */
  @Test
  void noMixOfRulesRewritesAndAnswersDeliversAnIsolatedPacket() {
    int delivered = 0;
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      Sandbox net = hubs(seed % 2 == 0);
      net.adopt(NO_SSH + "\nno loops");
      net.answer("hub", event -> List.of(PacketOut.of(event, Sandbox.actions(actions(random)))));
      for (int step = 0; step < 40; step++) {
        if (random.nextInt(6) == 0) {
          String match =
              List.of("tcp", "tcp,tp_dst=22", "tcp,tp_dst=80", "tcp,in_port=3")
                  .get(random.nextInt(4));
          net.rule("hub", 1 + random.nextInt(3), 1 + step, match, actions(random));
        }
        assertThat(net.carry("1/1", tcp(22))).as("seed %d", seed).doesNotContain("3/1");
        delivered += net.carry("1/1", tcp(80)).contains("3/1") ? 1 : 0;
      }
    }
    assertThat(delivered).isGreaterThan(200);
  }

  private static Object[] actions(Random random) {
    List<Object> actions = new ArrayList<>();
    if (random.nextInt(3) == 0) {
      actions.add(Edit.set(Field.TCP_DST, random.nextBoolean() ? 22 : 80));
    }
    actions.add(List.of(1, 2, 2, Port.FLOOD, Port.ALL).get(random.nextInt(5)));
    return actions.toArray();
  }
}
