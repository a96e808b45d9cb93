package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.statistics.Statistics;
import org.netengine.api.spec.Specification;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.module.Cast;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Rule;

/** Whatever the specification, the tables and their history, the switch does what they mean. */
class CacheAgreementTest {
  private RandomNetwork random;
  private Testbed bed;
  private Specification specification;
  private final Map<String, TestModule> modules = new HashMap<>();
  private final Map<String, List<FlowMod>> rules = new HashMap<>();

  @Property(tries = 400, seed = "20261220", shrinking = ShrinkingMode.OFF)
  void cachedRulesAlwaysAgreeWithTheReferenceEvaluator(@ForAll long seed, @ForAll Version version) {
    start(seed, version);
    for (int step = 0; step < 60; step++) {
      if (random.oneIn(3)) {
        changeRules(random.pick(RandomNetwork.MODULES));
      } else if (random.oneIn(30)) {
        changeSpecification();
      }
      check(random.packet());
      for (int probe = 0; probe < 3; probe++) {
        checkEveryCachedRuleFor(random.packet());
        checkStandingRulesFor(random.packet());
      }
    }
    assertThat(bed.sw.errors).isEmpty();
    Statistics.label("standing rules")
        .coverage(coverage -> coverage.check(true).percentage(it -> it > 5));
    Statistics.coverage(
        coverage -> coverage.check("forwarded in the switch").percentage(it -> it > 5));
  }

  private void start(long seed, Version version) {
    random = new RandomNetwork(seed);
    bed =
        new Testbed(
            version,
            Limits.of(random.oneIn(5) ? 4 : 1000, random.pick(List.of(0, 12, 300, 300)), 1000));
    specification = random.specification();
    bed.load(specification);
    bed.sw.connect();
    for (String name : RandomNetwork.MODULES) {
      modules.put(name, new TestModule(bed, name, Version.OF_13, TestModule.SILENT).connect());
      rules.put(name, new ArrayList<>());
      IntStream.range(0, 3).forEach(unused -> changeRules(name));
    }
  }

  private void changeSpecification() {
    specification = random.specification();
    assertThat(bed.load(specification).waiting()).isEmpty();
  }

  private void changeRules(String module) {
    if (!bed.engine
        .changeover()
        .status()
        .active()
        .map(it -> new Cast(it, null).shows(module, bed.sw.id))
        .orElseThrow()) {
      return;
    }
    List<FlowMod> own = rules.get(module);
    FlowMod command = random.rule();
    if (random.oneIn(8)) {
      Match within = random.match();
      own.removeIf(rule -> within.contains(rule.match()));
      command = FlowMod.delete(within);
    } else if (!own.isEmpty() && random.oneIn(4)) {
      FlowMod old = random.pick(own);
      Instructions changed = Instructions.applying(command.instructions().apply());
      FlowMod.Command how = random.oneIn(2) ? FlowMod.Command.ADD : FlowMod.Command.MODIFY_STRICT;
      command = FlowMod.of(how, old.match(), old.priority(), changed).withTable(old.table());
      own.set(own.indexOf(old), command);
    } else {
      FlowMod added = command;
      own.replaceAll(
          rule ->
              rule.table() == added.table()
                      && rule.priority() == added.priority()
                      && rule.match().equals(added.match())
                  ? added
                  : rule);
      if (!own.contains(added)) {
        own.add(added);
      }
    }
    modules.get(module).tell(command);
    assertThat(modules.get(module).received(Kind.ERROR)).isEmpty();
  }

  private void check(Packet packet) {
    int before = bed.sw.packetIns;
    List<String> traced = traced(packet, random.oneIn(2) ? specification : null);
    List<String> left =
        bed.sw.send(packet).stream()
            .map(it -> ReferenceEvaluator.describe(it.port(), it.packet()))
            .toList();
    ReferenceEvaluator reference = new ReferenceEvaluator(specification, rules);
    assertThat(traced).as("the trace of %s", packet).containsExactlyInAnyOrderElementsOf(left);
    assertThat(left)
        .as("%s under %s", packet, specification.composition())
        .containsExactlyInAnyOrderElementsOf(reference.frames(packet));
    assertNobodyMissedTheFlow(reference);
    Statistics.collect(
        (left.isEmpty() ? "dropped" : "forwarded")
            + (bed.sw.packetIns == before ? " in the switch" : " in the core"));
  }

  /** The modules here never answer, which is what a trace assumes. */
  private List<String> traced(Packet packet, Specification rehearsed) {
    return bed.engine.explain(bed.sw.id, packet, rehearsed).orElseThrow().departures().stream()
        .map(it -> ReferenceEvaluator.describe(it.port(), it.packet()))
        .toList();
  }

  /** Overlapping rules share a priority, so each must be right on its own. */
  private void checkEveryCachedRuleFor(Packet packet) {
    for (Rule rule : bed.sw.rules()) {
      if (rule.idleTimeout() != 0 && rule.match().matches(packet.headers())) {
        checkRule(rule, packet);
      }
    }
  }

  /** These count by priority. Cached rules may hide a wrong one now, but will not for ever. */
  private void checkStandingRulesFor(Packet packet) {
    List<Rule> rules =
        bed.sw.rules().stream()
            .filter(rule -> rule.idleTimeout() == 0 && rule.match().matches(packet.headers()))
            .toList();
    assertThat(rules).extracting(Rule::priority).doesNotHaveDuplicates();
    boolean decides = !rules.isEmpty() && !rules.get(0).instructions().outputsTo(Port.CONTROLLER);
    Statistics.label("standing rules").collect(decides);
    if (decides) {
      assertThat(checkRule(rules.get(0), packet).asked).isEmpty();
    }
  }

  private ReferenceEvaluator checkRule(Rule rule, Packet packet) {
    ReferenceEvaluator reference = new ReferenceEvaluator(specification, rules);
    bed.sw.sent.clear();
    bed.sw.device.fromController(
        PacketOut.of(packet, rule.instructions().apply()).encode(bed.sw.version, 0));

    assertThat(bed.sw.sent.stream().map(it -> ReferenceEvaluator.describe(it.port(), it.packet())))
        .as("%s on %s", rule, packet)
        .containsExactlyInAnyOrderElementsOf(reference.frames(packet));
    assertNobodyMissedTheFlow(reference);
    return reference;
  }

  private void assertNobodyMissedTheFlow(ReferenceEvaluator reference) {
    for (ReferenceEvaluator.Asked asked : reference.asked) {
      assertThat(modules.get(asked.module()).seen)
          .as("what %s has seen", asked.module())
          .anyMatch(event -> !asked.perFlow() || event.packet().headers().equals(asked.headers()));
    }
  }
}
