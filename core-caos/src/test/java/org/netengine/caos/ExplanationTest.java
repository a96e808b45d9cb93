package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.Testbed.parallel;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.netengine.api.composition.Activity;
import org.netengine.api.composition.ComposedRule;
import org.netengine.api.composition.Explanation;
import org.netengine.api.composition.Explanation.Basis;
import org.netengine.api.composition.ModuleRule;
import org.netengine.api.spec.Specification;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Match;

class ExplanationTest {
  private final Testbed bed = Testbed.of(sequence("monitor", "router"), "monitor", "router");
  private final TestModule monitor = bed.attach("monitor");
  private final TestModule router = bed.attach("router", TestModule.route(2));

  private Explanation explain(Specification other) {
    return bed.engine.explain(bed.sw.id, tcp(80), other).orElseThrow();
  }

  private static List<Basis> bases(Explanation explanation) {
    return explanation.findings().stream()
        .filter(Explanation.Decided.class::isInstance)
        .map(it -> ((Explanation.Decided) it).basis())
        .toList();
  }

  @Test
  void itAsksNobodyAndChangesNothing() {
    router.rule("in_port=1", 5, Action.output(2));
    int commands = bed.sw.commands.size();

    Explanation explanation = explain(null);
    explain(Testbed.specification(parallel("pass", "router", "new"), "router", "new"));
    bed.loop.drain();

    assertThat(explanation.awaited()).containsExactly("monitor");
    assertThat(explanation.rule()).isEmpty();
    assertThat(monitor.seen).isEmpty();
    assertThat(bed.sw.commands).hasSize(commands);
    assertThat(bed.engine.listings().moduleRules(bed.sw.id))
        .extracting(ModuleRule::packets)
        .containsOnly(0L);
    assertThat(bed.engine.conflicts()).isEmpty();
  }

  @Test
  void afterARealPacketItKnowsTheSilenceAndTheCachedRule() {
    bed.sw.send(tcp(80));

    Explanation explanation = explain(null);

    assertThat(bases(explanation)).containsExactly(Basis.SILENCE, Basis.TABLES);
    assertThat(explanation.installed()).isTrue();
    assertThat(explanation.rule().map(rule -> rule.match() + " -> " + rule.actions()))
        .contains(bed.sw.ruleTexts().get(0));
  }

  @Test
  void anotherSpecificationIsReadWithItsOwnDeclarations() {
    bed.sw.send(tcp(80));

    Explanation explanation =
        explain(
            Testbed.specification(
                sequence("monitor", "router"),
                "<Module id='monitor' proactive='true'/>",
                "router"));

    assertThat(bases(explanation)).containsExactly(Basis.TABLES, Basis.TABLES);
    assertThat(explanation.installed()).isFalse();
    assertThat(explanation.rule().map(ComposedRule::match))
        .contains(Match.parse("eth_dst=02:00:00:00:00:02"));
  }

  @Test
  void aFailedModuleIsNamedAsTheCauseOfTheDrop() {
    monitor.disconnect();

    assertThat(bases(explain(null))).containsExactly(Basis.FAILURE);
    assertThat(explain(null).departures()).isEmpty();
  }

  @Test
  void eachAnswerIsCountedWithItsTime() {
    router.freeze();
    bed.sw.send(tcp(80));
    bed.pass(7);
    router.thaw();

    Activity activity = bed.engine.activity();
    assertThat(activity.packets()).isOne();
    assertThat(activity.answersOf("monitor").buckets()).startsWith(1L, 0L);
    assertThat(activity.answersOf("router").buckets()).startsWith(0L, 0L, 0L, 0L, 0L, 1L, 0L);
    assertThat(activity.answersOf("router").total()).isEqualTo(Duration.ofMillis(7));
    assertThat(activity.answersOf("nobody").count()).isZero();
  }
}
