package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.Testbed.parallel;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.composition.Verdict;
import org.netengine.api.plugin.ConflictDetector;
import org.netengine.api.plugin.ConflictResolver;
import org.netengine.caos.datapath.Limits;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;

/** How the verdicts of a parallel call combine. */
class PolicyTest {
  private static final Action REWRITE = Edit.set(Field.IPV4_SRC, 0x0A000007);

  private static List<Action> actions(String text) {
    return Arrays.stream(text.split(" "))
        .filter(word -> !word.equals("drop"))
        .map(
            word ->
                word.equals("rewrite")
                    ? REWRITE
                    : Action.output(word.equals("flood") ? Port.FLOOD : Integer.parseInt(word)))
        .toList();
  }

  private static Testbed bed(String composition, String first, String second) {
    return bed(Limits.DEFAULT, composition, first, second);
  }

  private static Testbed bed(Limits limits, String composition, String first, String second) {
    Testbed bed = Testbed.of(Version.OF_13, limits, composition, "a", "b");
    bed.attach("a").tell(FlowMod.add(Match.ALL, 1, actions(first)));
    bed.attach("b").tell(FlowMod.add(Match.ALL, 900, actions(second)));
    return bed;
  }

  /** A star marks a copy that is rewritten. */
  private static String result(Testbed bed, Packet packet) {
    return bed.sw.send(packet).stream()
        .map(it -> it.port() + (it.packet().get(Field.IPV4_SRC) == 0x0A000007 ? "*" : ""))
        .sorted()
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "priority, 2, 3, 2",
    "priority, 2, drop, 2",
    "priority, drop, 2, ''",
    "priority, rewrite, 2, 2*",
    "priority, rewrite, rewrite, ''",
    "pass, 2, 3, ''",
    "discard, 2, rewrite 2, 2*",
    "auto, rewrite flood, 2, 2*",
    "auto, 2, 3, ''",
    "auto, flood, drop, ''",
    "ignore, rewrite 2, 3, 2* 3",
    "ignore, drop, 3, 3",
    "ignore, 2, 2, 2",
    "ignore, flood, 2, 2 3 4",
    "ignore, flood, rewrite 2, 2 2* 3 4",
  })
  void eachPolicyGivesTheSameResultInTheCoreAndInTheSwitch(
      String policy, String first, String second, String expected) {
    Testbed bed = bed(Limits.of(10, 0, 10), parallel(policy, "a", "b"), first, second);

    assertThat(result(bed, tcp(80))).isEqualTo(expected);
    assertThat(result(bed, tcp(80))).isEqualTo(expected);
    assertThat(bed.sw.packetIns).isOne();
    assertThat(result(bed(parallel(policy, "a", "b"), first, second), tcp(80)))
        .as("with standing rules")
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"priority", "pass", "auto", "ignore"})
  void aVetoWinsUnderEveryPolicyAndFromAnyDepth(String policy) {
    String nested =
        "<Sequence priority='1'><ModuleCall module='b' allowVetoResult='true'/></Sequence>";
    Testbed bed =
        bed(
            "<ParallelCall resolutionPolicy='"
                + policy
                + "'><ModuleCall module='a' priority='9'/>"
                + nested
                + "</ParallelCall>",
            "2",
            "drop");

    assertThat(result(bed, tcp(80))).isEmpty();
  }

  @Test
  void aResolverSettlesWhatAutoLeavesAndTheBitsItReadsNarrowTheRule() {
    Testbed bed =
        bed(
            "<ParallelCall resolutionPolicy='auto' resolver='byPort'>"
                + sequence("a", "b")
                + "</ParallelCall>",
            "2",
            "3");
    assertThat(result(bed, tcp(80))).isEmpty();
    assertThat(bed.counts()).containsKey("plugin_missing");

    ConflictResolver byPort =
        new ConflictResolver() {
          @Override
          public String name() {
            return "byPort";
          }

          @Override
          public Verdict resolve(List<Verdict> verdicts, HeaderView packet) {
            return verdicts.get(
                packet.has(Field.TCP_DST) && packet.get(Field.TCP_DST) == 80 ? 0 : 1);
          }
        };
    bed.engine.changePlugins(plugins -> plugins.add(byPort));
    bed.loop.drain();

    assertThat(result(bed, tcp(80))).isEqualTo("2");
    assertThat(result(bed, tcp(81))).isEqualTo("3");
  }

  @Test
  void aDetectorAddsConflictsAndOneThatThrowsReportsAConflict() {
    Testbed bed = bed(parallel("pass", "a", "b"), "rewrite", "2");
    assertThat(result(bed, tcp(80))).isEqualTo("2*");

    ConflictDetector broken =
        (first, second, packet) -> {
          throw new IllegalStateException();
        };
    bed.engine.changePlugins(plugins -> plugins.add(broken));
    bed.loop.drain();

    assertThat(result(bed, tcp(80))).isEmpty();
    assertThat(bed.counts()).containsKey("plugin_failed");
  }

  @Test
  void severalPortlessRewritesMergeWithTwoModulesThatAgreeOnThePort() {
    String rewriters = Testbed.parallel("ignore", "a", "b");
    Testbed bed =
        Testbed.of(
            "<ParallelCall>" + rewriters + Testbed.sequence("c", "d") + "</ParallelCall>",
            "a",
            "b",
            "c",
            "d");
    bed.attach("a").rule("any", 1, Edit.set(Field.ETH_DST, 7));
    bed.attach("b").rule("any", 1, Edit.set(Field.ETH_DST, 8));
    bed.attach("c").rule("any", 1, Action.output(2));
    bed.attach("d").rule("any", 1, Action.output(2));

    assertThat(bed.sw.send(Testbed.tcp(80)))
        .extracting(it -> it.packet().get(Field.ETH_DST))
        .containsExactlyInAnyOrder(7L, 8L);
  }
}
