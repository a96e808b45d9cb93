package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.statistics.Statistics;
import org.netengine.api.spec.Specification;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.vswitch.Meter;
import org.netengine.composition.spec.ActiveSpecification;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Rule;

/** Whatever the specification, the tables and their history, the switch does what they mean. */
class CacheAgreementTest {
  private RandomNetwork random;
  private Testbed bed;
  private Specification specification;
  private final Map<String, TestModule> modules = new HashMap<>();
  private final Map<String, ModelModule> models = new HashMap<>();
  private final Set<Integer> downPorts = new HashSet<>();
  private long milliseconds;
  private long sinceIdleRulesWent;

  @Property(tries = 400, seed = "20261220", shrinking = ShrinkingMode.OFF)
  void cachedRulesAlwaysAgreeWithTheReferenceEvaluator(@ForAll long seed, @ForAll Version version) {
    start(seed, version);
    for (int step = 0; step < 60; step++) {
      if (random.oneIn(3)) {
        changeRules(random.pick(RandomNetwork.MODULES));
      } else if (random.oneIn(30)) {
        changeSpecification();
      } else if (random.oneIn(15)) {
        passTime();
      } else if (random.oneIn(15)) {
        toggleLink(random.pick(List.of(3, 4)));
      }
      check(random.packet());
      for (int probe = 0; probe < 3; probe++) {
        checkEveryCachedRuleFor(random.packet());
        checkStandingRulesFor(random.packet());
      }
    }
    assertThat(bed.sw.errors).isEmpty();
    Stream.of(ModelModule.Answer.FORWARD, ModelModule.Answer.DROP, ModelModule.Answer.EXCEPTION)
        .forEach(
            answer ->
                Statistics.label("answers")
                    .coverage(coverage -> coverage.check(answer).count(it -> it > 100)));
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
    downPorts.clear();
    sinceIdleRulesWent = 0;
    for (String name : RandomNetwork.MODULES) {
      ModelModule model =
          new ModelModule(
              RandomNetwork.MODULES.indexOf(name),
              !RandomNetwork.SILENT_MODULES.contains(name),
              () -> milliseconds);
      models.put(name, model);
      modules.put(name, new TestModule(bed, name, Version.OF_13, model::handle).connect());
      IntStream.range(0, 3).forEach(unused -> changeRules(name));
    }
  }

  /**
   * Either so little that no rule idles out, or so much that all do. No hard timeout is near its
   * end.
   */
  private void passTime() {
    long idle = 1000L * RandomNetwork.IDLE_SECONDS;
    long quiet = random.oneIn(5) || sinceIdleRulesWent > idle / 2 ? idle + 5000 : 1500;
    sinceIdleRulesWent = quiet > idle ? 0 : sinceIdleRulesWent + quiet;
    milliseconds += quiet;
    bed.pass(quiet);
    models.values().forEach(model -> model.expire(quiet));
  }

  private void toggleLink(int port) {
    boolean up = downPorts.remove(port) || !downPorts.add(port);
    bed.sw.device.setLink(port, up);
    bed.loop.drain();
  }

  private void changeGroup(String module, int id) {
    Map<Integer, GroupMod> groups = models.get(module).groups;
    if (!groups.containsKey(id)) {
      int packetsPerSecond = 2;
      modules
          .get(module)
          .tell(
              Writer.message(Version.OF_13, Kind.METER_MOD, 0)
                  .u16(Meter.ADD)
                  .u16(packetsPerSecond)
                  .u32(id)
                  .u16(1)
                  .u16(16)
                  .u32(1_000_000)
                  .pad(8)
                  .finish());
    }
    groups.put(
        id,
        random.group(groups.containsKey(id) ? GroupMod.Command.MODIFY : GroupMod.Command.ADD, id));
    modules.get(module).tell(groups.get(id).encode(Version.OF_13, 0));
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
        .map(it -> new ActiveSpecification(it, null).shows(module, bed.sw.id))
        .orElseThrow()) {
      return;
    }
    ModelModule model = models.get(module);
    IntStream.rangeClosed(1, RandomNetwork.IDS)
        .filter(id -> !model.groups.containsKey(id) || random.oneIn(10))
        .forEach(id -> changeGroup(module, id));
    FlowMod command = random.richRule();
    if (random.oneIn(8)) {
      command = FlowMod.delete(random.match());
    } else if (!model.rules().isEmpty() && random.oneIn(4)) {
      FlowMod old = random.pick(model.rules());
      Instructions changed = Instructions.applying(command.instructions().apply());
      FlowMod.Command how = random.oneIn(2) ? FlowMod.Command.ADD : FlowMod.Command.MODIFY_STRICT;
      command = FlowMod.of(how, old.match(), old.priority(), changed).withTable(old.table());
    }
    model.apply(command);
    modules.get(module).tell(command);
    assertThat(modules.get(module).received(Kind.ERROR)).isEmpty();
  }

  private void check(Packet packet) {
    int before = bed.sw.packetIns;
    int learnt = models.values().stream().mapToInt(it -> it.rules().size()).sum();
    List<String> traced = traced(packet, random.oneIn(2) ? specification : null);
    List<String> left =
        bed.sw.send(packet).stream()
            .map(it -> ReferenceEvaluator.describe(it.port(), it.packet()))
            .toList();
    ReferenceEvaluator reference = new ReferenceEvaluator(specification, models, downPorts);
    assertThat(left)
        .as(
            () ->
                "%s with the ports %s down and the tables%n%s%nunder %s"
                    .formatted(packet, downPorts, models, specification.composition()))
        .containsExactlyInAnyOrderElementsOf(reference.frames(packet));
    assertNobodyMissedTheFlow(reference);
    reference.asked.forEach(it -> Statistics.label("answers").collect(it.answer()));
    // A trace takes every module that would be asked to say nothing.
    if (allAreSilent(reference)
        && learnt == models.values().stream().mapToInt(it -> it.rules().size()).sum()) {
      assertThat(traced).as("the trace of %s", packet).containsExactlyInAnyOrderElementsOf(left);
    }
    Statistics.collect(
        (left.isEmpty() ? "dropped" : "forwarded")
            + (bed.sw.packetIns == before ? " in the switch" : " in the core"));
  }

  private static boolean allAreSilent(ReferenceEvaluator reference) {
    return reference.asked.stream().allMatch(it -> it.answer() == ModelModule.Answer.SILENCE);
  }

  private static boolean takes(Rule rule, Packet packet) {
    return rule.match().matches(ReferenceEvaluator.matched(packet, packet.isFragment()));
  }

  private List<String> traced(Packet packet, Specification rehearsed) {
    return bed.engine.explain(bed.sw.id, packet, rehearsed).orElseThrow().departures().stream()
        .filter(it -> !downPorts.contains(it.port()))
        .map(it -> ReferenceEvaluator.describe(it.port(), it.packet()))
        .toList();
  }

  /** Overlapping rules share a priority, so each must be right on its own. */
  private void checkEveryCachedRuleFor(Packet packet) {
    for (Rule rule : bed.sw.rules()) {
      if (rule.idleTimeout() != 0 && takes(rule, packet)) {
        checkRule(rule, packet);
      }
    }
  }

  /** These count by priority. Cached rules may hide a wrong one now, but will not for ever. */
  private void checkStandingRulesFor(Packet packet) {
    List<Rule> rules =
        bed.sw.rules().stream()
            .filter(rule -> rule.idleTimeout() == 0 && takes(rule, packet))
            .toList();
    assertThat(rules).extracting(Rule::priority).doesNotHaveDuplicates();
    boolean decides = !rules.isEmpty() && !rules.get(0).instructions().outputsTo(Port.CONTROLLER);
    Statistics.label("standing rules").collect(decides);
    if (decides) {
      assertThat(checkRule(rules.get(0), packet).asked).isEmpty();
    }
  }

  private ReferenceEvaluator checkRule(Rule rule, Packet packet) {
    ReferenceEvaluator reference = new ReferenceEvaluator(specification, models, downPorts);
    bed.sw.sent.clear();
    bed.sw.device.fromController(
        PacketOut.of(packet, rule.instructions().apply()).encode(bed.sw.version, 0));

    assertThat(bed.sw.sent.stream().map(it -> ReferenceEvaluator.describe(it.port(), it.packet())))
        .as("%s on %s", rule, packet)
        .containsExactlyInAnyOrderElementsOf(reference.frames(packet));
    assertThat(allAreSilent(reference))
        .as("%s hides %s from no module that answers", rule, packet)
        .isTrue();
    assertNobodyMissedTheFlow(reference);
    return reference;
  }

  private void assertNobodyMissedTheFlow(ReferenceEvaluator reference) {
    for (ReferenceEvaluator.Asked asked : reference.asked) {
      assertThat(modules.get(asked.module()).seen)
          .as(
              () ->
                  "what %s has seen of %s, with the tables%n%s%nand the rules %s"
                      .formatted(
                          asked.module(),
                          new Match(asked.headers(), Bits.EVERYTHING),
                          models,
                          bed.sw.ruleTexts()))
          .anyMatch(event -> !asked.perFlow() || event.packet().headers().equals(asked.headers()));
    }
  }
}
