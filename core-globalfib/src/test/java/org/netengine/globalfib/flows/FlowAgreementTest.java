package org.netengine.globalfib.flows;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.FlowDatabase;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.packet.Packet;

class FlowAgreementTest {
  @Property(tries = 100, seed = "7", shrinking = ShrinkingMode.OFF)
  void flowsAgreeWithRealPacketsOnRandomNetworksAsTheirRulesChange(@ForAll long seed) {
    RandomScenario scenario = new RandomScenario(seed);
    for (int round = 0; round < 12; round++) {
      do {
        scenario.change();
      } while (!scenario.oneIn(3));
      scenario.net.replica.fetch();
      FlowDatabase.Listing listing = scenario.net.model.flows(flow -> true, Integer.MAX_VALUE);
      if (!listing.cutShort().isEmpty()) {
        assertThat(listing.flows()).anyMatch(flow -> flow.fate() == Fate.LOOPING);
        return;
      }
      List<Flow> flows = listing.flows();
      for (int i = 0; i < 8; i++) {
        agree(flows, scenario.net, scenario.edgePort(), scenario.packet());
      }
      Flow any = flows.get(Math.floorMod(seed + round, flows.size()));
      agree(flows, scenario.net, any.in(), any.sample());
    }
  }

  private static void agree(List<Flow> all, Sandbox net, SwitchPort port, Packet packet) {
    List<Flow> flows =
        all.stream()
            .filter(flow -> flow.in().equals(port) && flow.packets().contains(packet.headers()))
            .toList();
    Simulation real = new Simulation(net, port, packet);

    assertThat(flows).as("the flows of %s at %s", packet, port).isNotEmpty();
    assertThat(flows.stream().anyMatch(flow -> flow.fate() == Fate.LOOPING))
        .as("whether %s from %s loops, in %s", packet, port, flows)
        .isEqualTo(real.loops);
    if (!real.loops) {
      assertThat(flows)
          .as("%s from %s", packet, port)
          .filteredOn(flow -> flow.fate() == Fate.DELIVERED)
          .map(flow -> Simulation.Delivery.of(portsOf(flow), packet.rewritten(flow.rewrite())))
          .hasSameElementsAs(real.deliveries);
    }
  }

  private static List<SwitchPort> portsOf(Flow flow) {
    return flow.path().stream().flatMap(hop -> Stream.of(hop.in(), hop.out().get())).toList();
  }
}
