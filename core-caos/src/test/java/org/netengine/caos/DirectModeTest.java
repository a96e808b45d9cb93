package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.TestModule.forward;
import static org.netengine.caos.TestModule.outputs;
import static org.netengine.caos.TestModule.route;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.Version;
import org.projectfloodlight.openflow.protocol.OFFactory;

/** A module with a switch to itself, and the changes to and from that. */
class DirectModeTest {
  private static final FlowMod TABLE_MISS = FlowMod.add(Match.ALL, 0, outputs(Port.CONTROLLER));

  private Testbed bed = Testbed.of(sequence("fwd"), "fwd");

  private TestModule attach(String name, TestModule.Script script) {
    TestModule module = bed.attach(name, script);
    module.tell(TABLE_MISS);
    return module;
  }

  @Test
  void commandsReachTheSwitchUnchangedButForTheXid() {
    TestModule fwd = bed.attach("fwd");
    OFFactory of = Loxi.factory(Version.OF_13);
    byte[] exotic =
        Loxi.encode(
            of.buildFlowAdd().setXid(5).setActions(List.of(of.actions().niciraDecTtl())).build());
    bed.sw.commands.clear();

    fwd.tell(exotic);

    assertThat(bed.sw.commands).extracting(it -> Header.withXid(it, 5)).containsExactly(exotic);
    assertThat(fwd.received(Kind.ERROR))
        .as("the switch's own refusal")
        .extracting(Header::xid)
        .containsExactly(5);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<Module id='fwd' proactive='true'/>",
        "<Module id='fwd' emptyResultAction='drop'/>",
        "<Module id='fwd'><CallCondition tcpDst='80'/></Module>"
      })
  void whatConditionsOrAltersAVerdictMakesTheSwitchComposed(String module) {
    assertThat(bed.isDirect()).isTrue();
    assertThat(Testbed.of(sequence("fwd"), module).isDirect()).isFalse();
  }

  @Test
  void theModeIsChosenForEachSwitch() {
    bed =
        Testbed.of(
            sequence("a", "b"),
            "a",
            "<Module id='b'><CallCondition events='packetIn' datapaths='2'/></Module>");
    new TestSwitch(bed, 2, Version.OF_13).connect();

    assertThat(bed.engine.listings().switches())
        .extracting(SwitchStatus::direct)
        .containsExactly(true, false);
  }

  @ParameterizedTest
  @EnumSource
  void aFirewallThatJoinsHoldsFromTheFirstCommandOn(Version version) {
    bed = Testbed.of(version, sequence("fwd"), "fwd");
    attach("fwd", route(2));
    bed.attach("fw").rule(toPort(22), 1);
    assertThat(bed.sw.ports(tcp(22))).containsExactly(2);
    bed.sw.device.fromController(
        FlowMod.add(Match.parse("in_port=1"), 500, outputs(4)).encode(version, 0));

    List<Integer> left = injectAfterEachCommand(() -> bed.load(sequence("fw", "fwd"), "fw", "fwd"));

    assertThat(left).isNotEmpty().containsOnly(80);
    assertThat(bed.isDirect()).isFalse();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(2);
  }

  @ParameterizedTest
  @EnumSource
  void aModuleThatIsLeftAloneGetsItsOwnRulesIntoTheSwitchWithNoGap(Version version) {
    bed = Testbed.of(version, sequence("monitor", "fwd"), "monitor", "fwd");
    bed.attach("monitor");
    TestModule fwd = bed.attach("fwd");
    fwd.rule("in_port=1", 1, Action.output(2));
    fwd.rule(toPort(22), 9);
    bed.sw.send(tcp(80));

    List<Integer> left = injectAfterEachCommand(() -> bed.load(sequence("fwd"), "fwd"));

    assertThat(left).isNotEmpty().containsOnly(80);
    assertThat(bed.sw.ruleTexts())
        .containsExactly("eth_type=0x0800,ip_proto=6,tcp_dst=22 -> drop", "in_port=1 -> output:2");
  }

  /** Returns the TCP ports of what left, having checked that each allowed packet left once. */
  private List<Integer> injectAfterEachCommand(Runnable change) {
    int[] injected = {0};
    bed.sw.sent.clear();
    bed.sw.afterCommand =
        command -> {
          if (Kind.of(command) == Kind.FLOW_MOD && injected[0] < 50) {
            injected[0]++;
            List.of(22, 80).forEach(port -> bed.sw.device.fromPort(1, tcp(port).bytes()));
          }
        };
    change.run();
    bed.sw.afterCommand = command -> {};
    assertThat(bed.sw.sent).hasSize(injected[0]);
    return bed.sw.sent.stream().map(it -> (int) it.packet().get(Field.TCP_DST)).toList();
  }

  @Test
  void aSwitchThatReconnectsIsReconciledWithTheModulesTables() {
    TestModule fwd = attach("fwd", TestModule.SILENT);
    fwd.rule(toPort(1), 1, Action.output(2));
    fwd.rule(toPort(2), 1, Action.output(2));
    bed.sw.send(tcp(1));
    bed.sw.disconnect();
    bed.sw.device.fromController(FlowMod.delete(Match.parse(toPort(2))).encode(Version.OF_13, 0));
    bed.sw.device.fromController(
        FlowMod.add(Match.parse(toPort(3)), 1, outputs(4)).encode(Version.OF_13, 0));

    bed.sw.connect();

    assertThat(fwd.switchesDown).containsExactly(bed.sw.id);
    assertThat(fwd.received(Kind.FEATURES_REPLY)).hasSize(2);
    assertThat(bed.sw.rules())
        .extracting(rule -> rule.match().value().get(Field.TCP_DST) + ":" + rule.packets())
        .containsExactly("1:1", "2:0", "0:0");
  }

  @Test
  void aRuleThatIdlesOutInTheSwitchIsReportedOnceAndForgotten() {
    TestModule fwd = attach("fwd", TestModule.SILENT);
    fwd.tell(
        FlowMod.add(Match.parse(toPort(1)), 1, outputs(2))
            .withTimeouts(2, 0)
            .withFlags(FlowMod.SEND_FLOW_REMOVED));
    fwd.tell(FlowMod.add(Match.parse(toPort(2)), 1, outputs(2)).withTimeouts(2, 0));
    fwd.tell(FlowMod.add(Match.parse(toPort(3)), 1, outputs(2)).withTimeouts(2, 0));
    for (int i = 0; i < 8; i++) {
      bed.sw.send(tcp(3));
      bed.pass(1_000);
    }

    assertThat(fwd.received(Kind.FLOW_REMOVED)).hasSize(1);
    assertThat(bed.engine.listings().moduleRules(bed.sw.id))
        .extracting(rule -> rule.match().value().get(Field.TCP_DST))
        .containsExactly(3L, 0L);
  }

  @Test
  void aNewOwnerIsAskedAboutMissesWhateverTheOldOneLeft() {
    bed.attach("fwd").rule("any", 0, Action.output(4));
    bed.attach("next", forward(3));

    bed.load(sequence("next"), "next");

    assertThat(bed.sw.ports(tcp(80))).containsExactly(3);
  }

  @Test
  void modifyingEveryRuleLeavesTheCoresTableMissRuleAsItWas() {
    Testbed bed = Testbed.of(Testbed.sequence("a", "b"), "a", "b");
    TestModule owner = bed.attach("a");
    bed.attach("b");
    bed.load(Testbed.sequence("a"), "a");
    owner.rule(Testbed.toPort(80), 5, Action.output(2));

    owner.tell(
        FlowMod.of(
            FlowMod.Command.MODIFY, Match.ALL, 0, Instructions.applying(TestModule.outputs(3))));

    assertThat(bed.isDirect()).isTrue();
    assertThat(bed.sw.ports(Testbed.tcp(80))).containsExactly(3);
    assertThat(bed.sw.ports(Testbed.tcp(22))).isEmpty();
    assertThat(owner.seen).hasSize(1);
  }
}
