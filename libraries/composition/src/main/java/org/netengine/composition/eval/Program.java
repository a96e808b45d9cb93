package org.netengine.composition.eval;

import java.util.List;
import org.netengine.composition.plan.Step;

/** A plan, with the modules that hold its calls. */
public interface Program<T extends ModuleView> {
  Step root();

  /** Who holds a call now. A standby may take over while a packet waits. */
  BoundCall<T> bind(Step.Call call);

  ConflictPlugins plugins();

  /** A program that reads nothing that changes, so that any one thread may evaluate it. */
  record Frozen(Step root, List<BoundCall<ModuleView>> calls, ConflictPlugins plugins)
      implements Program<ModuleView> {
    @Override
    public BoundCall<ModuleView> bind(Step.Call call) {
      return calls.get(call.index());
    }
  }
}
