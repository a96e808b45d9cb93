package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.TestModule.forward;
import static org.netengine.caos.TestModule.outputs;
import static org.netengine.caos.TestModule.route;
import static org.netengine.caos.Testbed.parallel;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

/** What a module's answer means, and when it is asked. */
class VerdictTest {
  private static final Packet OWN = Packets.parse("in_port=4294967293,eth_type=0x806,arp_op=2");

  private static final TestModule.Script BLOCK_SSH =
      (module, event) -> {
        if (event.packet().get(Field.TCP_DST) == 22) {
          module.send(FlowMod.add(Match.parse(toPort(22)), 5, List.of()));
        }
      };

  private static final TestModule.Script REPLY =
      (module, event) -> module.send(PacketOut.of(OWN, outputs(1)));

  @ParameterizedTest
  @EnumSource
  void aBroadRuleHidesNoFlowFromASilentFirewall(Version version) {
    Testbed bed = Testbed.of(version, parallel("priority", "fw", "fwd"), "fw", "fwd");
    bed.attach("fw", BLOCK_SSH);
    bed.attach("fwd", route(2));

    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(2);
    assertThat(bed.sw.ports(tcp(22))).isEmpty();
    assertThat(bed.sw.portsInSwitch(tcp(5000, 22))).isEmpty();
    assertThat(bed.engine.listings().composedRules(bed.sw.id))
        .filteredOn(rule -> rule.actions().equals("drop"))
        .singleElement()
        .satisfies(rule -> assertThat(rule.decidedBy()).containsExactly("fw"));
  }

  @Test
  void theRuleReachesTheSwitchBeforeTheOnePacketOut() {
    Testbed bed = Testbed.of(parallel("ignore", "a", "b"), "a", "b");
    bed.attach("a", route(2));
    bed.attach("b", route(3));
    bed.sw.commands.clear();

    assertThat(bed.sw.ports(tcp(80))).containsExactly(2, 3);
    assertThat(bed.sw.commands)
        .extracting(Kind::of)
        .containsExactly(Kind.FLOW_MOD, Kind.PACKET_OUT);
  }

  @Test
  void aModuleThatInstallsNoRuleKeepsSeeingEveryPacket() {
    Testbed bed = Testbed.of(parallel("priority", "a", "b"), "a", "b");
    bed.attach("a", route(2));
    TestModule b = bed.attach("b", forward(3));

    IntStream.range(0, 3).forEach(unused -> assertThat(bed.sw.ports(tcp(80))).containsExactly(2));
    assertThat(b.seen).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({"abstain,2,1", "drop,2,0", "ignore,1,1"})
  void silenceMeansWhatEmptyResultActionSays(String action, int asked, int copies) {
    Testbed bed =
        Testbed.of(
            sequence("quiet", "fwd"),
            "<Module id='quiet' emptyResultAction='" + action + "'/>",
            "fwd");
    TestModule quiet = bed.attach("quiet");
    bed.attach("fwd", route(2));

    for (int port : List.of(80, 80, 81, 81)) {
      assertThat(bed.sw.ports(tcp(port))).hasSize(copies);
    }
    assertThat(quiet.seen).hasSize(asked);
  }

  @Test
  void aRuleThatAlsoOutputsToTheControllerKeepsItsPortsAndIsAskedEveryTime() {
    Testbed bed = Testbed.of(parallel("priority", "tap", "other"), "tap", "other");
    TestModule tap = bed.attach("tap");
    bed.attach("other");
    tap.tell(FlowMod.add(Match.parse(toPort(80)), 1, outputs(2, Port.CONTROLLER)).withCookie(7));

    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    tap.script = forward(3);
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2, 3);
    assertThat(tap.seen).hasSize(2).allMatch(event -> !event.miss() && event.cookie() == 7);
  }

  @Test
  void aTableMissRuleCountsAsAMiss() {
    Testbed bed = Testbed.of(sequence("fw", "fwd"), "fw", "fwd");
    bed.attach("fw").rule("any", 0, Action.output(Port.CONTROLLER));
    bed.attach("fwd", route(2));

    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(2);
  }

  @Test
  void aProactiveModuleIsNeverAskedOnAMissButPacketsWaitForItsFirstRules() {
    Testbed bed = Testbed.of(sequence("fw", "fwd"), "<Module id='fw' proactive='true'/>", "fwd");
    bed.attach("fwd", route(2));
    TestModule fw = new TestModule(bed, "fw", Version.OF_13, TestModule.SILENT);
    fw.onFeatures = module -> module.send(FlowMod.add(Match.parse(toPort(22)), 1, List.of()));
    fw.freeze();
    fw.connect();

    assertThat(bed.sw.ports(tcp(22))).isEmpty();
    assertThat(bed.sw.ports(tcp(80))).isEmpty();
    fw.thaw();

    assertThat(bed.sw.sent).singleElement().matches(it -> it.packet().get(Field.TCP_DST) == 80);
    assertThat(bed.sw.portsInSwitch(tcp(5000, 80))).containsExactly(2);
    assertThat(fw.seen).isEmpty();
  }

  @Test
  void aModulesOwnPacketIsSentUnlessAnotherModulesDropWon() {
    Testbed bed = Testbed.of(parallel("priority", "fw", "responder"), "fw", "responder");
    bed.attach("fw", BLOCK_SSH);
    bed.attach("responder", REPLY);

    assertThat(bed.sw.ports(tcp(80))).containsExactly(1);
    assertThat(bed.sw.ports(tcp(80))).as("the same request again").containsExactly(1);
    assertThat(bed.sw.ports(tcp(22))).isEmpty();
  }

  @Test
  void aFirewallMayAnswerThePacketThatItDrops() {
    Testbed bed = Testbed.of(parallel("priority", "fw", "fwd"), "fw", "fwd");
    bed.attach("fwd", route(2));
    bed.attach(
        "fw",
        (module, event) -> {
          forward().handle(module, event);
          REPLY.handle(module, event);
        });

    assertThat(bed.sw.ports(tcp(22))).containsExactly(1);
  }

  @Test
  void anAnswerAfterTheFenceCannotPassTheFirewall() {
    Testbed bed = Testbed.of(parallel("priority", "fw", "slow"), "fw", "slow");
    bed.attach("fw", BLOCK_SSH);
    TestModule slow = bed.attach("slow");
    bed.sw.send(tcp(22));
    bed.sw.send(tcp(80));

    slow.seen.forEach(event -> slow.tell(PacketOut.of(event, outputs(2)).encode(Version.OF_13, 0)));

    assertThat(bed.sw.sent).singleElement().matches(it -> it.packet().get(Field.TCP_DST) == 80);
  }

  @Test
  void aPacketOutToTheTableRunsThroughTheModulesOwnRules() {
    Testbed bed = Testbed.of(sequence("fw", "fwd"), "fw", "fwd");
    bed.attach("fw");
    bed.attach(
        "fwd",
        (module, event) -> {
          module.send(FlowMod.add(Match.ALL, 1, outputs(3)));
          module.send(PacketOut.of(event, outputs(Port.TABLE)));
        });

    assertThat(bed.sw.ports(tcp(80))).containsExactly(3);
  }

  @Test
  void aPacketOutThatClaimsAnotherIngressCanSendThePacketBack() {
    Testbed bed = Testbed.of(sequence("fw", "echo"), "fw", "echo");
    bed.attach("fw");
    bed.attach(
        "echo",
        (module, event) ->
            module.send(new PacketOut(-1, Port.CONTROLLER, outputs(1), event.packet().bytes())));

    assertThat(bed.sw.ports(tcp(80))).containsExactly(1);
  }

  @Test
  void aBufferedPacketIsAnsweredByItsBufferIdAndItsBufferIsFreed() {
    Testbed bed = Testbed.of(sequence("fw", "fwd"), "fw", "fwd");
    bed.attach("fw", BLOCK_SSH);
    bed.attach("fwd", forward(2));

    bed.sw.toController(new PacketIn(tcp(80), 41, 1500, true, 0, 0, 0).encode(Version.OF_13, 0));
    bed.sw.toController(new PacketIn(tcp(22), 42, 1500, true, 0, 0, 0).encode(Version.OF_13, 0));
    bed.loop.drain();

    assertThat(
            bed.sw.commands(Kind.PACKET_OUT).stream()
                .map(PacketOut::decode)
                .map(it -> it.bufferId() + " " + Action.describe(it.actions())))
        .containsExactly("41 output:2", "42 drop");
  }

  @Test
  void discoveryProbesReachASilentModuleEveryTime() {
    Testbed bed = Testbed.of(parallel("priority", "a", "b"), "a", "b");
    TestModule a = bed.attach("a");
    bed.attach("b");

    IntStream.range(0, 2)
        .forEach(unused -> bed.sw.send(Packets.parse("in_port=1,eth_type=0x88cc")));
    assertThat(a.seen).hasSize(2);
  }

  @Test
  void resultsLeaveInTheOrderOfTheirEvents() {
    Testbed bed =
        Testbed.of(
            "<Branch><BranchCondition tcpDst='80'/><If>"
                + sequence("slow")
                + "</If><Else>"
                + sequence("quick")
                + "</Else></Branch>",
            "slow",
            "quick");
    TestModule slow = bed.attach("slow", forward(2));
    bed.attach("quick", forward(3));
    slow.freeze();

    assertThat(bed.sw.ports(tcp(80))).isEmpty();
    assertThat(bed.sw.ports(tcp(81))).isEmpty();
    slow.thaw();

    assertThat(bed.sw.sentPorts()).containsExactly(2, 3);
  }

  @Test
  void aModuleWithoutFencesGetsOneEventAtATimeAndQuietEndsIt() {
    Testbed bed =
        Testbed.of(sequence("fw", "old"), "fw", "<Module id='old' noFenceSupport='true'/>");
    bed.attach("fw");
    TestModule old =
        bed.attach(
            "old",
            (module, event) -> {
              module.nxid = 0;
              forward(2).handle(module, event);
            });

    bed.sw.send(tcp(80));
    bed.sw.send(tcp(81));
    bed.pass(19);
    assertThat(old.seen).hasSize(1);
    assertThat(bed.sw.sent).isEmpty();

    bed.pass(1);
    assertThat(old.seen).hasSize(2);
    assertThat(bed.sw.sentPorts()).containsExactly(2);
  }

  @Test
  void theFirstPacketOfAFlowCountsAsFlowModJustAsTheLaterOnesDo() {
    Testbed bed =
        Testbed.of(
            sequence("fwd")
                + "<Branch><BranchCondition events='flowMod'/><If>"
                + sequence("audit")
                + "</If></Branch>",
            "fwd",
            "audit");
    TestModule fwd = bed.attach("fwd", forward(2));
    bed.attach("audit", forward(4));

    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    fwd.script = route(2);
    assertThat(bed.sw.ports(tcp(80))).containsExactly(4);
    assertThat(bed.sw.ports(tcp(80))).containsExactly(4);
  }

  @Test
  void aPacketThatCannotBeShownToAModuleIsDroppedAndHoldsUpNoOther() {
    Testbed bed = Testbed.of(sequence("fw", "old"), "fw", "old");
    bed.attach("fw");
    new TestModule(bed, "old", Version.OF_10, forward(2)).connect();

    assertThat(bed.sw.ports(new Packet(tcp(80).bytes(), 0x10000)))
        .as("from a port that OpenFlow 1.0 lacks")
        .isEmpty();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.counts()).containsOnlyKeys("packet_not_sent");
  }

  @Test
  void aStrayFenceIsCountedAndDisturbsNothing() {
    Testbed bed = Testbed.of(sequence("fwd"), "fwd");
    bed.attach("fwd", forward(2)).fence();
    bed.loop.drain();

    assertThat(bed.counts()).containsOnlyKeys("stray_fence");
  }

  @Test
  void aModuleThatAnswersLateKeepsSeeingItsPackets() {
    Testbed bed = Testbed.of(parallel("priority", "fw", "slow"), "fw", "slow");
    bed.attach("fw");
    TestModule slow = bed.attach("slow");

    for (int i = 0; i < 3; i++) {
      bed.sw.send(tcp(80));
      slow.tell(PacketOut.of(slow.seen.get(i), outputs(2)).encode(Version.OF_13, 0));
      assertThat(bed.sw.sentPorts()).containsExactly(2);
    }
  }

  @Test
  void aDroppedPacketThatAModuleKeptCannotLeaveWithALaterEvent() {
    Testbed bed = Testbed.of(parallel("priority", "fw", "keeper"), "fw", "keeper");
    bed.attach("fw", BLOCK_SSH);
    TestModule keeper = bed.attach("keeper");
    bed.sw.send(tcp(22));
    keeper.script = (module, event) -> module.seen.forEach(kept -> forward(2).handle(module, kept));

    assertThat(bed.sw.send(tcp(80)))
        .singleElement()
        .matches(it -> it.packet().get(Field.TCP_DST) == 80);
  }

  @Test
  void aRuleKeepsItsPortsAlsoIfTheHandlerReplacesIt() {
    Testbed bed = Testbed.of(parallel("priority", "tap", "other"), "tap", "other");
    bed.attach("other");
    bed.attach("tap", BLOCK_SSH).tell(FlowMod.add(Match.ALL, 1, outputs(2, Port.CONTROLLER)));

    assertThat(bed.sw.ports(tcp(22))).containsExactly(2);
    assertThat(bed.sw.ports(tcp(22))).isEmpty();
  }
}
