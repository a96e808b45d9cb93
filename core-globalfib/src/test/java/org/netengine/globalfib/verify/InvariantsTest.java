package org.netengine.globalfib.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.Violation;
import org.netengine.caos.datapath.Limits;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.Group;
import org.netengine.globalfib.flows.Sandbox;
import org.netengine.globalfib.flows.Simulation;
import org.netengine.netip.DatapathId;

class InvariantsTest {
  private static final String RING = "1/2-2/3 2/2-3/3 3/2-1/3";

  private final Sandbox net = new Sandbox(3, RING).compose("", "router proactive='true'");

  private Finding finding() {
    return net.findings().get(0);
  }

  private Flow culprit() {
    assertThat(finding().passes()).isFalse();
    return finding().violations().get(0).flow();
  }

  private boolean route(long datapath, int port) {
    return net.rule("router", datapath, 1, "ip,nw_dst=10.0.0.2", port);
  }

  @Test
  void aLoopIsReportedOnceByDefaultAndForgottenWhenItIsOpened() {
    route(1, 2);
    route(2, 2);
    assertThat(finding().passes()).isTrue();

    route(3, 2);
    assertThat(finding().violations()).hasSize(1);
    assertThat(culprit().owners()).containsExactly("router");
    assertThat(new Simulation(net, culprit().in(), culprit().sample()).loops).isTrue();
    assertThat(net.incidents).singleElement().asString().contains("invariant_broken", "no loops");

    route(2, 1);
    assertThat(finding().passes()).isTrue();
  }

  @Test
  void aLoopThatNoEdgePortFeedsIsFoundToo() {
    for (int id = 1; id <= 3; id++) {
      net.rule("router", id, 1, "in_port=3", 2);
    }

    assertThat(culprit().fate()).isEqualTo(Fate.LOOPING);
  }

  @Test
  void aLoopThatStacksTagsIsALoopAndPassingTwiceWithAnotherTagIsNone() {
    net.rule("router", 2, 1, "", 2);
    net.rule("router", 3, 1, "", 2);
    net.rule("router", 1, 2, "dl_vlan=5", 1);
    net.rule("router", 1, 1, "", new Edit.Push(EtherType.VLAN), Edit.set(Field.VLAN_VID, 5), 2);
    assertThat(finding().passes()).isTrue();

    net.send("router", 1, FlowMod.delete(FlowSyntax.match("dl_vlan=5")));
    assertThat(culprit().fate()).isEqualTo(Fate.LOOPING);
  }

  @ParameterizedTest
  @CsvSource({"OF_13, '', 5, 4", "OF_10, '', 3, 2", "OF_13, ' proactive=\"true\"', 5, 4"})
  void theRuleThatClosesALoopIsRefusedInDirectAndComposedMode(
      Version version, String attributes, int errorType, int errorCode) {
    Sandbox ring = new Sandbox(version, 3, RING, 1000, Limits.DEFAULT);
    ring.compose("", "router" + attributes).adopt("mode enforce\nno loops");
    assertThat(ring.rule("router", 1, 1, "ip", 2) && ring.rule("router", 2, 1, "ip", 2)).isTrue();

    FlowMod closing = FlowMod.add(FlowSyntax.match("tcp"), 1, Sandbox.actions(2));
    Reader error = Reader.body(ring.send("router", 3, closing.encode(version, 9)).orElseThrow());

    assertThat(List.of(error.u16(), error.u16())).containsExactly(errorType, errorCode);
    assertThat(ring.rulesInSwitch(3)).noneMatch(rule -> rule.instructions().outputsTo(2));
    assertThat(ring.engine.listings().moduleRules(new DatapathId(3))).isEmpty();
    assertThat(ring.findings().get(0).passes()).isTrue();
  }

  @Test
  void aFloodInAMeshIsRefusedThoughItsWaysCannotBeCounted() {
    Sandbox mesh =
        new Sandbox(
            5, "1/1-2/1 1/2-3/1 1/3-4/1 1/4-5/1 2/2-3/2 2/3-4/2 2/4-5/2 3/3-4/3 3/4-5/3 4/4-5/4");
    mesh.compose("", "hub");
    LongStream.rangeClosed(1, 5).forEach(id -> mesh.rule("hub", id, 1, "arp", Port.FLOOD));
    assertThat(mesh.findings().get(0)).returns(false, Finding::passes).returns(true, Finding::more);

    mesh.adopt("mode enforce\nno loops");
    assertThat(
            LongStream.rangeClosed(1, 5).mapToObj(id -> mesh.rule("hub", id, 1, "ip", Port.FLOOD)))
        .containsExactly(true, true, false, false, false);
  }

  @Test
  void aPacketThatNoRuleTakesPastTheFirstSwitchFallsIntoABlackHole() {
    net.adopt("no black holes");
    assertThat(finding().passes()).isTrue();

    route(1, 2);
    assertThat(culprit().fate()).isEqualTo(Fate.DISCARDED);

    net.rule("router", 2, 1, "ip");
    assertThat(finding().passes()).as("a drop is meant").isTrue();

    net.setCable(Sandbox.port("1/2"), Sandbox.port("2/3"), false);
    assertThat(culprit().fate()).isEqualTo(Fate.LOST);
  }

  @Test
  void oneCopyThatArrivesIsEnoughToReach() {
    net.adopt("reach from 1/1 to 2/1 for ip,nw_dst=10.0.0.0/30\nno black holes");
    net.rule("router", 1, 1, "ip", Port.FLOOD);
    net.rule("router", 2, 1, "ip,nw_dst=10.0.0.0/31", 1);
    assertThat(culprit().sample().get(Field.IPV4_DST)).isEqualTo(0x0A000002);

    net.rule("router", 2, 1, "ip,nw_dst=10.0.0.2/31", 1);
    assertThat(net.findings()).allMatch(Finding::passes);
  }

  @Test
  void enforcedReachabilityLetsAPathBeBuiltAndThenKeepsIt() {
    net.adopt("mode enforce\nreach from 1/1 to 2/1 for ip,nw_dst=10.0.0.2");

    assertThat(route(1, 2) && route(2, 1)).isTrue();
    assertThat(route(2, 4)).isFalse();
    assertThat(net.send("router", 1, FlowMod.delete(Match.ALL))).isFalse();
    assertThat(finding().passes()).isTrue();
  }

  @Test
  void waypointsMustBePassedInOrderAtAnyOfTheirPlaces() {
    route(1, 2);
    route(2, 2);
    route(3, 1);

    net.adopt(
        "waypoint from 1 to 3 via 2\nwaypoint from 1 to 3 via 9, 2 then 3/3\nwaypoint from 1 to 3 via 3 then 2");
    assertThat(net.findings()).map(Finding::passes).containsExactly(true, true, false);

    route(1, 3);
    assertThat(net.findings()).map(Finding::passes).containsExactly(false, false, false);
  }

  @Test
  void aBreachThroughARewriteIsFoundAndBlamedOnEveryModuleOnItsPath() {
    net.compose("", "router proactive='true'", "nat proactive='true'");
    net.adopt("isolate from 1/1 to 2/1 for ip,nw_dst=8.8.8.8");
    net.rule("nat", 1, 1, "ip,nw_dst=8.8.8.8", Edit.set(Field.IPV4_DST, 0x0A000002), 2);
    assertThat(finding().passes()).isTrue();

    route(2, 1);
    assertThat(culprit().owners()).containsExactly("nat", "router");
  }

  @Test
  void aDeletionOrAGroupThatWouldUncoverABreachIsRefused() {
    net.adopt("mode enforce\nisolate from 1/1 to 1/4 for tcp");
    net.send("router", 1, group(GroupMod.Command.ADD, 2));
    net.rule("router", 1, 2, "tcp", new Action.ToGroup(1));
    assertThat(net.rule("router", 1, 1, "ip", 4)).isTrue();

    assertThat(net.send("router", 1, FlowMod.delete(FlowSyntax.match("tcp")))).isFalse();
    assertThat(net.send("router", 1, group(GroupMod.Command.MODIFY, 4))).isPresent();
    assertThat(net.send("router", 1, group(GroupMod.Command.DELETE, 2))).isPresent();
    assertThat(net.send("router", 1, group(GroupMod.Command.MODIFY, 3))).isEmpty();
    assertThat(finding().violations()).isEmpty();
  }

  private static byte[] group(GroupMod.Command command, int port) {
    List<Group.Bucket> buckets = List.of(Group.Bucket.of(Action.output(port)));
    return new GroupMod(command, 1, Group.Type.INDIRECT, buckets).encode(Version.OF_13, 0);
  }

  @Test
  void whatIsBrokenAlreadyHoldsUpNoRuleThatMakesNothingWorse() {
    net.rule("router", 1, 1, "ip", 4);
    net.adopt("mode enforce\nisolate from 1/1 to 1/4");

    assertThat(net.rule("router", 1, 2, "tcp", 4)).isTrue();
    assertThat(net.rule("router", 1, 0, "", 4)).isFalse();
    assertThat(net.rule("router", 1, 3, "ip")).isTrue();
    assertThat(finding().passes()).isTrue();
  }

  @Test
  void aBreachThatAModuleMayStillPreventIsOnlyARiskUntilItLetsAPacketPass() {
    net.compose("", "router proactive='true'", "firewall");
    net.adopt("isolate from 1/1 to 1/4");
    route(1, 4);
    assertThat(finding().passes()).isTrue();
    assertThat(finding().violations()).singleElement().returns(false, Violation::certain);

    net.pass(Sandbox.port("1/1"), finding().violations().get(0).flow().sample().bytes());
    assertThat(culprit().isSettled()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "isolate from h9 to any, 'h9' is no known switch or host",
    "isolate from 1/2 to any, 0x1/2 is no edge port",
    "isolate from 1/1 to 7/1, switch 0x7 is not connected",
    "reach from 1/9 to 2/1, no port that it starts at is up"
  })
  void anInvariantAboutNothingDoesNotPass(String invariant, String obstacle) {
    net.adopt(invariant);

    assertThat(finding().passes()).isFalse();
    assertThat(finding().obstacle()).contains(obstacle);
  }
}
