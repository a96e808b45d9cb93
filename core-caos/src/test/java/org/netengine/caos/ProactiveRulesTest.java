package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.Testbed.parallel;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.caos.datapath.Limits;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;

/** Rules that are in the switch before any packet comes. */
class ProactiveRulesTest {
  private Testbed bed;
  private TestModule fw;
  private TestModule router;

  private void start(Version version, int limit) {
    bed =
        Testbed.of(
            version,
            Limits.of(1000, limit, 10_000),
            sequence("fw", "router"),
            "<Module id='fw' proactive='true'/>",
            "<Module id='router' proactive='true'/>");
    fw = bed.attach("fw");
    router = bed.attach("router");
    fw.rule(toPort(22), 1);
    router.rule(prefix(8), 8, Action.output(2));
  }

  @BeforeEach
  void start() {
    start(Version.OF_13, 1000);
  }

  private static String prefix(int length) {
    return "eth_type=0x800,ipv4_dst=10.0.0.2/" + length;
  }

  private List<FlowMod.Command> flowModsOf(Runnable change) {
    bed.sw.commands.clear();
    change.run();
    return bed.sw.commands(Kind.FLOW_MOD).stream().map(it -> FlowMod.decode(it).command()).toList();
  }

  @ParameterizedTest
  @EnumSource
  void theNetworkNeedsNoFirstPacketAndGoesOnWithoutTheEngine(Version version) {
    start(version, 1000);
    bed.sw.disconnect();
    bed.pass(60_000);

    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(2);
    assertThat(bed.sw.portsInSwitch(tcp(22))).isEmpty();
  }

  @Test
  void oneChangeCostsOneFlowMod() {
    IntStream.range(100, 300).forEach(port -> fw.rule(toPort(port), port));

    assertThat(flowModsOf(() -> router.rule(prefix(24), 24, Action.output(3))))
        .containsExactly(FlowMod.Command.ADD);
    assertThat(flowModsOf(() -> router.rule(prefix(24), 24, Action.output(4))))
        .containsExactly(FlowMod.Command.MODIFY_STRICT);
    assertThat(flowModsOf(() -> fw.tell(FlowMod.delete(Match.parse(toPort(22))))))
        .containsExactly(FlowMod.Command.DELETE_STRICT);
    assertThat(bed.sw.portsInSwitch(tcp(22))).containsExactly(4);
  }

  @Test
  void rulesThatAreSqueezedInAtOnePlaceStayInOrder() {
    // Each is above the last and below the firewall's drop, so the room between them runs out.
    for (int priority = 9; priority < 600; priority++) {
      router.rule(
          "eth_type=0x800,ipv4_src=0.0.0.0/0.0." + priority / 256 + "." + priority % 256 / 2 * 2,
          priority,
          Action.output(2 + priority % 3));

      assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(2 + priority % 3);
      assertThat(bed.sw.portsInSwitch(tcp(22))).isEmpty();
    }
  }

  @Test
  void duringAChangeEachPacketGetsItsOldResultOrItsNew() {
    router.rule(prefix(24), 24, Action.output(3));
    Set<String> results = new TreeSet<>();
    bed.sw.afterCommand =
        command -> {
          for (int port : List.of(22, 80)) {
            bed.sw.sent.clear();
            bed.sw.device.fromPort(1, tcp(port).bytes());
            results.add(port + ":" + bed.sw.sentPorts());
          }
        };

    fw.rule("eth_type=0x800,ipv4_src=10.0.0.1", 0, Edit.set(Field.IP_DSCP, 1));
    bed.load(
        parallel("priority", "fw", "router"),
        "<Module id='fw' proactive='true'/>",
        "<Module id='router' proactive='true'/>");

    assertThat(results).containsExactly("22:[]", "80:[3]");
  }

  @Test
  void theirPacketsCountForTheModulesRules() {
    IntStream.range(0, 3).forEach(unused -> bed.sw.send(tcp(80)));
    bed.sw.send(tcp(22));

    assertThat(router.readRules()).extracting(FlowStats::packets).containsExactly(3L);
    assertThat(fw.readRules()).extracting(FlowStats::packets).containsExactly(1L);
  }

  @Test
  void pastTheLimitTheCacheTakesOverUntilThereIsRoomAgain() {
    start(Version.OF_13, 10);
    IntStream.rangeClosed(9, 32)
        .forEach(length -> router.rule(prefix(length), length, Action.output(3)));

    assertThat(bed.sw.rules())
        .as("those that fit, the one for fragments, and the table-miss rule")
        .hasSize(9 + 2);
    assertThat(bed.counts()).containsEntry("proactive_limit", 1L);
    assertThat(bed.engine.listings().switches().get(0).limitsReached())
        .containsExactly("proactiveLimit");
    assertThat(bed.sw.portsInSwitch(tcp(22))).isEmpty();
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(3);
    Packet beyond = tcp(80).rewritten(Rewrite.NONE.then(Edit.set(Field.IPV4_DST, 0x0A000102)));
    assertThat(bed.sw.ports(beyond)).containsExactly(3);
    assertThat(bed.sw.portsInSwitch(beyond)).containsExactly(3);

    router.tell(FlowMod.delete(Match.parse(prefix(9))));
    bed.pass(31_000);
    assertThat(bed.sw.portsInSwitch(tcp(81))).containsExactly(2);
    assertThat(bed.engine.listings().switches().get(0).limitsReached()).isEmpty();
  }

  @Test
  void oneThatAStrangerDeletesComesBackAtOnce() {
    fw.rule(toPort(80), 1);
    byte[] drop = bed.sw.commands.get(bed.sw.commands.size() - 1);
    bed.sw
        .device
        .pipeline()
        .removeIf(rule -> rule.cookie() == FlowMod.cookieOf(drop), FlowRemoved.Reason.DELETE);
    bed.loop.drain();
    assertThat(bed.sw.portsInSwitch(tcp(80))).as("after a stranger deleted it").isEmpty();

    assertThat(bed.counts()).containsEntry("rules_repaired", 1L);
  }

  @Test
  void fragmentsAndDoubleTagsAreLeftToTheCore() {
    fw.rule("vlan_vid=0x1005", 0, new Edit.PopVlan());
    Rewrite tag =
        Rewrite.NONE.then(new Edit.Push(EtherType.VLAN)).then(Edit.set(Field.VLAN_VID, 5));

    assertThat(bed.sw.portsInSwitch(tcp(80).rewritten(tag))).containsExactly(2);
    assertThat(bed.sw.ports(tcp(80).rewritten(tag).rewritten(tag))).containsExactly(2);
    assertThat(bed.sw.ports(tcp(0, 0))).containsExactly(2);
    assertThat(bed.sw.packetIns).isEqualTo(2);
  }

  @Test
  void theyAreBackOnceAModuleOrTheSwitchHasReconnected() {
    fw.disconnect();
    bed.attach("fw");
    assertThat(bed.sw.portsInSwitch(tcp(80))).containsExactly(2);

    bed.sw.disconnect();
    bed.sw.connect();
    assertThat(bed.sw.portsInSwitch(tcp(81))).containsExactly(2);
  }

  @Test
  void aNewSpecificationLeavesAloneTheRulesThatItDoesNotChange() {
    IntStream.range(100, 120).forEach(port -> fw.rule(toPort(port), port));
    String unlessArp =
        "<Branch><BranchCondition ethType='arp'/><If>"
            + sequence("router")
            + "</If><Else>"
            + sequence("fw", "router")
            + "</Else></Branch>";

    assertThat(
            flowModsOf(
                () ->
                    bed.load(
                        unlessArp,
                        "<Module id='fw' proactive='true'/>",
                        "<Module id='router' proactive='true'/>")))
        .containsExactly(FlowMod.Command.ADD);
  }

  @Test
  void aFirewallThatTakesLongOverItsRulesLetsNothingThroughMeanwhile() {
    fw.disconnect();
    TestModule slow = new TestModule(bed, "fw", Version.OF_13, TestModule.SILENT);
    slow.fences = false;
    slow.connect();
    bed.sw.send(tcp(110));

    for (int port = 100; port <= 110; port++) {
      bed.pass(1_000);
      slow.rule(toPort(port), 1);
    }
    bed.pass(6_000);

    assertThat(bed.sw.sent).isEmpty();
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
  }
}
