package org.netengine.caos.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;
import org.netengine.caos.module.Cast;
import org.netengine.caos.module.Member;
import org.netengine.caos.tables.ModuleTables;

/** The specification in force, cut down to one switch. */
public final class Plan {
  private final Stage stage;
  private final List<Seat> seats = new ArrayList<>();
  private final Set<Member> called = new LinkedHashSet<>();
  private final Step root;
  private final List<Object> circumstances = new ArrayList<>();

  public Plan(Stage stage) {
    this.stage = stage;
    Cast cast = stage.roster().cast();
    List<Step> arms = new ArrayList<>();
    cast.keptWithoutHeir().forEach(call -> arms.add(seat(call, true)));
    arms.add(specialize(cast.specification().composition()));
    root = join(arms, steps -> new Step.Parallel(Policy.PRIORITY, Optional.empty(), steps));
    circumstances.add(cast);
    for (Seat seat : seats) {
      circumstances.addAll(seat.circumstances());
    }
  }

  private Step specialize(Node node) {
    if (node instanceof Node.Call call) {
      return seat(call, false);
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
    if (Conditions.neverHolds(branch.condition(), stage.datapath())) {
      return specialize(branch.otherwise());
    }
    Step then = specialize(branch.then());
    return Conditions.alwaysHolds(branch.condition())
        ? then
        : new Step.Branch(branch.condition(), then, specialize(branch.otherwise()));
  }

  private Step seat(Node.Call call, boolean rulesOnly) {
    List<Condition> conditions =
        List.of(call.condition(), stage.roster().cast().declaration(call.module()).condition());
    if (!conditions.stream().allMatch(condition -> condition.allows(stage.datapath()))) {
      return Step.NOTHING;
    }
    Seat seat = new Seat(call, stage, rulesOnly);
    if (!rulesOnly) {
      called.add(seat.holder().member());
    }
    if (conditions.stream()
        .anyMatch(condition -> Conditions.neverHolds(condition, stage.datapath()))) {
      return Step.NOTHING;
    }
    seats.add(seat);
    return seat;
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

  /** The plan as it now stands, over copies of the tables, for any one thread to evaluate. */
  public Step freeze(UnaryOperator<ModuleTables> copies) {
    return freeze(root, copies);
  }

  private static Step freeze(Step step, UnaryOperator<ModuleTables> copies) {
    Function<List<Step>, List<Step>> all =
        steps -> steps.stream().map(it -> freeze(it, copies)).toList();
    if (step instanceof Step.Sequence sequence) {
      return new Step.Sequence(all.apply(sequence.steps()));
    } else if (step instanceof Step.Parallel call) {
      return new Step.Parallel(call.policy(), call.resolver(), all.apply(call.arms()));
    } else if (step instanceof Step.Branch branch) {
      return new Step.Branch(
          branch.condition(), freeze(branch.then(), copies), freeze(branch.otherwise(), copies));
    }
    return new FrozenSeat((Seat) step, copies);
  }

  /** Whether the two plans make the same of the same tables. */
  public boolean decidesAs(Plan other) {
    return circumstances.equals(other.circumstances);
  }

  /** Whether some module that a packet can reach has installed a rule unasked. */
  public boolean hasProactiveRules() {
    return seats.stream().anyMatch(Seat::hasProactiveRules);
  }

  /** Whether the module may act on this switch, by sending packets or changing ports. */
  public boolean calls(Member member) {
    return called.contains(member);
  }

  /** Whether a packet can reach a call of this module, whoever holds it now. */
  public boolean seats(String module) {
    return seats.stream().anyMatch(seat -> seat.module().equals(module));
  }

  /** The tables of the modules that a packet can reach. */
  public List<ModuleTables> holders() {
    return seats.stream().map(Seat::holder).distinct().toList();
  }

  /** The modules that a packet can reach. */
  public List<String> reachable() {
    return seats.stream().map(seat -> seat.holder().member().name()).distinct().toList();
  }

  /** The tables of the one module whose every verdict is the result, if there is such a module. */
  public Optional<ModuleTables> soleOwner() {
    return root instanceof Seat seat && seat.isPlain()
        ? Optional.of(seat.holder())
        : Optional.empty();
  }
}
