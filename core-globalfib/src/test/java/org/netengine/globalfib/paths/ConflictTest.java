package org.netengine.globalfib.paths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.paths.RuleException;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.paths.Stop;
import org.netengine.api.paths.Waypoint;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FieldText;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.globalfib.lab.Fabric;
import org.netengine.globalfib.lab.Lab;
import org.netengine.netip.DatapathId;

class ConflictTest extends Diamond {
  /**
   * Two applications send like packets through switch 2, on to different places, and both tunnel
   * them in VLAN 7. Settled switch by switch, B's higher priority would take A's packets there.
   */
  @Test
  void aRuleOfHigherPriorityCannotMisdirectAnothersPacketsOnTheWay() throws Exception {
    rules.add(
        "a owner:A from:1/1 to:4/1 match:ip priority:10 rewrite:mod_nw_dst:10.0.0.9,mod_vlan_vid:7");
    rules.add("b owner:B from:1/2,2/2 to:2/1 match:ip priority:20 rewrite:mod_vlan_vid:7");
    rules.add("c owner:B from:2/3,4/2 to:5/1 match:dl_vlan=7,ip,nw_dst=10.0.0.9 priority:30");

    assertThat(trip("1/1", WEB)).containsExactly("4/1 [1, 2, 4]");
    assertThat(trip("1/2", WEB)).containsExactly("2/1 [1, 2]");
  }

  @Test
  void aLabelThatAHostSendsLeadsNowhere() throws Exception {
    rules.add("web from:1/1 to:4/1 match:tcp");

    assertThat(fabric.rules(2).stream().filter(rule -> rule.match().tests(Field.MPLS_LABEL)))
        .isNotEmpty()
        .allMatch(
            rule ->
                trip(
                        "2/1",
                        "mpls,mpls_bos=1,mpls_label=" + rule.match().value().get(Field.MPLS_LABEL))
                    .isEmpty());
  }

  @Test
  void theHigherPriorityWinsJustTheOverlap() throws Exception {
    rules.add("all owner:A from:1/1,1/2 to:4/1 match:ip");
    rules.add("ssh owner:B from:1/1 to:drop match:tcp,tp_dst=22 priority:200");

    assertThat(trip("1/1", "tcp,tp_dst=22")).isEmpty();
    assertThat(trip("1/2", "tcp,tp_dst=22")).hasSize(1);
    assertThat(trip("1/1", WEB)).hasSize(1);
    assertThat(rules.status("all").yieldsTo()).containsExactly("ssh");
  }

  @Test
  void anOptionalRuleGivesWayToARequiredOneOfAnyPriority() throws Exception {
    rules.add("updates owner:A from:1/1 to:4/1 match:tcp priority:900 importance:optional");
    rules.add("firewall owner:B from:1/1 to:drop match:ip priority:1");
    assertThat(rules.status("updates").state()).isEqualTo(RuleStatus.State.OVERRIDDEN);
    assertThat(trip("1/1", WEB)).isEmpty();

    rules.service.remove("firewall");
    assertThat(trip("1/1", WEB)).hasSize(1);
  }

  @Test
  void compatibleConstraintsMergeWhereTheRulesOverlap() throws Exception {
    rules.add("route owner:A from:1/1 to:4/1 match:ip via:3");
    RuleStatus status = rules.add("fast owner:B from:1/1 to:4/1 match:tcp queue:2 priority:200");

    assertThat(status.mergedWith()).containsExactly("route");
    assertThat(trip("1/1", WEB)).containsExactly("4/1 [1, 3, 5, 4]");
    assertThat(fabric.rules(5))
        .filteredOn(it -> it.instructions().apply().contains(new Edit.SetQueue(2)))
        .hasSize(1);
  }

  @Test
  void anOwnersRuleOfHigherPriorityIsAnExceptionAndDoesNotMerge() throws Exception {
    rules.add("inspect from:1/1 to:4/1 match:ip via:3");
    rules.add("exempt from:1/1 to:4/1 match:tcp priority:200");

    assertThat(trip("1/1", WEB)).containsExactly("4/1 [1, 2, 4]");
    assertThat(trip("1/1", "udp")).containsExactly("4/1 [1, 3, 5, 4]");
  }

  @Test
  void withNoPathARequiredRuleDropsItsPacketsAndAnOptionalOneLeavesThem() throws Exception {
    rules.add("rest owner:A from:1/1 to:4/1 match:ip priority:1");
    rules.add("must owner:B from:1/1 to:4/1 match:tcp via:3/2");
    rules.add("may owner:B from:1/1 to:4/1 match:udp via:3/2 importance:optional");

    fabric.setLink("3/2", false);

    awaitTrip("1/1", "udp", "4/1 [1, 2, 4]");
    Lab.eventually().until(() -> rules.status("must").state() == RuleStatus.State.BLOCKED);
    assertThat(trip("1/1", WEB)).isEmpty();
  }

  @Test
  void rulesWhosePacketsWouldLookAlikeNeverShareAMiddlebox() throws Exception {
    fabric.reflect("2/2");
    fabric.reflect("3/2");
    rules.add("first from:1/1,1/3 to:4/1 match:tcp via:2/2,3/2");
    rules.add("second from:1/2 to:4/2 match:ip via:2/2,3/2");
    RuleStatus third = rules.add("third from:5/1 to:4/3 match:ip via:2/2,3/2");

    assertThat(trip("1/1", WEB)).containsExactly("2/2 [1, 2]", "4/1 [1, 2, 2, 4]");
    assertThat(trip("1/3", WEB)).containsExactly("2/2 [1, 2]", "4/1 [1, 2, 2, 4]");
    assertThat(trip("1/2", WEB)).containsExactly("3/2 [1, 3]", "4/2 [1, 3, 3, 5, 4]");
    assertThat(third.problems())
        .singleElement()
        .asString()
        .contains("returns like packets for another rule");
  }

  @Test
  void aWrongRuleIsRefusedWithItsCauseAndChangesNothing() throws Exception {
    rules.add("old from:1/1 to:4/1 match:tcp via:2;3");
    String refusals =
        """
        x from:1/1 to:4/2 match:ip | conflicts with the rule 'old' over the packets eth_type=0x0800,ip_proto=6 from 0x1/1
        x from:1/1 to:4/1 via:3;2 | conflicts with the rule 'old'
        old from:1/1 to:4/1 owner:B | belongs to operator
        x from:1/4 to:4/1 | 0x1/4 is a fabric port
        x from:1/2 to:4/9 | there is no port 0x4/9
        x from:1/2 to:h9 | to: 'h9' is neither a known host nor a port
        x from:1/2 to:1/2 | its only output is its input
        x from:1/2 | 'to' is missing
        x from:1/2 to:4/1 path:2,4 | a path must start at
        x from:1/2 to:4/1 path:1,2,4 via:3 | does not pass the waypoints
        x from:1/2 to:4/1 via:2/2;2/2 | cannot serve two waypoints
        x from:1/2 to:drop via:2 | a rule that drops has no
        x from:1/2 to:4/1 match:in_port=2 | cannot test in_port
        x from:1/2 to:4/1 match:tcp,tp_dst=8/0xfff8 | can only match whole
        x from:1/2 to:4/1 rate:fast | rate: 'fast' is no rate
        x from:1/2 to:4/1 priority:65536 | priority: '65536' is no number
        x from:1/2 to:4/1 colour:red | 'colour' is none of
        x from:1/2 to:4/1 via:1;2;3;4;5;1;2;3;4 | 9 waypoints are over the limit of 8
        """;
    for (String line : refusals.lines().toList()) {
      String[] parts = line.split(" \\| ", 2);
      assertThatThrownBy(() -> rules.add(parts[0]))
          .isInstanceOf(RuleException.class)
          .hasMessageContaining(parts[1]);
    }
    assertThat(rules.service.list()).map(it -> it.rule().name()).containsExactly("old");
  }

  @Test
  void rulesThatCutEachOtherIntoTooManyPiecesAreRefused() {
    assertThatThrownBy(
            () -> {
              for (int bit = 0; bit < 12; bit++) {
                String address = FieldText.format(Field.IPV4_DST, 0, 1 << bit);
                rules.service.add(
                    Rules.parse(
                        "r%d from:9/1 to:4/1 match:ip,nw_dst=%s/%s"
                            .formatted(bit, address, address)));
              }
            })
        .hasMessageContaining("over the limit of 2048");
  }

  /** The oracle ranks the rules for one packet at a time. */
  @Test
  void everyPacketGoesWhereItsBestRuleSaysWhateverTheOthersDo() throws Exception {
    Random random = new Random(6);
    List<String> ports = List.of("1/1", "1/2", "2/1", "3/1", "4/1", "5/1");
    List<String> matches =
        List.of("any", "ip", "tcp", "udp", "tcp,tp_dst=80", "ip,nw_dst=10.0.0.0/8", "arp");
    List<String> packets =
        List.of(WEB, "tcp,nw_dst=11.0.0.1", "udp,nw_dst=10.0.0.1", "arp", "ipv6");
    Function<List<String>, String> any = list -> list.get(random.nextInt(list.size()));
    int delivered = 0;
    for (int step = 0; step < 80; step++) {
      String text =
          "r%d owner:o%d from:%s,%s to:%s,%s match:%s priority:%d importance:%s via:%s"
              .formatted(
                  step % 12,
                  step % 3,
                  any.apply(ports),
                  any.apply(ports),
                  any.apply(ports),
                  any.apply(ports),
                  any.apply(matches),
                  step,
                  any.apply(List.of("required", "required", "optional")),
                  any.apply(List.of("", "", "3", "2,5;1")));
      if (random.nextInt(5) == 0) {
        rules.service.remove("r" + step % 12);
      } else if (!Rules.parse(text).inputs().equals(Rules.parse(text).outputs())) {
        rules.add(text);
      }
      List<EndToEndRule> all = rules.service.list().stream().map(RuleStatus::rule).toList();
      for (String port : ports) {
        for (String packet : packets) {
          delivered += checkAgainstBest(all, Fabric.port(port), packet);
        }
      }
    }
    assertThat(delivered).isGreaterThan(1000);
  }

  private int checkAgainstBest(List<EndToEndRule> all, SwitchPort input, String headers) {
    Packet packet = Packets.of(FlowSyntax.match(headers).value(), new byte[20]);
    Optional<EndToEndRule> best =
        all.stream()
            .filter(rule -> rule.inputs().contains(input) && rule.match().matches(packet.headers()))
            .max(
                Comparator.comparing((EndToEndRule rule) -> !rule.metadata().optional())
                    .thenComparing(EndToEndRule::priority));
    List<Fabric.Delivery> deliveries = fabric.send(input, packet);
    assertThat(deliveries)
        .map(Fabric.Delivery::port)
        .containsExactlyInAnyOrderElementsOf(
            best.stream()
                .flatMap(it -> it.outputs().stream())
                .filter(it -> !it.equals(input))
                .toList());
    for (Fabric.Delivery delivery : deliveries) {
      assertThat(delivery.packet().bytes()).isEqualTo(packet.bytes());
      List<Long> rest = delivery.switches();
      for (Waypoint waypoint : best.orElseThrow().constraints().waypoints()) {
        rest =
            rest.stream()
                .dropWhile(
                    id -> !waypoint.instances().contains(new Stop.AtSwitch(new DatapathId(id))))
                .toList();
        assertThat(rest).isNotEmpty();
      }
    }
    return deliveries.size();
  }
}
