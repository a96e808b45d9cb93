package org.netengine.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;

/** A packet that one engine sends on, and whose origin the next engine cannot know. */
class EnforcementTest {
  private static void load(TestCluster cluster, String lines, boolean enforced) throws Exception {
    cluster.engines.get(0).monitor.load("test", ("invariants 1\n" + lines).getBytes(UTF_8));
    TestCluster.eventually()
        .until(
            () ->
                cluster.engines.stream()
                    .allMatch(it -> it.monitor.regime().enforced() == enforced));
  }

  @Test
  void anIsolatedPacketIsWithheldBeforeItGetsToAnotherEngine() throws Exception {
    TestCluster cluster = TestCluster.get();
    DatapathId left = cluster.newDatapath();
    DatapathId right = cluster.newDatapath();
    List<Action> flood = List.of(Action.output(Port.FLOOD));
    String isolation = "isolate from %d/1 to %d/1 for tcp,tp_dst=22";
    load(cluster, "mode enforce\n" + isolation.formatted(left.value(), right.value()), true);
    try (Bridge one = cluster.ovs.addBridge(left.value(), 1, "OpenFlow13");
        Bridge two = cluster.ovs.addBridge(right.value(), 1, "OpenFlow13");
        Probe hub =
            new Probe(
                cluster.addresses(),
                "Hub",
                List.of(FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER)))),
                (sw, event) -> sw.send(PacketOut.of(event, flood)))) {
      cluster.compose("<Module id='Hub'/>");
      one.link(3, two, 3);
      cluster.connect(one, left);
      cluster.connect(two, right);
      hub.settle(hub.meet(left));
      hub.settle(hub.meet(right));
      cluster.place(left, cluster.engines.get(0));
      cluster.place(right, cluster.engines.get(1));
      TestEngine first = cluster.engines.get(0);
      TestCluster.eventually()
          .until(
              () ->
                  first.topology.current().linkFrom(new SwitchPort(left, 3)).stream()
                      .anyMatch(Link::up));

      one.inject(1, Probe.frame(22));
      one.inject(1, Probe.frame(80));

      assertThat(two.collect(1)).extracting(Egress::frame).containsExactly(Probe.frame(80));
      assertThat(first.network.incidents().counts()).containsKey("invariant_enforced");
    } finally {
      load(cluster, "no loops", false);
    }
  }
}
