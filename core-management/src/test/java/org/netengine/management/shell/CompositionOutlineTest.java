package org.netengine.management.shell;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;
import org.netengine.api.spec.Specification;
import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;

class CompositionOutlineTest {
  @Test
  void showsNestingRolesAndMissingModules() {
    Condition arpOnOneSwitch =
        new Condition(
            Optional.of(Set.of(new DatapathId(1))),
            Optional.empty(),
            List.of(Match.parse("eth_type=0x806")));
    Node guard = new Node.Call("guard", true, Optional.empty(), Condition.ALWAYS);
    Node branch =
        new Node.Branch(
            arpOnOneSwitch,
            Node.Call.of("router"),
            new Node.Sequence(List.of(Node.Call.of("guard"))));
    Node composition =
        new Node.Parallel(
            Policy.PRIORITY,
            Optional.empty(),
            List.of(new Node.Arm(2, guard), new Node.Arm(1, branch)));
    Specification active =
        new Specification(
            "a.xml",
            "",
            List.of(ModuleSpec.named("guard"), ModuleSpec.named("router")),
            composition);
    Map<String, CompositionStatus.Role> roles =
        Map.of("guard", CompositionStatus.Role.ACTIVE, "router", CompositionStatus.Role.ABSENT);

    assertThat(
            outline(
                new CompositionStatus(
                    Optional.of(active), Optional.empty(), List.of("router"), roles)))
        .isEqualTo(
            """
            Active: a.xml
              Modules
                guard [active]
                router [absent]
              Composition
                parallel, policy priority
                  priority 2: call guard, may veto
                  priority 1: if switch 00:00:00:00:00:00:00:01 and eth_type=0x0806
                    call router
                  else
                    call guard
            Not connected: router""");
  }

  @Test
  void aNameCannotForgeALineOrSteerTheTerminal() {
    assertThat(
            outline(
                new CompositionStatus(
                    Optional.empty(), Optional.empty(), List.of("a\n\u001B[2J"), Map.of())))
        .isEqualTo("No specification is loaded.\nNot connected: a??[2J");
  }

  private static String outline(CompositionStatus status) {
    return String.join("\n", CompositionOutline.lines(status));
  }
}
