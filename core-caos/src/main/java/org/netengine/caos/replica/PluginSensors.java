package org.netengine.caos.replica;

import java.util.List;
import org.netengine.api.composition.Verdict;
import org.netengine.api.network.Incidents;
import org.netengine.api.plugin.ConflictDetector;
import org.netengine.api.plugin.ConflictResolver;
import org.netengine.caos.module.Plugins;
import org.netengine.caos.plan.Policies;
import org.netengine.flow.match.HeaderView;

/**
 * Plug-ins may be called only on the event loop. These stand in for them, and note that one would
 * have had a say.
 */
final class PluginSensors {
  private final Policies policies;
  private boolean tripped;

  /** Call this on the event loop. */
  PluginSensors(Plugins real, Incidents incidents) {
    Plugins standIns = new Plugins(incidents);
    if (real.all(ConflictDetector.class).findAny().isPresent()) {
      standIns.add((ConflictDetector) (first, second, packet) -> trip(false));
    }
    real.all(ConflictResolver.class).forEach(it -> standIns.add(new Resolver(it.name())));
    policies = new Policies(standIns);
  }

  Policies policies() {
    return policies;
  }

  private <T> T trip(T answer) {
    tripped = true;
    return answer;
  }

  /** Whether one was called since this was last asked. */
  boolean wereTripped() {
    boolean were = tripped;
    tripped = false;
    return were;
  }

  private final class Resolver implements ConflictResolver {
    private final String name;

    Resolver(String name) {
      this.name = name;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public Verdict resolve(List<Verdict> verdicts, HeaderView packet) {
      return trip(Verdict.ABSTAIN);
    }
  }
}
