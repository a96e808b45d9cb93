package org.netengine.globalfib.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.BooleanSupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Violation;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.packet.Packet;
import org.netengine.globalfib.flows.RandomScenario;
import org.netengine.globalfib.flows.Sandbox;
import org.netengine.globalfib.flows.Simulation;

class VerificationAgreementTest {
  private static final String SAFETY =
      """
      no loops
      isolate from 1/1 to 2/1 for tcp,tp_dst=22
      waypoint from 2/1 to 2/1 via 1
      """;
  private static final String ALL = SAFETY + "no black holes for ip\nreach from 2/1 to 1/1 for arp";

  @Property(tries = 60, seed = "11", shrinking = ShrinkingMode.OFF)
  void followingChangesFindsWhatAFullCheckAndRealPacketsFind(@ForAll long seed) {
    RandomScenario scenario = new RandomScenario(seed);
    Sandbox net = scenario.net;
    net.adopt(ALL);
    for (int round = 0; round < 20; round++) {
      do {
        scenario.change();
      } while (!scenario.oneIn(2));
      List<Finding> followed = net.findings();
      if (followed.stream()
          .flatMap(it -> it.obstacle().stream())
          .anyMatch(it -> it.contains("too many"))) {
        assertThat(followed.get(0).passes()).as("only loops make the ways countless").isFalse();
        return;
      }

      assertThat(outcomes(followed))
          .isEqualTo(outcomes(net.model.findings(Sandbox.invariants(ALL))));
      for (Violation loop : followed.get(0).violations()) {
        assertThat(new Simulation(net, loop.flow().in(), loop.flow().sample()).loops).isTrue();
      }
      Packet packet = scenario.packet();
      Simulation real = new Simulation(net, Sandbox.port("1/1"), packet);
      if (real.loops) {
        assertThat(followed.get(0).violations()).isNotEmpty();
      }
      if (FlowSyntax.match("tcp,tp_dst=22").matches(packet.headers())
          && real.deliveries.stream().anyMatch(it -> it.out().equals(Sandbox.port("2/1")))) {
        assertThat(followed.get(1).violations()).isNotEmpty();
      }
    }
  }

  /** For each invariant, whether it has certain violations, and whether it has any. */
  private static List<List<Boolean>> outcomes(List<Finding> findings) {
    return findings.stream().map(it -> List.of(it.passes(), it.violations().isEmpty())).toList();
  }

  @Property(tries = 100, seed = "13", shrinking = ShrinkingMode.OFF)
  void enforcingRefusesJustTheCommandsThatBreakAnInvariant(@ForAll long seed) {
    RandomScenario scenario = new RandomScenario(seed);
    Sandbox net = scenario.net;
    net.adopt("mode enforce\n" + SAFETY);
    for (int round = 0; round < 60; round++) {
      BooleanSupplier command = scenario.command();
      net.incidents.clear();
      boolean refused =
          !command.getAsBoolean() && net.incidents.get(0).startsWith("invariant_enforced");

      assertThat(net.findings()).allMatch(finding -> finding.violations().isEmpty());
      if (refused && scenario.oneIn(3)) {
        net.adopt(SAFETY);
        assertThat(command.getAsBoolean()).isTrue();
        assertThat(net.findings()).anyMatch(finding -> !finding.violations().isEmpty());
        return;
      }
    }
  }
}
