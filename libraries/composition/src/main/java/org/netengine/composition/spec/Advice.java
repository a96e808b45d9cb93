package org.netengine.composition.spec;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.EmptyResult;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;
import org.netengine.api.spec.Recovery;
import org.netengine.api.spec.Specification;
import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;

/** Finds the modules of a valid specification that cannot do what its author probably meant. */
public final class Advice {
  /**
   * What is known of the packets that get to a node.
   *
   * @param ruled whether an earlier verdict may have come from a rule
   * @param overlord a module whose verdict always comes first in a call by priority
   */
  private record Reach(
      Optional<Set<DatapathId>> datapaths,
      List<Match> packets,
      boolean ruled,
      Optional<String> overlord) {
    Reach within(Condition condition) {
      boolean described = condition.describesPackets(ruled);
      Optional<Set<DatapathId>> both =
          datapaths
              .map(ids -> ids.stream().filter(condition::allows).collect(Collectors.toSet()))
              .or(condition::datapaths);
      List<Match> shared =
          packets.stream()
              .flatMap(ours -> condition.matches().stream().filter(ours::overlaps).map(ours::and))
              .distinct()
              .toList();
      return new Reach(both, described ? shared : List.of(), ruled, overlord);
    }

    Reach outside(Condition condition) {
      return isWithin(condition) ? new Reach(datapaths, List.of(), ruled, overlord) : this;
    }

    boolean isWithin(Condition condition) {
      return condition.describesPackets(false)
          && (condition.datapaths().isEmpty()
              || datapaths.filter(ids -> ids.stream().allMatch(condition::allows)).isPresent())
          && packets.stream()
              .allMatch(
                  ours -> condition.matches().stream().anyMatch(match -> match.contains(ours)));
    }

    /** An earlier step may have rewritten the packet into anything. */
    Reach afterAStep() {
      return isEmpty() ? this : new Reach(datapaths, List.of(Match.ALL), true, overlord);
    }

    Reach beneath(String module) {
      return new Reach(datapaths, packets, ruled, overlord.or(() -> Optional.of(module)));
    }

    boolean isEmpty() {
      return packets.isEmpty() || datapaths.filter(Set::isEmpty).isPresent();
    }
  }

  private final Map<String, ModuleSpec> modules = new LinkedHashMap<>();
  private final Set<String> effective = new HashSet<>();
  private final Map<String, String> obstacles = new HashMap<>();

  private Advice() {}

  /** One line for each such module, which starts with the place of its declaration. */
  public static List<String> on(SpecificationSource source) {
    Specification specification = source.specification();
    Advice advice = new Advice();
    specification.modules().forEach(module -> advice.modules.put(module.name(), module));
    advice.visit(
        specification.composition(),
        new Reach(Optional.empty(), List.of(Match.ALL), false, Optional.empty()));
    Set<String> standbys = advice.standbys();
    return advice.modules.keySet().stream()
        .filter(name -> !advice.effective.contains(name) && !standbys.contains(name))
        .map(
            name ->
                "%s: warning: module '%s' %s"
                    .formatted(
                        source.placeOf(name),
                        name,
                        advice.obstacles.getOrDefault(
                            name, "is never called, and is no called module's standby")))
        .toList();
  }

  private void visit(Node node, Reach reach) {
    if (node instanceof Node.Call call) {
      judge(call, reach.within(declaration(call).condition()).within(call.condition()));
    } else if (node instanceof Node.Sequence sequence) {
      for (int i = 0; i < sequence.steps().size(); i++) {
        visit(sequence.steps().get(i), i == 0 ? reach : reach.afterAStep());
      }
    } else if (node instanceof Node.Parallel parallel) {
      visitArms(parallel, reach);
    } else if (node instanceof Node.Branch branch) {
      visit(branch.then(), reach.within(branch.condition()));
      visit(branch.otherwise(), reach.outside(branch.condition()));
    }
  }

  private void judge(Node.Call call, Reach reach) {
    if (reach.isEmpty()) {
      obstacles.putIfAbsent(
          call.module(), "is never called: no packet can meet the conditions on the way to it");
    } else if (reach.overlord.isPresent() && !call.veto()) {
      obstacles.put(
          call.module(),
          "can never win a conflict: '%s' comes before it, and never abstains"
              .formatted(reach.overlord.get()));
    } else {
      effective.add(call.module());
    }
  }

  private void visitArms(Node.Parallel parallel, Reach reach) {
    Reach next = reach;
    for (Node.Arm arm :
        parallel.arms().stream()
            .sorted(Comparator.comparingInt(Node.Arm::priority).reversed())
            .toList()) {
      visit(arm.node(), next);
      if (parallel.policy() == Policy.PRIORITY
          && arm.node() instanceof Node.Call call
          && alwaysDecides(call, reach)) {
        next = next.beneath(call.module());
      }
    }
  }

  private boolean alwaysDecides(Node.Call call, Reach reach) {
    ModuleSpec module = declaration(call);
    return !module.proactive()
        && module.recovery().isEmpty()
        && call.emptyResult().orElse(module.emptyResult()) == EmptyResult.DROP
        && reach.isWithin(module.condition())
        && reach.isWithin(call.condition());
  }

  private ModuleSpec declaration(Node.Call call) {
    return Objects.requireNonNull(modules.get(call.module()));
  }

  /** A recovery plug-in may choose any module. */
  private Set<String> standbys() {
    Set<String> standbys = new HashSet<>();
    Deque<String> covered = new ArrayDeque<>(effective);
    covered.addAll(obstacles.keySet());
    while (!covered.isEmpty()) {
      Recovery recovery =
          Objects.requireNonNull(modules.get(covered.remove())).recovery().orElse(null);
      if (recovery instanceof Recovery.Plugin) {
        modules.keySet().stream()
            .filter(name -> !obstacles.containsKey(name))
            .forEach(standbys::add);
      } else if (recovery instanceof Recovery.Replace replace && standbys.add(replace.standby())) {
        covered.add(replace.standby());
      }
    }
    return standbys;
  }
}
