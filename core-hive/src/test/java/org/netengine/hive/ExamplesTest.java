package org.netengine.hive;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.Transaction;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;
import org.netengine.hive.examples.LearningSwitch;
import org.netengine.hive.examples.TrafficEngineering;
import org.netengine.netip.DatapathId;

/** The examples, with an emulated switch 1 on the first of three engines. */
class ExamplesTest implements EmulatedSwitch.Wiring {
  private final EmulatedSwitch device =
      new EmulatedSwitch(1, Transaction.OPENFLOW, 3, this, () -> 0);
  private final List<Integer> outputs = new ArrayList<>();
  private Apiary apiary;
  private int carriedOut;

  private void start(HiveApplication application) {
    apiary = new Apiary(application, 3, Placement.DEFAULT, 1);
    apiary.connect(1, 0);
    run(200);
  }

  private void run(int millis) {
    for (int step = 0; step < millis / 10; step++) {
      apiary.run(10);
      List<byte[]> commands = apiary.commands(1);
      while (carriedOut < commands.size()) {
        device.fromController(commands.get(carriedOut++));
      }
    }
  }

  @Override
  public void toController(byte[] message) {
    apiary.event(1, message);
  }

  @Override
  public void toPort(int port, byte[] frame) {
    outputs.add(port);
  }

  /** The ports by which a frame leaves. */
  private List<Integer> send(int port, long source, long destination) {
    outputs.clear();
    Match headers =
        Match.builder().exact(Field.ETH_SRC, source).exact(Field.ETH_DST, destination).build();
    device.fromPort(port, Packets.of(headers.value(), new byte[46]).bytes());
    run(100);
    return outputs;
  }

  @Test
  void theLearningSwitchLearnsAndForgets() {
    start(new LearningSwitch());
    assertThat(send(1, 0xA, 0xB)).containsExactly(2, 3);
    assertThat(send(2, 0xB, 0xA)).containsExactly(1);
    assertThat(device.pipeline().size()).isEqualTo(2);
    assertThat(send(1, 0xC, 0xA)).as("on the same port").isEmpty();
    assertThat(send(2, 0xB, 0x0180C200000EL)).as("LLDP").isEmpty();

    send(3, 0xA, 0xB);
    assertThat(send(2, 0xB, 0xA)).as("after a move").containsExactly(3);
    device.setLink(3, false);
    device.setLink(3, true);
    run(100);
    assertThat(send(2, 0xB, 0xA)).as("after its port went down").containsExactly(1, 3);
    apiary.run(Duration.ofMinutes(5).toMillis());
    assertThat(send(3, 0xA, 0xC)).as("after five minutes").containsExactly(1, 2);
    assertThat(apiary.incidents()).isEmpty();
  }

  @Test
  void theLearningSwitchKeepsItsHostsWhenItsEngineDies() {
    start(new LearningSwitch());
    send(1, 0xA, 0xB);
    apiary.engines.get(0).kill();
    apiary.engines.get(0).expel();
    apiary.connect(1, 1);
    run(100);
    assertThat(send(2, 0xB, 0xA)).containsExactly(1);
    assertThat(apiary.hives.get(1).bees()).containsExactly("hosts[0x1]");
  }

  /** Ports 1 and 2 of switch 1 lead to those of switch 2, whose port 3 has the hosts. */
  private void showTopology(long... hosts) {
    Switch.PortState up = new Switch.PortState(true, 0);
    List<DatapathId> ids = List.of(new DatapathId(1), new DatapathId(2));
    Topology topology =
        new Topology(
            ids.stream()
                .map(id -> new Switch(id, "s" + id, true, Map.of(1, up, 2, up, 3, up)))
                .toList(),
            Stream.of(1, 2)
                .map(
                    port ->
                        new Link(
                            new SwitchPort(ids.get(0), port),
                            new SwitchPort(ids.get(1), port),
                            true))
                .toList(),
            LongStream.of(hosts)
                .mapToObj(
                    mac -> new Host("h", mac, OptionalInt.empty(), new SwitchPort(ids.get(1), 3)))
                .toList());
    apiary.hives.forEach(hive -> hive.driver().topologyChanged(topology));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void trafficEngineeringSpreadsHeavyFlowsAndOnlyTheNaiveFormIsCentralised(boolean naive) {
    start(naive ? TrafficEngineering.naive() : TrafficEngineering.decoupled());
    apiary.connect(2, 1);
    showTopology(0xA, 0xB, 0xC);
    run(2000);
    LongStream.of(0xA, 0xB, 0xC).forEach(host -> assertThat(send(3, 1, host)).containsExactly(1));

    for (int second = 0; second < 20; second++) {
      for (Rule rule : device.pipeline().select(RuleFilter.EVERYTHING)) {
        rule.count(1, rule.cookie() == 0xC ? 1000 : 2 * TrafficEngineering.THRESHOLD, 0);
      }
      run(1000);
    }
    assertThat(send(3, 1, 0xA)).containsExactly(2);
    assertThat(send(3, 1, 0xB)).containsExactly(1);
    assertThat(send(3, 1, 0xC)).containsExactly(1);
    assertThat(apiary.commands(1))
        .as("the table-miss rule, three routes and one change")
        .filteredOn(command -> Kind.of(command) == Kind.FLOW_MOD)
        .hasSize(5);
    assertThat(apiary.status().centralised().map(it -> it.handler() + " " + it.cause()))
        .isEqualTo(naive ? Optional.of("Route needs all of statistics") : Optional.empty());

    showTopology(0xA);
    run(2000);
    assertThat(send(3, 1, 0xB)).isEmpty();
    assertThat(apiary.incidents()).isEmpty();
  }
}
