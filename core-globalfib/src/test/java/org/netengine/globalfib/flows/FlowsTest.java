package org.netengine.globalfib.flows;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Flow;
import org.netengine.api.plugin.ConflictDetector;
import org.netengine.caos.datapath.Limits;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Layer;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Group;

class FlowsTest {
  private static final String LINE = "1/2-2/2 2/3-3/2";

  private final Sandbox net = new Sandbox(3, LINE).compose("", "router");

  /** The flows from port 1 of switch 1 that some rule takes. */
  private static List<String> ruled(Sandbox net) {
    return net.flows().stream()
        .filter(flow -> flow.in().equals(Sandbox.port("1/1")) && !flow.owners().isEmpty())
        .map(
            flow ->
                "%s: %s %s%s%s"
                    .formatted(
                        flow.packets().toString().replace("eth_type=0x0800,", ""),
                        flow.fate(),
                        flow.out().orElse(flow.path().get(flow.path().size() - 1).in()),
                        flow.rewrite().isEmpty() ? "" : " " + flow.rewrite(),
                        flow.awaited().isEmpty() ? "" : " " + flow.awaited()))
        .toList();
  }

  @Test
  void aPartialMatchSplitsAFlowAndItsDeletionJoinsItAgain() {
    net.rule("router", 1, 1, "ip,nw_dst=10.0.0.0/8", 2);
    net.rule("router", 2, 1, "", 1);
    assertThat(ruled(net)).containsExactly("ipv4_dst=10.0.0.0/8: DELIVERED 0x2/1");

    net.rule("router", 2, 2, "ip,nw_dst=10.1.0.0/16", 4);
    assertThat(ruled(net))
        .containsExactly(
            "ipv4_dst=10.1.0.0/16: DELIVERED 0x2/4",
            "ipv4_dst=10.0.0.0/8 except ipv4_dst=10.1.0.0/16: DELIVERED 0x2/1");

    net.send("router", 2, FlowMod.delete(FlowSyntax.match("ip,nw_dst=10.1.0.0/16")));
    assertThat(ruled(net)).containsExactly("ipv4_dst=10.0.0.0/8: DELIVERED 0x2/1");
  }

  @Test
  void aTraceThatReachesAMissIsPendingUntilTheRuleComes() {
    net.rule("router", 1, 1, "ip,nw_dst=10.0.0.2", 2);
    assertThat(ruled(net)).containsExactly("ipv4_dst=10.0.0.2: PENDING 0x2/2 [router]");

    net.rule("router", 2, 1, "ip,nw_dst=10.0.0.2");
    assertThat(ruled(net)).containsExactly("ipv4_dst=10.0.0.2: DROPPED 0x2/2");
  }

  @Test
  void aRealPacketSettlesItsFlowWhenTheModuleThatIsAskedAbstains() {
    net.compose("", "router", "watcher");
    net.rule("router", 1, 1, "ip,nw_dst=10.0.0.2", 3);
    assertThat(ruled(net)).containsExactly("ipv4_dst=10.0.0.2: DELIVERED 0x1/3 [watcher]");

    Packet packet =
        Packets.of(FlowSyntax.match("udp,nw_dst=10.0.0.2,tp_dst=53").value(), new byte[0]);
    net.pass(Sandbox.port("1/1"), packet.bytes());

    assertThat(net.flows())
        .filteredOn(Flow::isSettled)
        .singleElement()
        .matches(flow -> flow.packets().contains(packet.headers()))
        .returns(Optional.of(Sandbox.port("1/3")), Flow::out);
  }

  @Test
  void labelsThatArePushedAndPoppedCancel() {
    net.rule(
        "router",
        1,
        1,
        "ip,nw_dst=10.0.0.2",
        new Edit.Push(EtherType.MPLS),
        Edit.set(Field.MPLS_LABEL, 7),
        2);
    net.rule("router", 2, 1, "mpls,mpls_label=7,mpls_bos=1", Edit.set(Field.MPLS_LABEL, 8), 3);
    net.rule("router", 3, 1, "mpls,mpls_label=8", new Edit.PopMpls(EtherType.IPV4), 1);

    assertThat(ruled(net)).containsExactly("ipv4_dst=10.0.0.2: DELIVERED 0x3/1");
  }

  @Test
  void aValueThatIsSetBackCancelsAndSoDoesATagThatIsPutBack() {
    net.rule(
        "router",
        1,
        1,
        "dl_vlan=5,dl_vlan_pcp=0,ip,nw_dst=0.0.0.2",
        new Edit.PopVlan(),
        Edit.set(Field.IPV4_DST, 9),
        new Edit.DecrementTtl(Layer.IP),
        2);
    net.rule(
        "router",
        2,
        1,
        "ip,nw_dst=0.0.0.9",
        Edit.set(Field.IPV4_DST, 2),
        new Edit.SetTtl(Layer.IP, 64),
        new Edit.Push(EtherType.VLAN),
        Edit.set(Field.VLAN_VID, 5),
        1);

    assertThat(ruled(net)).singleElement().asString().endsWith("DELIVERED 0x2/1 set_ttl:64");
  }

  @Test
  void aRuleOnWhatLayUnderAPoppedLabelCannotBeFollowed() {
    net.rule("router", 1, 1, "mpls", new Edit.PopMpls(EtherType.IPV4), 2);
    net.rule("router", 2, 1, "ip,nw_dst=10.0.0.2", 1);

    assertThat(ruled(net)).containsExactly("eth_type=0x8847: UNKNOWN 0x2/2 pop_mpls:0x0800");
  }

  @Test
  void aConflictThatAPluginWouldJudgeIsUnknownAndThePluginIsLeftAlone() {
    net.compose("", "a proactive='true'", "b proactive='true'");
    net.rule("a", 1, 1, "ip", 3);
    net.rule("b", 1, 1, "ip", 3);
    AtomicInteger calls = new AtomicInteger();
    net.engine.changePlugins(
        it -> it.add((ConflictDetector) (a, b, packet) -> calls.incrementAndGet() < 0));
    calls.set(0);

    assertThat(net.flows()).filteredOn(flow -> flow.fate() == Fate.UNKNOWN).hasSize(3);
    assertThat(calls).hasValue(0);
  }

  @Test
  void groupsFollowThePortsAndASelectGroupMayTakeEveryLiveBucket() {
    List<Group.Bucket> buckets =
        Stream.of(3, 4)
            .map(port -> new Group.Bucket(0, port, Group.ANY, Sandbox.actions(port)))
            .toList();
    GroupMod failover = new GroupMod(GroupMod.Command.ADD, 1, Group.Type.FAST_FAILOVER, buckets);
    net.send("router", 1, failover.encode(Version.OF_13, 0));
    net.rule("router", 1, 1, "", new Action.ToGroup(1));
    assertThat(ruled(net)).containsExactly("any: DELIVERED 0x1/3");

    net.setPort(Sandbox.port("1/3"), false);
    assertThat(ruled(net)).containsExactly("any: DELIVERED 0x1/4");

    net.setPort(Sandbox.port("1/3"), true);
    GroupMod select = new GroupMod(GroupMod.Command.MODIFY, 1, Group.Type.SELECT, buckets);
    net.send("router", 1, select.encode(Version.OF_13, 0));
    assertThat(ruled(net)).containsExactly("any: DELIVERED 0x1/3", "any: DELIVERED 0x1/4");
  }

  @Test
  void aFlowIsLostWhenItsLinkGoesDownOrItsNextSwitchLeaves() {
    net.rule("router", 1, 1, "", 2);
    net.rule("router", 2, 1, "", 3);
    net.rule("router", 3, 1, "", 1);
    assertThat(ruled(net)).containsExactly("any: DELIVERED 0x3/1");

    net.disconnect(3);
    assertThat(ruled(net)).containsExactly("any: LOST 0x2/2");

    net.setCable(Sandbox.port("1/2"), Sandbox.port("2/2"), false);
    assertThat(ruled(net)).containsExactly("any: LOST 0x1/1");
  }

  @Test
  void aChangeIsTracedAgainOnlyWhereItsPacketsGo() {
    for (int i = 0; i < 200; i++) {
      net.rule("router", 1, 1, "ip,nw_dst=10.0.0." + i, 2);
      net.rule("router", 2, 1, "ip,nw_dst=10.0.0." + i, 1);
    }
    net.flows();
    int before = net.decisionsAsked();

    net.rule("router", 2, 1, "ip,nw_dst=10.0.0.7", 4);

    assertThat(ruled(net)).hasSize(200).contains("ipv4_dst=10.0.0.7: DELIVERED 0x2/4");
    // Three edge ports of switch 1 lead to that rule, and two of switch 2.
    assertThat(net.decisionsAsked() - before).isEqualTo(5);
  }

  @Test
  void moreChangesThanTheQueueHoldsAreCaughtUpWith() {
    net.flows();
    for (int i = 0; i < 17_000; i++) {
      net.rule("router", 1, 1, "in_port=1,tcp,tp_dst=" + i, 3);
    }

    assertThat(ruled(net)).hasSize(17_000);
  }

  @Test
  void aSwitchWithMoreRulesThanTheCopyHasRoomForIsUnknownUntilTheyGo() {
    Sandbox small = new Sandbox(Version.OF_13, 1, "", 1000, new Limits(10, 10, 100, 8000));
    small.compose("", "router");
    IntStream.range(0, 11).forEach(i -> small.rule("router", 1, 1, "tcp,tp_dst=" + i, 3));
    assertThat(small.flows()).allMatch(flow -> flow.fate() == Fate.UNKNOWN);
    assertThat(small.incidents).anyMatch(it -> it.startsWith("rules_not_traced"));

    small.send("router", 1, FlowMod.delete(FlowSyntax.match("tcp,tp_dst=0")));
    assertThat(ruled(small)).hasSize(10);
  }
}
