package org.netengine.caos.plan;

import java.util.List;
import java.util.Optional;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.Policy;

/** The composition as it applies to one switch, without the parts that cannot be reached there. */
public sealed interface Step permits Seat, Step.Sequence, Step.Parallel, Step.Branch {
  Step NOTHING = new Sequence(List.of());

  record Sequence(List<Step> steps) implements Step {}

  /** Its arms go from the highest priority down. */
  record Parallel(Policy policy, Optional<String> resolver, List<Step> arms) implements Step {}

  record Branch(Condition condition, Step then, Step otherwise) implements Step {}
}
