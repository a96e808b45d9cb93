package org.netengine.bench;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;

/** A firewall of 1,000 rules before a router of 1,000 routes: what one change costs. */
final class Proactive {
  private static final int RULES = 1000;
  private static final Duration WARM_UP = Duration.ofSeconds(3);
  private static final Duration MEASUREMENT = Duration.ofSeconds(2);
  private static final int ALLOWED_TABLE = 1;

  private final RuleSets random = new RuleSets();
  private final BareEngine engine = new BareEngine(0, 16_384);
  private final List<FlowMod> routes = Stream.generate(random::route).limit(RULES - 1).toList();

  private record Cost(double micros, double flowMods) {}

  private Proactive() {}

  static boolean run() {
    return new Proactive().measure();
  }

  /** About hosts of a routed network. One in three allows, as the built-in firewall does it. */
  private FlowMod accessRule() {
    Match match = random.access((int) random.pick(routes).match().value().get(Field.IPV4_DST));
    Instructions allow = new Instructions(0, List.of(), false, List.of(), 0, 0, ALLOWED_TABLE);
    return FlowMod.of(
        FlowMod.Command.ADD,
        match,
        random.priority(),
        random.pick(List.of(allow, Instructions.DROP, Instructions.DROP)));
  }

  private boolean measure() {
    engine.toFirewall(
        FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER)))
            .withTable(ALLOWED_TABLE));
    Stream.generate(this::accessRule).limit(RULES).forEach(engine::toFirewall);
    engine.toRouter(FlowMod.add(Match.parse("eth_type=0x800"), 0, random.output()));
    routes.forEach(engine::toRouter);
    System.out.printf("%d rules installed%n", engine.composedRules());

    Cost whole = cost(1, engine::recompile);
    Map<String, Cost> changes = new LinkedHashMap<>();
    changes.put(
        "add or delete a route", cost(2, () -> addAndDelete(random.route(), engine::toRouter)));
    changes.put("change a route's port", cost(1, () -> reroute(random.pick(routes))));
    changes.put(
        "add or delete an access rule",
        cost(2, () -> addAndDelete(accessRule(), engine::toFirewall)));

    System.out.printf("recompiling everything: %.0f us%n", whole.micros);
    System.out.println(
        "change                        mean us  FLOW_MODs  share of recompiling (at most 1/100)");
    changes.forEach(
        (name, cost) ->
            System.out.printf(
                "%-28s  %7.1f  %9.2f  1/%.0f%n",
                name, cost.micros, cost.flowMods, whole.micros / cost.micros));
    return changes.values().stream().allMatch(cost -> cost.micros <= whole.micros / 100);
  }

  private void reroute(FlowMod route) {
    engine.toRouter(FlowMod.add(route.match(), route.priority(), random.output()));
  }

  private static void addAndDelete(FlowMod rule, Consumer<FlowMod> module) {
    module.accept(rule);
    module.accept(FlowMod.deleteStrict(rule.match(), rule.priority()));
  }

  /** The mean for one of the changes that a step makes, once the JIT has had time for it. */
  private Cost cost(int changesInStep, Runnable step) {
    repeat(step, WARM_UP);
    long sent = engine.flowModsSent();
    double count = (double) repeat(step, MEASUREMENT) * changesInStep;
    return new Cost(MEASUREMENT.toNanos() / 1e3 / count, (engine.flowModsSent() - sent) / count);
  }

  private static long repeat(Runnable step, Duration time) {
    long steps = 0;
    for (long start = System.nanoTime(); System.nanoTime() - start < time.toNanos(); steps++) {
      step.run();
    }
    return steps;
  }
}
