package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.internal.TextListener;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.notification.RunListener;
import org.netengine.apps.api.App;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.api.Switch;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.CoreAddress;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.OpenVSwitch;

/** The switch and the backends around the Karaf of {@link StockKarafExam}. */
final class StockKarafScenario extends RunListener {
  private static final CoreAddress CORE = CoreAddress.withOffset("127.0.0.1", 0);
  private static final String SPECIFICATION =
      """
      <CompositionSpecification>
        <Modules><Module id="Guard"/><Module id="%1$s" %2$s/></Modules>
        <Composition><ModuleCall module="Guard"/><ModuleCall module="%1$s"/></Composition>
      </CompositionSpecification>
      """;

  private final Bridge bridge;

  private StockKarafScenario(Bridge bridge) {
    this.bridge = bridge;
  }

  public static void main(String[] arguments) throws IOException {
    Files.writeString(
        Path.of("learning.xml"),
        SPECIFICATION.formatted(
            "LearningSwitch", "loaderIdentification='builtin:learning-switch'"));
    Files.writeString(Path.of("repeating.xml"), SPECIFICATION.formatted("Repeater", ""));
    boolean passed;
    try (OpenVSwitch ovs = OpenVSwitch.start();
        RunningApp guard = RunningApp.start(CORE, "Guard", new Guard());
        RunningApp repeater = RunningApp.start(CORE, "Repeater", new Repeater())) {
      JUnitCore junit = new JUnitCore();
      junit.addListener(new TextListener(System.out));
      junit.addListener(new StockKarafScenario(ovs.addBridge(1, 3, "OpenFlow13")));
      passed = junit.run(StockKarafExam.class).wasSuccessful();
    }
    System.exit(passed ? 0 : 1);
  }

  @Override
  public void testFinished(Description step) {
    if (step.getMethodName().equals("installAndLoad")) {
      bridge.setController(6653);
      expectWebAloneAt(2, 3);
    } else {
      expectWebAloneAt(3);
    }
  }

  private void expectWebAloneAt(Integer... ports) {
    // Until the switch has met the modules, packets are dropped.
    Packet first = Traffic.tcp(1, 2, 8000 + ports.length);
    Traffic.eventually()
        .until(
            () -> {
              Traffic.send(bridge, first);
              return bridge.collect().contains(Traffic.at(3, first));
            });
    Packet web = Traffic.tcp(1, 2, 80);
    Traffic.send(bridge, Traffic.tcp(1, 2, 22));
    Traffic.send(bridge, web);
    List<Egress> left = new ArrayList<>();
    Traffic.eventually()
        .untilAsserted(
            () -> {
              left.addAll(bridge.collect());
              left.removeIf(it -> it.equals(Traffic.at(it.port(), first)));
              assertThat(left)
                  .containsExactlyInAnyOrderElementsOf(
                      Stream.of(ports).map(port -> Traffic.at(port, web)).toList());
            });
    System.out.println("Web traffic left at " + List.of(ports));
  }

  /** Drops SSH. */
  private static final class Guard implements App {
    @Override
    public void switchUp(Switch sw) {
      sw.send(FlowMod.add(FlowSyntax.match("tcp,tp_dst=22"), 1, List.of()));
    }
  }

  /** Sends every packet to port 3. */
  private static final class Repeater implements App {
    @Override
    public void packetIn(Switch sw, PacketIn event) {
      sw.send(PacketOut.of(event, List.of(Action.output(3))));
    }
  }
}
