package org.netengine.launcher.demo;

import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import org.netengine.flow.packet.Packet;
import org.netengine.launcher.engine.Distribution;
import org.netengine.launcher.engine.LaunchException;
import org.netengine.launcher.engine.ScratchEngine;

/** Sends a few packets through the firewall example, and reports what it sees. */
public final class Demo {
  static final String SPECIFICATION = "examples/firewall/composition.xml";
  private static final String FIREWALL = "Firewall";
  private static final List<String> MODULES = List.of(FIREWALL, "LearningSwitch");
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final String ROW = "  %-25s %-22s %s%n";

  private static final DemoHost H1 = new DemoHost(1);
  private static final DemoHost H2 = new DemoHost(2);
  private static final DemoHost H3 = new DemoHost(3);

  private record Step(String name, Packet packet, PacketOutcome expected) {}

  private static final List<Step> STEPS =
      List.of(
          new Step("h1 > all  ARP request", H1.arpRequest(H2), PacketOutcome.viaEngine(H2, H3)),
          new Step("h2 > h1   ARP reply", H2.arpReply(H1), PacketOutcome.viaEngine(H1)),
          new Step("h1 > h2   web (TCP 80)", H1.request(H2, 80), PacketOutcome.viaEngine(H2)),
          new Step("h2 > h1   web reply", H2.response(H1, 80), PacketOutcome.inSwitch(H1)),
          new Step("h1 > h2   web again", H1.request(H2, 80), PacketOutcome.inSwitch(H2)),
          new Step("h1 > h2   SSH (TCP 22)", H1.request(H2, 22), PacketOutcome.inSwitch()));

  private final ScratchEngine engine;
  private final PrintStream out;

  private Demo(ScratchEngine engine, PrintStream out) {
    this.engine = engine;
    this.out = out;
  }

  /** Runs the demo, and tells whether every packet met the fate that it should. */
  public static boolean run(Distribution distribution, PrintStream out)
      throws IOException, InterruptedException, LaunchException {
    out.println(
        "Starting the engine with examples/firewall: " + String.join(", then ", MODULES) + ".");
    try (ScratchEngine engine = new ScratchEngine(distribution);
        ConnectedSwitch sw =
            ConnectedSwitch.connect(
                List.of(engine.start(distribution.home().resolve(SPECIFICATION))), 3)) {
      return new Demo(engine, out).play(sw);
    }
  }

  private boolean play(ConnectedSwitch sw)
      throws IOException, InterruptedException, LaunchException {
    awaitModules();
    out.printf("An emulated OpenFlow switch with the hosts h1, h2 and h3 is connected.%n%n");
    out.printf(ROW, "PACKET", "RESULT", "HANDLED BY");
    boolean allRight = true;
    for (Step step : STEPS) {
      allRight &= play(step, sw);
    }
    out.println();
    out.println(
        allRight
            ? "Web traffic passed and SSH was blocked. Once it knew the hosts, the switch did both alone."
            : "Some packets did not go as they should.");
    return allRight;
  }

  private boolean play(Step step, ConnectedSwitch sw)
      throws IOException, InterruptedException, LaunchException {
    PacketOutcome fate = sw.send(step.packet());
    boolean right = fate.equals(step.expected());
    String result;
    if (fate.receivers().isEmpty()) {
      String culprit = RuleListing.of(engine).deciders(step.packet()).orElse("no module");
      right &= culprit.equals(FIREWALL);
      result = "dropped by " + culprit;
    } else {
      result =
          fate.receivers().stream()
              .map(DemoHost::toString)
              .collect(Collectors.joining(", ", "delivered to ", ""));
    }
    String handler = fate.askedEngine() ? "the engine" : "the switch alone";
    out.printf(ROW, step.name(), result, right ? handler : handler + "  <- WRONG");
    return right;
  }

  /** Each module installs a rule once it knows of the switch. */
  private void awaitModules() throws IOException, InterruptedException, LaunchException {
    long start = System.nanoTime();
    while (!MODULES.stream().allMatch(RuleListing.of(engine)::hasRulesOf)) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new LaunchException(
            "the modules did not take up the switch:\n" + engine.ask("netide:showComposition"));
      }
    }
  }
}
