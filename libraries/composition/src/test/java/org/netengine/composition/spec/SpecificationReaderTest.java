package org.netengine.composition.spec;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.EmptyResult;
import org.netengine.api.spec.Event;
import org.netengine.api.spec.Liveliness;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;
import org.netengine.api.spec.Recovery;
import org.netengine.api.spec.StatePolicy;
import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;

class SpecificationReaderTest {
  @Test
  void readsEverythingThatAModuleDeclares() throws Exception {
    assertThat(Samples.read(Samples.everything()).modules().get(0))
        .isEqualTo(
            new ModuleSpec(
                "guard",
                Optional.of("guard.py"),
                true,
                true,
                false,
                EmptyResult.DROP,
                new Condition(
                    Optional.of(Set.of(new DatapathId(1), new DatapathId(42), new DatapathId(256))),
                    Optional.of(Set.of(Event.PACKET_IN, Event.FLOW_MOD)),
                    List.of(Match.ALL)),
                List.of(
                    new Liveliness.OpenFlowPing(),
                    new Liveliness.Timeout(Duration.ofMillis(250)),
                    new Liveliness.Plugin("arp-probe")),
                Optional.of(new Recovery.Replace("réserve")),
                Optional.of(StatePolicy.KEEP_UNTIL_RECOVER)));
  }

  @Test
  void stateMayBeGivenAsAType() throws Exception {
    assertThat(Samples.read(Samples.everything()).modules().get(1).state())
        .contains(StatePolicy.REMOVE);
  }

  @Test
  void deadTimeOutIsATimeoutInSecondsWithIgnore() throws Exception {
    ModuleSpec router = Samples.read(Samples.everything()).modules().get(2);

    assertThat(router.liveliness()).containsExactly(new Liveliness.Timeout(Duration.ofSeconds(7)));
    assertThat(router.recovery()).contains(new Recovery.Ignore());
    assertThat(router.fences()).isFalse();
  }

  @Test
  void readsNestedNodesWithTheirPriorities() throws Exception {
    Condition onSwitch2 =
        new Condition(Optional.of(Set.of(new DatapathId(2))), Optional.empty(), List.of(Match.ALL));
    Condition arp =
        new Condition(
            Optional.empty(),
            Optional.empty(),
            List.of(Match.parse("eth_type=0x806,eth_src=02:00:00:00:00:ab")));

    assertThat(Samples.read(Samples.everything()).composition())
        .isEqualTo(
            sequence(
                new Node.Call("guard", true, Optional.of(EmptyResult.IGNORE), onSwitch2),
                new Node.Parallel(
                    Policy.AUTO,
                    Optional.of("shortest"),
                    List.of(
                        new Node.Arm(2, sequence(Node.Call.of("router"))),
                        new Node.Arm(
                            -1,
                            new Node.Branch(arp, sequence(Node.Call.of("guard")), sequence()))))));
  }

  @Test
  void withoutACompositionAllModulesRunInAPriorityCall() throws Exception {
    var specification = Samples.read(Samples.document("<Module id='a'/><Module id='b'/>", ""));

    assertThat(specification.modules())
        .containsExactly(ModuleSpec.named("a"), ModuleSpec.named("b"));
    assertThat(specification.composition())
        .isEqualTo(
            new Node.Parallel(
                Policy.PRIORITY,
                Optional.empty(),
                List.of(new Node.Arm(0, Node.Call.of("a")), new Node.Arm(0, Node.Call.of("b")))));
  }

  @Test
  void discardIsAnotherSpellingOfPass() throws Exception {
    assertThat(
            Samples.read(Samples.composing("<ParallelCall resolutionPolicy='discard'/>"))
                .composition())
        .isEqualTo(sequence(new Node.Parallel(Policy.PASS, Optional.empty(), List.of())));
  }

  @Test
  void aCallInASequenceMayCarryAPriority() throws Exception {
    assertThat(
            Samples.read(Samples.composing("<ModuleCall module='firewall' priority='1'/>"))
                .composition())
        .isEqualTo(sequence(Node.Call.of("firewall")));
  }

  private static Node sequence(Node... steps) {
    return new Node.Sequence(List.of(steps));
  }
}
