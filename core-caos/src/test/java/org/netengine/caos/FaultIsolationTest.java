package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.TestModule.forward;
import static org.netengine.caos.TestModule.outputs;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.vswitch.Meter;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;

/** A module or a switch that misbehaves lets nothing through, and harms nothing else. */
class FaultIsolationTest {
  private static final TestModule.Script THROWS_ON_SSH =
      (module, event) -> module.threw = event.packet().get(Field.TCP_DST) == 22;

  private Testbed bed;

  private TestModule guard(String declaration, TestModule.Script script) {
    bed = Testbed.of(sequence("guard", "hub"), declaration, "hub");
    bed.attach("hub").rule("any", 1, Action.output(2));
    return bed.attach("guard", script);
  }

  @Test
  void thePacketOnWhichAHandlerThrowsIsDroppedEachTime() {
    TestModule guard = guard("guard", THROWS_ON_SSH);

    assertThat(bed.sw.ports(tcp(22))).isEmpty();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    guard.script =
        (module, event) -> {
          forward(3).handle(module, event);
          module.threw = true;
        };
    assertThat(bed.sw.ports(tcp(22))).as("with half an answer").isEmpty();
    guard.script = TestModule.SILENT;
    assertThat(bed.sw.ports(tcp(22))).containsExactly(2);
    assertThat(bed.counts()).containsEntry("handler_failed", 2L);
  }

  @Test
  void anAnswerThatIsRefusedIsNotTakenForSilence() {
    List<Action> missingGroup = List.of(new Action.ToGroup(1));
    TestModule guard =
        guard("guard", (module, event) -> module.send(PacketOut.of(event, missingGroup)));
    assertThat(bed.sw.ports(tcp(22))).isEmpty();

    guard.script = (module, event) -> module.send(FlowMod.add(Match.ALL, 1, missingGroup));
    assertThat(bed.sw.ports(tcp(22))).isEmpty();
    assertThat(guard.received(Kind.ERROR)).hasSize(2);
  }

  @Test
  void tablesWhoseProductIsFarPastTheLimitTakeBoundedWork() {
    bed =
        Testbed.of(
            sequence("other"),
            "<Module id='acl' proactive='true'/>",
            "<Module id='l2' proactive='true'/>",
            "other");
    TestModule acl = bed.attach("acl");
    TestModule l2 = bed.attach("l2");
    for (int i = 0; i < 10_000; i++) {
      acl.rule(
          toPort(i + 1), 5, i == 21 ? new Action[0] : new Action[] {Edit.set(Field.IP_DSCP, 10)});
      l2.tell(
          FlowMod.add(
              Match.builder().exact(Field.ETH_DST, 0x020000000000L + i).build(), 5, outputs(2)));
    }
    bed.sw.commands.clear();
    bed.load(
        Testbed.parallel("priority", "acl", "l2"),
        "<Module id='acl' proactive='true'/>",
        "<Module id='l2' proactive='true'/>");

    assertThat(bed.sw.commands.size()).isLessThan(Limits.DEFAULT.proactiveRules() + 100);
    assertThat(bed.counts()).containsEntry("proactive_limit", 1L);
    assertThat(bed.sw.ports(tcp(22))).isEmpty();
    assertThat(bed.sw.ports(tcp(9000))).containsExactly(2);
  }

  @Test
  void recoveryByIgnoringMakesThatAnAbstention() {
    TestModule guard =
        guard("<Module id='guard'><recovery type='ignore'/></Module>", THROWS_ON_SSH);

    assertThat(bed.sw.ports(tcp(22))).containsExactly(2);
    assertThat(bed.sw.ports(tcp(22))).containsExactly(2);
    assertThat(guard.seen).hasSize(2);
  }

  @Test
  void aProactiveGuardThatThrowsBeforeItsRulesAreInLetsNoMissThrough() {
    bed = Testbed.of(sequence("guard", "hub"), "<Module id='guard' proactive='true'/>", "hub");
    bed.attach("hub").rule("any", 1, Action.output(2));
    TestModule guard = new TestModule(bed, "guard", Version.OF_13, TestModule.SILENT);
    guard.onFeatures = module -> module.threw = true;
    guard.connect();
    assertThat(bed.sw.ports(tcp(22))).isEmpty();

    guard.disconnect();
    bed.attach("guard");
    assertThat(bed.sw.ports(tcp(22))).containsExactly(2);
  }

  @Test
  void aModuleThatIsBehindHoldsBackOnlyTheFlowsThatWaitForIt() {
    TestModule monitor =
        guard("<Module id='guard'><CallCondition tcpDst='22'/></Module>", TestModule.SILENT);
    bed.attach("hub", forward(2)).tell(FlowMod.delete(Match.ALL));
    monitor.freeze();
    bed.sw.send(tcp(22));
    assertThat(bed.sw.ports(tcp(80))).as("while order still holds").isEmpty();

    bed.pass(600);
    assertThat(bed.sw.sentPorts()).containsExactly(2);
    bed.sw.send(tcp(4001, 22));
    assertThat(bed.sw.ports(tcp(81))).containsExactly(2);

    bed.sw.send(tcp(22).rewritten(Rewrite.NONE.then(Edit.set(Field.IP_ECN, 1))));
    monitor.thaw();
    assertThat(bed.sw.sent)
        .extracting(it -> it.packet().get(Field.TCP_SRC) + "/" + it.packet().get(Field.IP_ECN))
        .containsExactly("4000/0", "4001/0", "4000/1");
  }

  @Test
  void aStalledModulesPacketsLeaveRoomForTheOthers() {
    TestModule monitor =
        guard("<Module id='guard'><CallCondition tcpDst='22'/></Module>", TestModule.SILENT);
    bed.attach("hub", forward(2)).tell(FlowMod.delete(Match.ALL));
    monitor.freeze();
    Packet ssh = tcp(22);
    bed.sw.send(ssh);
    bed.pass(600);
    IntStream.range(0, 10_000).forEach(i -> bed.sw.send(tcp(i + 1, 22)));

    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.counts()).containsKey("packet_shed");
  }

  @Test
  void aBarrierIsAnsweredHoweverLongTheSwitchTakes() {
    TestModule guard = guard("guard", TestModule.SILENT);
    List<byte[]> held = new ArrayList<>();
    bed.sw.relayed = message -> !held.add(message);
    guard.tell(Header.message(Version.OF_13, Kind.BARRIER_REQUEST, 1));
    bed.pass(60_000);
    bed.sw.relayed = message -> true;
    held.forEach(bed.sw::toController);
    bed.loop.drain();
    assertThat(guard.received(Kind.BARRIER_REPLY)).extracting(Header::xid).containsExactly(1);

    bed.sw.relayed = message -> false;
    guard.tell(Header.message(Version.OF_13, Kind.BARRIER_REQUEST, 2));
    bed.pass(121_000);
    assertThat(guard.received(Kind.ERROR)).extracting(Header::xid).containsExactly(2);
  }

  @ParameterizedTest
  @EnumSource(names = {"OF_10", "OF_13"})
  void noBusyRuleIdlesOutBehindAShimThatRelaysOnlyAReplysFirstPart(Version version) {
    bed =
        Testbed.of(
            version,
            sequence("a", "b"),
            "<Module id='a' proactive='true'/>",
            "<Module id='b' proactive='true'/>");
    bed.attach("a");
    TestModule module = bed.attach("b");
    Set<Integer> begun = new HashSet<>();
    bed.sw.relayed =
        message -> Kind.of(message) != Kind.MULTIPART_REPLY || begun.add(Header.xid(message));
    IntStream.range(0, 1000).forEach(i -> module.rule(toPort(1000 + i), 9, Action.output(3)));
    for (int port : List.of(80, 81)) {
      module.tell(
          FlowMod.add(Match.parse(toPort(port)), 1, outputs(2))
              .withTimeouts(4, 0)
              .withFlags(FlowMod.SEND_FLOW_REMOVED));
    }
    for (int second = 0; second < 25; second++) {
      assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
      bed.pass(1000);
    }

    // OpenFlow 1.0 cannot ask for a part of the rules by their cookies.
    assertThat(module.received(Kind.FLOW_REMOVED)).hasSize(version == Version.OF_10 ? 0 : 1);
    assertThat(bed.counts().containsKey("counters_not_read")).isEqualTo(version == Version.OF_10);
  }

  @Test
  void packetsThatPassTwoMetersAreMeasuredByBoth() {
    bed = Testbed.of(sequence("a", "b"), "a", "b");
    TestModule first = bed.attach("a");
    TestModule second = bed.attach("b");
    for (TestModule module : List.of(first, second)) {
      module.tell(CommandsOnOpenVSwitchTest.meter(Meter.ADD, 1, 1));
      module.tell(CommandsOnOpenVSwitchTest.metered(1, 2));
    }

    assertThat(IntStream.range(0, 10).map(i -> bed.sw.ports(tcp(80)).size()).sum()).isEqualTo(3);
    bed.pass(2000);
    assertThat(IntStream.range(0, 10).map(i -> bed.sw.ports(tcp(80)).size()).sum()).isEqualTo(2);
  }
}
