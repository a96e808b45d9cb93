package org.netengine.composition.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;
import org.netengine.composition.spec.ActiveSpecification;
import org.netengine.netip.DatapathId;

/** A specification, cut down to one switch. */
public final class Plan {
  private final ActiveSpecification specification;
  private final DatapathId datapath;
  private final List<Step.Call> calls = new ArrayList<>();
  private final Set<Step.Call> unreachable = new HashSet<>();
  private final Step root;

  public Plan(ActiveSpecification specification, DatapathId datapath) {
    this.specification = specification;
    this.datapath = datapath;
    List<Step> arms = new ArrayList<>();
    specification.keptWithoutHeir().forEach(call -> arms.add(call(call, true)));
    arms.add(specialize(specification.specification().composition()));
    root = join(arms, steps -> new Step.Parallel(Policy.PRIORITY, Optional.empty(), steps));
  }

  private Step specialize(Node node) {
    if (node instanceof Node.Call call) {
      return call(call, false);
    } else if (node instanceof Node.Sequence sequence) {
      return join(sequence.steps().stream().map(this::specialize).toList(), Step.Sequence::new);
    } else if (node instanceof Node.Parallel parallel) {
      List<Step> arms =
          parallel.arms().stream()
              .sorted(Comparator.comparingInt(Node.Arm::priority).reversed())
              .map(arm -> specialize(arm.node()))
              .toList();
      return join(arms, steps -> new Step.Parallel(parallel.policy(), parallel.resolver(), steps));
    }
    Node.Branch branch = (Node.Branch) node;
    if (Conditions.neverHolds(branch.condition(), datapath)) {
      return specialize(branch.otherwise());
    }
    Step then = specialize(branch.then());
    return Conditions.alwaysHolds(branch.condition())
        ? then
        : new Step.Branch(branch.condition(), then, specialize(branch.otherwise()));
  }

  private Step call(Node.Call node, boolean rulesOnly) {
    List<Condition> conditions =
        List.of(specification.declaration(node.module()).condition(), node.condition());
    if (!conditions.stream().allMatch(condition -> condition.allows(datapath))) {
      return Step.NOTHING;
    }
    Step.Call call = new Step.Call(calls.size(), node, conditions, rulesOnly);
    calls.add(call);
    if (conditions.stream().anyMatch(condition -> Conditions.neverHolds(condition, datapath))) {
      unreachable.add(call);
      return Step.NOTHING;
    }
    return call;
  }

  private static Step join(List<Step> parts, Function<List<Step>, Step> several) {
    List<Step> steps = parts.stream().filter(step -> !step.equals(Step.NOTHING)).toList();
    return switch (steps.size()) {
      case 0 -> Step.NOTHING;
      case 1 -> steps.get(0);
      default -> several.apply(steps);
    };
  }

  public Step root() {
    return root;
  }

  /** The calls on this switch, also those whose conditions admit no packet. */
  public List<Step.Call> calls() {
    return Collections.unmodifiableList(calls);
  }

  /** The calls that a packet can reach. */
  public List<Step.Call> reachableCalls() {
    return calls.stream().filter(call -> !unreachable.contains(call)).toList();
  }
}
