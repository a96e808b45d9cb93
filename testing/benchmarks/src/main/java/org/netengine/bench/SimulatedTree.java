package org.netengine.bench;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.HiveStatus;
import org.netengine.api.hive.Transaction;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;
import org.netengine.hive.Hive;
import org.netengine.hive.Placement;
import org.netengine.hive.driver.Driver;
import org.netengine.hive.examples.TrafficEngineering;
import org.netengine.hive.memory.SimulatedEngine;
import org.netengine.hive.memory.Simulation;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.netip.DatapathId;

/**
 * The network of the Beehive paper's evaluation: emulated switches in a tree, whose engines run the
 * real hive over a simulated cluster. Every switch has a rule, and so a flow, to each host.
 */
final class SimulatedTree {
  static final int ENGINES = 40;
  static final int SWITCHES = 400;
  static final int FLOWS = 100;

  private static final int CHILDREN = 4;
  private static final int UPLINK = CHILDREN + 1;
  private static final int HOST_PORT = CHILDREN + 2;
  private static final int HEAVY_ONE_IN = 10;
  private static final Duration STEP = Duration.ofMillis(100);

  final Simulation world = new Simulation(1, Duration.ofMillis(1));

  private final List<SimulatedEngine> engines = new ArrayList<>();
  private final List<Hive> hives = new ArrayList<>();
  private final Map<DatapathId, EmulatedSwitch> switches = new LinkedHashMap<>();

  SimulatedTree(HiveApplication application) {
    Driver.Wire wire =
        new Driver.Wire() {
          @Override
          public void send(int nxid, DatapathId datapath, byte[] openFlow) {
            requireNonNull(switches.get(datapath)).fromController(openFlow);
          }

          @Override
          public void fence(int nxid) {}
        };
    for (int i = 0; i < ENGINES; i++) {
      engines.add(world.addEngine(nameOf(i)));
      hives.add(
          new Hive(
              "TE",
              new HandlerRegistry(application),
              Placement.DEFAULT,
              engines.get(i).host(wire)));
    }
    world.run(STEP);
    Topology topology = topology();
    for (Hive hive : hives) {
      hive.start();
      hive.driver().topologyChanged(topology);
    }
    for (int i = 0; i < SWITCHES; i++) {
      connect(idOf(i), i * ENGINES / SWITCHES);
    }
    // A measurement then starts and ends between two polls, and not in the midst of one.
    world.run(STEP.multipliedBy(3));
  }

  static String nameOf(int engine) {
    return "engine" + (engine + 1);
  }

  private static DatapathId idOf(int index) {
    return new DatapathId(index + 1L);
  }

  private static Topology topology() {
    Map<Integer, Switch.PortState> ports = new HashMap<>();
    IntStream.rangeClosed(1, HOST_PORT)
        .forEach(port -> ports.put(port, new Switch.PortState(true, 0)));
    List<Link> links = new ArrayList<>();
    for (int child = 1; child < SWITCHES; child++) {
      SwitchPort below = new SwitchPort(idOf(child), UPLINK);
      SwitchPort above = new SwitchPort(idOf((child - 1) / CHILDREN), 1 + (child - 1) % CHILDREN);
      links.addAll(List.of(new Link(below, above, true), new Link(above, below, true)));
    }
    return new Topology(
        IntStream.range(0, SWITCHES)
            .mapToObj(i -> new Switch(idOf(i), "s" + i, true, ports))
            .toList(),
        links,
        IntStream.range(0, FLOWS)
            .mapToObj(
                i ->
                    new Host(
                        "h" + i,
                        0x0200_0000_0000L + i,
                        OptionalInt.empty(),
                        new SwitchPort(idOf(SWITCHES - 1 - 3 * i), HOST_PORT)))
            .toList());
  }

  private void connect(DatapathId datapath, int owner) {
    SimulatedEngine engine = engines.get(owner);
    EmulatedSwitch.Wiring wiring =
        new EmulatedSwitch.Wiring() {
          @Override
          public void toController(byte[] message) {
            engine.after(1, () -> hives.get(owner).driver().received(0, datapath, message));
          }

          @Override
          public void toPort(int port, byte[] frame) {}
        };
    EmulatedSwitch added =
        new EmulatedSwitch(datapath.value(), Transaction.OPENFLOW, HOST_PORT, wiring, () -> 0);
    switches.put(datapath, added);
    world.giveSwitch(datapath, engine);
    wiring.toController(added.features(0));
  }

  private static List<Rule> flowsOf(EmulatedSwitch each) {
    return each.pipeline().select(RuleFilter.EVERYTHING).stream()
        .filter(rule -> rule.priority() > 0)
        .toList();
  }

  /**
   * Lets the flows run at their fixed rates: twice the threshold for a tenth, a fifth of it for the
   * rest.
   */
  void run(int seconds) {
    for (int second = 0; second < seconds; second++) {
      Map<DatapathId, List<Rule>> flows = new HashMap<>();
      switches.forEach((datapath, each) -> flows.put(datapath, flowsOf(each)));
      long steps = Duration.ofSeconds(1).dividedBy(STEP);
      for (int step = 0; step < steps; step++) {
        flows.forEach(
            (datapath, rules) ->
                rules.forEach(rule -> rule.count(1, rate(datapath, rule) / steps, 0)));
        world.run(STEP);
      }
    }
  }

  private static long rate(DatapathId datapath, Rule rule) {
    boolean heavy = (datapath.value() + rule.cookie()) % HEAVY_ONE_IN == 0;
    return heavy ? 2 * TrafficEngineering.THRESHOLD : TrafficEngineering.THRESHOLD / 5;
  }

  /** Fails unless the application has done its job, and no hive has had trouble. */
  void check() {
    if (!switches.values().stream().allMatch(each -> flowsOf(each).size() == FLOWS)) {
      throw new IllegalStateException("some switch lacks its " + FLOWS + " rules");
    }
    for (SimulatedEngine engine : engines) {
      if (!engine.counts().isEmpty()) {
        throw new IllegalStateException(engine.id() + " had incidents: " + engine.counts());
      }
    }
  }

  void moveAllBeesToFirstEngine() {
    hives.forEach(hive -> hive.bees().forEach(bee -> hive.move(bee, engines.get(0).id())));
    run(1);
    if (hives.stream().skip(1).anyMatch(hive -> !hive.bees().isEmpty())) {
      throw new IllegalStateException("not all bees came to the first engine");
    }
  }

  /** What {@code netide:hive} would show. */
  HiveStatus status() {
    CompletableFuture<HiveStatus> status = new CompletableFuture<>();
    hives.get(0).status(status::complete);
    while (!status.isDone()) {
      world.run(Duration.ofNanos(100_000));
    }
    return status.join();
  }
}
