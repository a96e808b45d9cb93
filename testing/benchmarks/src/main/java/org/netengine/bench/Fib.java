package org.netengine.bench;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.netengine.api.forwarding.Replica;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Topology;
import org.netengine.caos.Engine;
import org.netengine.caos.datapath.Limits;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Version;
import org.netengine.globalfib.monitor.NetworkModel;
import org.netengine.globalfib.verify.Invariants;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Messages;

/** What it costs to check a fat tree of routers for loops: all of it, and after one change. */
final class Fib {
  private static final int CHANGES = 20_000;

  /** Nanoseconds. A change is the deletion of one rule, or its addition. */
  private record Costs(double full, double change, double flows, double enforced) {}

  private record Route(DatapathId datapath, FlowMod rule) {}

  private final Random random = new Random(1);
  private final List<Route> routes = new ArrayList<>();
  private final BareEngine.Module router = new BareEngine.Module("router");
  private final Engine engine =
      BareEngine.engine(
          Limits.DEFAULT,
          Specifications.of(
              Specifications.sequence(List.of("router")), List.of("<Module id='router'/>")));
  private final Replica replica = engine.forwarding().replicate();
  private final NetworkModel model;

  /** Every switch has a route to every prefix, and each prefix lies behind one host port. */
  private Fib(int rules) {
    Topology topology = FatTree.topology();
    model = new NetworkModel(replica, () -> topology, new Unheard(), Long.MAX_VALUE);
    IntStream.range(0, FatTree.SWITCHES).forEach(this::connect);
    engine.moduleConnected(router);
    RuleSets shapes = new RuleSets();
    Set<Match> prefixes = new HashSet<>();
    while (routes.size() < rules) {
      FlowMod prefix = shapes.route();
      int host = random.nextInt(FatTree.HOSTS);
      for (int i = prefixes.add(prefix.match()) ? FatTree.SWITCHES - 1 : -1; i >= 0; i--) {
        Action output = Action.output(FatTree.portTowards(host, i, random.nextInt()));
        routes.add(
            new Route(
                FatTree.id(i), FlowMod.add(prefix.match(), prefix.priority(), List.of(output))));
      }
    }
    routes.forEach(route -> send(route, route.rule));
    timeToFollow(model::check);
  }

  private void connect(int index) {
    SwitchLink link = new BareEngine.Sink(FatTree.id(index));
    engine.switchConnected(link);
    EmulatedSwitch.Wiring toEngine =
        new EmulatedSwitch.Wiring() {
          @Override
          public void toController(byte[] message) {
            engine.fromSwitch(link, message);
          }

          @Override
          public void toPort(int port, byte[] frame) {}
        };
    EmulatedSwitch ports =
        new EmulatedSwitch(index, link.version(), FatTree.PORTS, toEngine, () -> 0);
    for (int port = 1; port <= FatTree.PORTS; port++) {
      ports.setLink(port, false);
      ports.setLink(port, true);
    }
  }

  private void send(Route route, FlowMod command) {
    engine.fromModule(
        router,
        Messages.openFlow(0, router.id(), route.datapath, command.encode(Version.OF_13, 0)));
  }

  private long timeToFollow(BooleanSupplier step) {
    return timeOf(
        () -> {
          replica.fetch();
          for (boolean more = true; more; ) {
            more = step.getAsBoolean();
          }
        });
  }

  private static long timeOf(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return System.nanoTime() - start;
  }

  /** Deletes random rules and adds each again, and gives the mean of what the measure says. */
  private double meanOverChanges(int count, ToLongFunction<Runnable> measure) {
    long total = 0;
    for (int i = 0; i < count / 2; i++) {
      Route route = routes.get(random.nextInt(routes.size()));
      FlowMod deletion = FlowMod.deleteStrict(route.rule.match(), route.rule.priority());
      total += measure.applyAsLong(() -> send(route, deletion));
      total += measure.applyAsLong(() -> send(route, route.rule));
    }
    return (double) total / count;
  }

  private double meanToFollow(int count, BooleanSupplier step) {
    return meanOverChanges(
        count,
        change -> {
          change.run();
          return timeToFollow(step);
        });
  }

  private double fullCheck() {
    return timeOf(
        () -> {
          if (!model.findings(Invariants.DEFAULT).get(0).passes()) {
            throw new IllegalStateException("the routes of the fat tree have a loop");
          }
        });
  }

  /** Two switches send a prefix back to each other, which the check must find. */
  private void requireThatALoopIsFound() {
    Link link = FatTree.topology().links().get(0);
    FlowMod bounce =
        FlowMod.add(routes.get(0).rule.match(), 99, List.of(Action.output(Port.IN_PORT)));
    Stream.of(link.from(), link.to())
        .forEach(end -> send(new Route(end.datapath(), bounce), bounce));
    timeToFollow(model::check);
    if (model.findings().get(0).passes()) {
      throw new IllegalStateException("a planted loop was not found");
    }
  }

  private static Costs measure(int rules) {
    Fib fib = new Fib(rules);
    double full = Math.min(fib.fullCheck(), fib.fullCheck());
    double change = fib.meanToFollow(CHANGES, fib.model::check);
    fib.timeToFollow(fib.model::trace);
    double flows = fib.meanToFollow(CHANGES / 4, fib.model::trace);
    Invariants enforced = new Invariants("bench", true, Invariants.DEFAULT.all());
    fib.replica.guardWith(fib.model.adopt(enforced).orElseThrow());
    double enforcing = fib.meanOverChanges(CHANGES / 4, Fib::timeOf);
    fib.replica.guardWith(null);
    fib.requireThatALoopIsFound();
    return new Costs(full, change, flows, enforcing);
  }

  static boolean run() {
    // The first pass only warms up the JVM.
    measure(10_000);
    Costs small = measure(10_000);
    Costs large = measure(100_000);
    System.out.printf("%-38s %14s %14s%n", "Mean, µs", "10,000 rules", "100,000 rules");
    print("Check the whole network for loops", small.full, large.full);
    print("Check one change for loops", small.change, large.change);
    print("Update the flows for one change", small.flows, large.flows);
    print("Carry out one change in enforce mode", small.enforced, large.enforced);
    System.out.printf(
        "One change takes 1/%.0f of the whole (at most 1/1000), and %.2f times its cost at 10,000 rules (at most 2)%n",
        large.full / large.change, large.change / small.change);
    return large.change * 1000 <= large.full && large.change <= 2 * small.change;
  }

  private static void print(String what, double small, double large) {
    System.out.printf("%-38s %,14.1f %,14.1f%n", what, small / 1000, large / 1000);
  }

  /** Deleting a route may leave a shorter one to make a real loop, which is no fault here. */
  private static final class Unheard implements Incidents {
    @Override
    public void report(String kind, Supplier<String> detail) {}

    @Override
    public SortedMap<String, Long> counts() {
      return new TreeMap<>();
    }
  }
}
