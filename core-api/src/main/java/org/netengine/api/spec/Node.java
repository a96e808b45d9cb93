package org.netengine.api.spec;

import java.util.List;
import java.util.Optional;

/** The composition language. */
public sealed interface Node {
  /**
   * One module's verdict.
   *
   * @param veto whether its drop wins under every policy
   * @param emptyResult absent if the module's own holds
   * @param condition holds in addition to the module's own; {@code dpid} is part of it
   */
  record Call(String module, boolean veto, Optional<EmptyResult> emptyResult, Condition condition)
      implements Node {
    public static Call of(String module) {
      return new Call(module, false, Optional.empty(), Condition.ALWAYS);
    }
  }

  /** Each step sees the packet as rewritten so far. With no steps it abstains. */
  record Sequence(List<Node> steps) implements Node {
    public Sequence {
      steps = List.copyOf(steps);
    }
  }

  /**
   * Every arm sees the same packet.
   *
   * @param resolver names the plug-in for the conflicts that {@link Policy#AUTO} leaves
   * @param arms in document order
   */
  record Parallel(Policy policy, Optional<String> resolver, List<Arm> arms) implements Node {
    public Parallel {
      arms = List.copyOf(arms);
    }
  }

  /** A missing {@code Else} is an empty sequence. */
  record Branch(Condition condition, Node then, Node otherwise) implements Node {}

  /** A child of a parallel call. Its priority is 0 unless given. */
  record Arm(int priority, Node node) {}
}
