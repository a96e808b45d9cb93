package org.netengine.caos.plan;

import java.util.ArrayList;
import java.util.List;
import org.netengine.api.composition.Verdict;
import org.netengine.caos.module.Plugins;
import org.netengine.flow.match.HeaderView;

/** How the verdicts of a parallel call become one, with the plug-ins that have a say in that. */
public final class Policies {
  private final Plugins plugins;
  private final ConflictLog conflicts = new ConflictLog();

  public Policies(Plugins plugins) {
    this.plugins = plugins;
  }

  public ConflictLog conflicts() {
    return conflicts;
  }

  /** {@code all} holds the arms' verdicts, from the highest priority down. */
  Verdict combine(Step.Parallel call, List<Verdict> all, HeaderView packet, Oracle oracle) {
    List<Verdict> verdicts = new ArrayList<>(all.size());
    for (Verdict verdict : all) {
      if (!(verdict instanceof Verdict.Abstain)) {
        verdicts.add(verdict);
      }
    }
    if (verdicts.size() <= 1) {
      return verdicts.isEmpty() ? Verdict.ABSTAIN : verdicts.get(0);
    }
    return new Settlement(call, verdicts, packet, oracle, plugins).settle();
  }
}
