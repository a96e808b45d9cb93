package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.at;
import static org.netengine.itests.Traffic.broadcast;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.expect;
import static org.netengine.itests.Traffic.send;
import static org.netengine.itests.Traffic.tcp;

import java.util.List;
import java.util.stream.Stream;
import org.netengine.flow.packet.Packet;
import org.netengine.testing.Bridge;

/** What examples/firewall promises on a switch with three ports. */
final class FirewallExample {
  private FirewallExample() {}

  static void awaitModules(RunningEngine engine, long datapath) {
    awaitRules(engine, datapath, "Firewall", "LearningSwitch");
  }

  /** Waits until each of these modules has a rule for the switch. */
  static void awaitRules(RunningEngine engine, long datapath, String... modules) {
    eventually()
        .untilAsserted(
            () ->
                assertThat(
                        engine
                            .shell("netide:listFlowMods", "--switch", Long.toString(datapath))
                            .out())
                    .contains(rowsOf(modules)));
  }

  private static List<String> rowsOf(String... modules) {
    return Stream.of(modules).map(name -> "\n" + name + " ").toList();
  }

  static void assertWebPassesAndSshIsBlocked(Bridge bridge) {
    expect(bridge, broadcast(2), at(1, broadcast(2)), at(3, broadcast(2)));
    Packet web = tcp(1, 2, 80);
    expect(bridge, web, at(2, web));
    eventually()
        .untilAsserted(
            () -> assertThat(bridge.flows()).anyMatch(rule -> rule.endsWith("actions=output:2")));

    // The learning switch's rule for this pair of hosts covers SSH too, and must not let it
    // through.
    send(bridge, tcp(1, 2, 22));
    eventually()
        .untilAsserted(
            () ->
                assertThat(bridge.flows())
                    .anyMatch(rule -> rule.endsWith("tp_dst=22 actions=drop")));
    send(bridge, tcp(1, 2, 22));
    expect(bridge, web, at(2, web));
    expect(bridge, broadcast(1), at(2, broadcast(1)), at(3, broadcast(1)));
  }
}
