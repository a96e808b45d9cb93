package org.netengine.globalfib.paths;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.paths.RuleStatus;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packets;
import org.netengine.globalfib.lab.Fabric;
import org.netengine.globalfib.lab.Lab;
import org.netengine.globalfib.lab.Puppet;
import org.netengine.netip.DatapathId;

class RoutingTest extends Diamond {
  @Test
  void aPacketTakesTheShortestPathAndLeavesRewrittenAndWithoutALabel() throws Exception {
    RuleStatus status =
        rules.add(
            "web from:1/1 to:4/1 match:" + WEB + " rewrite:mod_nw_dst:10.9.9.9,mod_tp_dst:8080");

    assertThat(status.paths().toString()).isEqualTo("[[0x1/1, 0x1/4, 0x2/5, 0x4/1]]");
    assertThat(fabric.send("1/1", WEB))
        .singleElement()
        .extracting(it -> it.packet().bytes())
        .isEqualTo(
            Packets.of(FlowSyntax.match("tcp,nw_dst=10.9.9.9,tp_dst=8080").value(), new byte[20])
                .bytes());
    assertThat(trip("1/1", "udp")).isEmpty();
    assertThat(trip("1/2", WEB)).isEmpty();
  }

  @Test
  void aTreeDeliversOneCopyToEachOutputButTheInput() throws Exception {
    rules.add("lan from:1/1,2/1 to:1/1,1/2,2/1,4/1,3/1");

    assertThat(trip("1/1", "arp"))
        .containsExactlyInAnyOrder("1/2 [1]", "2/1 [1, 2]", "4/1 [1, 2, 4]", "3/1 [1, 3]");
    assertThat(fabric.send("2/1", "ipv6"))
        .hasSize(4)
        .allMatch(it -> it.packet().get(Field.ETH_TYPE) == EtherType.IPV6);
  }

  @Test
  void routesThatEndAlikeShareTheirRules() throws Exception {
    rules.add("first from:1/1 to:4/1 match:tcp");
    int before = fabric.commands().size();

    rules.add("second from:1/2,1/3 to:4/1 match:udp");

    assertThat(
            fabric.commands().stream().skip(before).filter(it -> !it.flowMod().command().deletes()))
        .map(Fabric.Command::datapath)
        .containsExactly(1L, 1L);
  }

  @Test
  void aPathIsFollowedEvenIfItUsesALinkTwice() throws Exception {
    rules.add("tour from:1/1 to:4/1 match:ip path:1,3,1,3,5,4");

    assertThat(trip("1/1", WEB)).containsExactly("4/1 [1, 3, 1, 3, 5, 4]");
  }

  @Test
  void waypointsArePassedInOrderAtTheInstancesThatMakeTheWholeWayShortest() throws Exception {
    rules.add("there from:1/1 to:4/1 match:ip via:2,5;3");
    rules.add("back from:1/2 to:4/1 match:ip via:3;2,5");

    assertThat(fabric.send("1/1", WEB).get(0).switches())
        .hasSize(6)
        .containsSubsequence(1L, 3L, 5L, 4L);
    assertThat(trip("1/2", WEB)).containsExactly("4/1 [1, 3, 5, 4]");
  }

  @Test
  void aMiddleboxGetsThePlainPacketAndAnotherTakesOverWhenItFails() throws Exception {
    fabric.reflect("2/2");
    fabric.reflect("3/2");
    rules.add("checked from:1/1 to:4/1 match:tcp via:3/2,2/2 rewrite:mod_tp_dst:81");

    assertThat(fabric.send("1/1", WEB))
        .map(it -> it.port() + " " + it.packet().get(Field.TCP_DST))
        .containsExactly("0x2/2 80", "0x4/1 81");

    fabric.setLink("2/2", false);
    awaitTrip("1/1", WEB, "3/2 [1, 3]", "4/1 [1, 3, 3, 5, 4]");
  }

  @Test
  void aRouteMovesWhenALinkFailsAndReturnsWithIt() throws Exception {
    rules.add("web from:1/1 to:4/1 match:tcp");

    fabric.setLink("2/5", false);
    awaitTrip("1/1", WEB, "4/1 [1, 3, 5, 4]");

    fabric.setLink("2/5", true);
    awaitTrip("1/1", WEB, "4/1 [1, 2, 4]");
    Lab.eventually()
        .until(() -> fabric.rules(5).stream().noneMatch(it -> it.match().tests(Field.MPLS_LABEL)));
  }

  @Test
  void rulesGoInFromEgressToIngress() throws Exception {
    rules.add("web from:1/1 to:4/1 match:tcp via:3");

    assertThat(fabric.commands().stream().filter(it -> !it.flowMod().command().deletes()))
        .map(Fabric.Command::datapath)
        .endsWith(4L, 5L, 3L, 1L);
  }

  @Test
  void whileRulesChangeEachPacketTakesTheWholeOfAnOldPathOrANewOne() throws Exception {
    rules.add("web from:1/1 to:4/1 match:tcp priority:200");
    List<List<String>> trips = new CopyOnWriteArrayList<>();
    fabric.afterEachCommand(() -> trips.add(trip("1/1", WEB)));

    rules.add("web from:1/1 to:4/1 match:tcp priority:200 via:3");
    rules.add("beneath from:1/1 to:2/1 match:ip priority:20");
    rules.add("lowest from:1/1 to:3/1 priority:10");
    rules.service.remove("lowest");
    rules.service.remove("beneath");

    assertThat(trips).containsOnly(List.of("4/1 [1, 2, 4]"), List.of("4/1 [1, 3, 5, 4]"));
  }

  @Test
  void aRouteGoesRoundASwitchThatRefusesIt() throws Exception {
    fabric.setCapacity(2, 0);
    rules.add("web from:1/1 to:4/1 match:tcp");
    assertThat(trip("1/1", WEB)).containsExactly("4/1 [1, 3, 5, 4]");

    RuleStatus status = rules.add("near from:1/2 to:2/1 match:tcp");
    assertThat(status.state()).isEqualTo(RuleStatus.State.BLOCKED);
    assertThat(status.problems()).containsExactly("0x2 refused a rule: its table is full");
  }

  @Test
  void flowsWithARateTakeThePathsWithTheMostRoom() throws Exception {
    rules.add("big from:1/1 to:4/1 match:tcp rate:600M");
    rules.add("middle from:1/2 to:4/1 match:tcp rate:300M");
    rules.add("small from:1/3 to:4/1 match:tcp rate:200M");
    RuleStatus last = rules.add("last from:1/3 to:4/1 match:udp rate:0.9G");

    assertThat(trip("1/1", WEB)).containsExactly("4/1 [1, 2, 4]");
    assertThat(trip("1/2", WEB)).containsExactly("4/1 [1, 3, 5, 4]");
    assertThat(trip("1/3", WEB)).containsExactly("4/1 [1, 3, 5, 4]");
    assertThat(last.problems()).contains("the link from 0x1/5 is overbooked");
  }

  @Test
  void aFlowIsCountedOnTheRoomiestSwitchOfItsPathAndItsCountSurvivesAMove() throws Exception {
    fabric.setCapacity(2, 50_000);
    fabric.setCapacity(5, 20_000);
    rules.add("other from:1/2 to:4/1 match:tcp");
    rules.add("web from:1/1 to:4/1 match:tcp count:true");
    int length = fabric.send("1/1", WEB).get(0).packet().bytes().length;
    fabric.send("1/2", WEB);
    assertThat(rules.status("web").count())
        .contains(new RuleStatus.Count(1, length, List.of(new DatapathId(2))));

    fabric.setLink("2/5", false);
    Lab.eventually()
        .until(
            () ->
                rules
                    .status("web")
                    .count()
                    .orElseThrow()
                    .switches()
                    .equals(List.of(new DatapathId(5))));
    fabric.send("1/1", WEB);

    assertThat(rules.status("web").count().orElseThrow().packets()).isEqualTo(2);
  }

  @Test
  void moreCountedFlowsThanMarksAreStillCountedApart() throws Exception {
    fabric.setCapacity(4, 50_000);
    for (int port = 1; port <= 9; port++) {
      rules.add("r%d from:1/1 to:4/1 count:true match:tcp,tp_dst=%d".formatted(port, port));
    }
    for (int port = 1; port <= 9; port++) {
      for (int i = 0; i < port; i++) {
        fabric.send("1/1", "tcp,tp_dst=" + port);
      }
    }

    assertThat(rules.service.list())
        .map(it -> it.count().orElseThrow().packets())
        .containsExactly(1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L);
  }

  @Test
  void afterARestartTheRulesAreBackAndNoPacketWasLost() throws Exception {
    EndToEndRule rule =
        rules
            .add(
                "web from:1/1 to:4/1 match:tcp via:3 rewrite:mod_vlan_vid:7 queue:2 rate:1M notes.ticket:42")
            .rule();
    List<List<String>> trips = new CopyOnWriteArrayList<>();
    fabric.afterEachCommand(() -> trips.add(trip("1/1", WEB)));

    rules.close();
    rules = new Rules(new Lab(folder, 60_000, rules.lab.portOffset));

    Lab.eventually().until(() -> rules.status("web").state() == RuleStatus.State.INSTALLED);
    assertThat(rules.service.list()).map(RuleStatus::rule).containsExactly(rule);
    assertThat(trips).containsOnly(List.of("4/1 [1, 3, 5, 4]"));
  }

  @Test
  void anotherModuleOfTheCompositionCanOverruleThem() throws Exception {
    rules.add("web from:1/1 to:4/1 match:tcp");
    try (Puppet firewall = new Puppet(rules.lab.address(), "firewall", Version.OF_13)) {
      firewall.send(1, FlowMod.add(FlowSyntax.match("tcp,tp_dst=22"), 1, List.of()));
      rules.lab.compose(
          "<Module id='firewall' proactive='true'/>" + Rules.MODULE + " proactive='true'/>");

      Lab.eventually()
          .until(() -> rules.lab.composer.switches().stream().noneMatch(SwitchStatus::direct));
      awaitTrip("1/1", "tcp,tp_dst=22");
      awaitTrip("1/1", WEB, "4/1 [1, 2, 4]");
      assertThat(trip("1/1", "tcp,tp_dst=22")).isEmpty();

      fabric.setLink("2/5", false);
      awaitTrip("1/1", WEB, "4/1 [1, 3, 5, 4]");
    }
  }

  @Test
  void withoutTheirModuleRulesWaitAndNothingAttaches() throws Exception {
    try (Rules idle = new Rules(new Lab(Files.createDirectory(folder.resolve("idle")), 0))) {
      RuleStatus status = idle.add("web from:1/1 to:4/1");

      assertThat(status.state()).isEqualTo(RuleStatus.State.WAITING);
      assertThat(idle.lab.network.loop().submit(idle.lab.network::modules).join()).isEmpty();
    }
  }
}
