package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.TestModule.outputs;
import static org.netengine.caos.TestModule.route;
import static org.netengine.caos.Testbed.parallel;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.netengine.caos.datapath.Limits;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Group;

/** Which composed rules the switch holds, and what a change costs. */
class CacheTest {
  private static final String PROACTIVE_FIREWALL = "<Module id='fw' proactive='true'/>";

  private Testbed bed =
      Testbed.of(
          Version.OF_13,
          Limits.of(1000, 0, 1000),
          sequence("fw", "fwd"),
          PROACTIVE_FIREWALL,
          "fwd");
  private TestModule fw = bed.attach("fw");
  private TestModule fwd = bed.attach("fwd");

  private List<String> flowModsOf(Runnable change) {
    bed.sw.commands.clear();
    change.run();
    return bed.sw.commands(Kind.FLOW_MOD).stream()
        .map(FlowMod::decode)
        .map(it -> it.command() + " " + it.match().value().get(Field.TCP_DST))
        .toList();
  }

  @Test
  void aRuleMatchesOnlyTheBitsThatWereConsulted() {
    fw.rule(toPort(22), 1);
    fwd.rule("eth_type=0x800,ipv4_dst=10.0.0.0/8", 1, Action.output(2));

    bed.sw.send(tcp(80));
    bed.sw.send(Packets.parse("in_port=3,eth_type=0x800,ip_proto=17,ipv4_dst=10.1.2.3,udp_dst=53"));

    assertThat(bed.sw.ruleTexts())
        .containsExactly(
            "eth_type=0x0800,ip_proto=6,ipv4_dst=10.0.0.0/8,tcp_dst=80 -> output:2",
            "eth_type=0x0800,ip_proto=17,ipv4_dst=10.0.0.0/8 -> output:2");
  }

  @Test
  void aChangeTouchesOnlyTheRulesThatItMakesWrong() {
    IntStream.rangeClosed(1, 200).forEach(port -> fwd.rule(toPort(port), 1, Action.output(2)));
    IntStream.rangeClosed(1, 200).forEach(port -> bed.sw.send(tcp(port)));

    assertThat(flowModsOf(() -> fw.rule(toPort(22), 1))).containsExactly("MODIFY_STRICT 22");
    assertThat(flowModsOf(() -> fw.rule(toPort(999), 1))).isEmpty();
    assertThat(flowModsOf(() -> fwd.rule(toPort(80), 1, Action.output(2)))).isEmpty();
    assertThat(flowModsOf(() -> fwd.tell(FlowMod.delete(Match.parse(toPort(80))))))
        .containsExactly("DELETE_STRICT 80");
    assertThat(
            flowModsOf(
                () -> bed.load(parallel("priority", "fw", "fwd"), PROACTIVE_FIREWALL, "fwd")))
        .isEmpty();
    assertThat(bed.sw.ruleTexts()).hasSize(199);
  }

  @Test
  void addingARuleAgainRenewsItsTimeoutAndLeavesTheSwitchAlone() {
    FlowMod rule = FlowMod.add(Match.ALL, 1, outputs(2)).withTimeouts(0, 2);
    fwd.tell(rule);
    bed.sw.send(tcp(80));
    bed.pass(1_500);

    assertThat(flowModsOf(() -> fwd.tell(rule))).isEmpty();
    bed.pass(1_900);
    assertThat(fwd.readRules()).hasSize(1);
    bed.pass(200);
    assertThat(fwd.readRules()).isEmpty();
  }

  @Test
  void theCapEvictsTheRuleUsedLongestAgo() {
    bed = new Testbed(Version.OF_13, Limits.of(2, 0, 100));
    bed.load(sequence("fw", "fwd"), "fw", "fwd");
    bed.sw.connect();
    fw = bed.attach("fw");
    fwd = bed.attach("fwd", route(2));
    List.of(1, 2, 1).forEach(port -> bed.sw.send(tcp(port)));
    fwd.readRules();

    assertThat(flowModsOf(() -> bed.sw.send(tcp(3)))).containsExactly("DELETE_STRICT 2", "ADD 3");
  }

  @Test
  void aRuleIdlesOutAfterTenSecondsAndComesBackWithTheNextPacket() {
    fwd.rule("any", 1, Action.output(2));
    bed.sw.send(tcp(80));

    bed.pass(9_900);
    assertThat(bed.sw.ruleTexts()).hasSize(1);
    bed.pass(200);
    assertThat(bed.engine.listings().composedRules(bed.sw.id)).isEmpty();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(2);
  }

  @Test
  void aFastFailoverGroupFollowsThePortAndAChangedGroupTheCache() {
    List<Group.Bucket> buckets =
        List.of(
            new Group.Bucket(0, 2, Group.ANY, outputs(2)),
            new Group.Bucket(0, 3, Group.ANY, outputs(3)));
    fwd.tell(
        new GroupMod(GroupMod.Command.ADD, 1, Group.Type.FAST_FAILOVER, buckets)
            .encode(Version.OF_13, 0));
    fwd.rule("any", 1, new Action.ToGroup(1));
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);

    bed.sw.device.setLink(2, false);
    bed.loop.drain();
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(3);

    fwd.tell(
        new GroupMod(
                GroupMod.Command.MODIFY,
                1,
                Group.Type.ALL,
                List.of(Group.Bucket.of(Action.output(4))))
            .encode(Version.OF_13, 0));
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(4);
  }

  @Test
  void whatLiesUnderAPoppedLabelIsDecidedInTheCoreForEveryPacket() {
    fw.rule("eth_type=0x8847", 1, new Edit.PopMpls(EtherType.IPV4));
    fwd.rule(toPort(80), 1, Action.output(2));
    fwd.rule(toPort(81), 1, Action.output(3));
    Rewrite label = Rewrite.NONE.then(new Edit.Push(EtherType.MPLS));

    assertThat(bed.sw.send(tcp(80).rewritten(label)))
        .singleElement()
        .matches(it -> it.port() == 2 && Arrays.equals(it.packet().bytes(), tcp(80).bytes()));
    assertThat(bed.sw.ports(tcp(81).rewritten(label))).containsExactly(3);
    assertThat(bed.sw.ruleTexts()).isEmpty();
  }

  @Test
  void noRuleMatchesPortZeroAsOpenVswitchGivesThatToEveryFragment() {
    fw.rule(toPort(22), 1);
    fwd.rule("any", 1, Action.output(2));

    assertThat(bed.sw.ports(tcp(0, 0))).containsExactly(2);
    assertThat(bed.sw.ruleTexts()).isEmpty();
  }

  @Test
  void aRuleThatTheSwitchRefusesIsForgotten() {
    fwd.rule("any", 1, Action.output(2));
    bed.sw.send(tcp(80));
    List<byte[]> rules = bed.sw.commands(Kind.FLOW_MOD);

    bed.sw.toController(ErrorCode.TABLE_FULL.answering(rules.get(rules.size() - 1)));
    bed.loop.drain();

    assertThat(bed.engine.listings().composedRules(bed.sw.id)).isEmpty();
    assertThat(bed.counts()).containsKey("switch_error");
  }
}
