package org.netengine.composition.plan;

import java.util.List;
import java.util.Optional;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;

/** The composition as it applies to one switch, without the parts that cannot be reached there. */
public sealed interface Step {
  Step NOTHING = new Sequence(List.of());

  /**
   * One module's place. Who holds it depends on who is alive.
   *
   * @param index its position among the {@link Plan#calls}
   * @param conditions the module's and the call's
   * @param rulesOnly whether the module has left the specification, so that it is never asked
   */
  record Call(int index, Node.Call node, List<Condition> conditions, boolean rulesOnly)
      implements Step {
    public String module() {
      return node.module();
    }
  }

  record Sequence(List<Step> steps) implements Step {}

  /** Its arms go from the highest priority down. */
  record Parallel(Policy policy, Optional<String> resolver, List<Step> arms) implements Step {}

  record Branch(Condition condition, Step then, Step otherwise) implements Step {}
}
