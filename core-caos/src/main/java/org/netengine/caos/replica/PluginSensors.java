package org.netengine.caos.replica;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.netengine.api.composition.Verdict;
import org.netengine.api.plugin.ConflictDetector;
import org.netengine.api.plugin.ConflictResolver;
import org.netengine.caos.module.Plugins;
import org.netengine.composition.eval.ConflictPlugins;
import org.netengine.flow.match.HeaderView;

/**
 * Plug-ins may be called only on the event loop. These stand in for them, and note that one would
 * have had a say.
 */
final class PluginSensors implements ConflictPlugins {
  private final boolean hasDetector;
  private final Set<String> resolvers;
  private boolean tripped;

  /** Call this on the event loop. */
  PluginSensors(Plugins real) {
    hasDetector = real.all(ConflictDetector.class).findAny().isPresent();
    resolvers =
        real.all(ConflictResolver.class).map(ConflictResolver::name).collect(Collectors.toSet());
  }

  @Override
  public boolean conflict(Verdict first, Verdict second, HeaderView packet) {
    tripped |= hasDetector;
    return false;
  }

  @Override
  public Optional<Verdict> resolve(String resolver, List<Verdict> verdicts, HeaderView packet) {
    tripped |= resolvers.contains(resolver);
    return Optional.empty();
  }

  /** Whether one was called since this was last asked. */
  boolean wereTripped() {
    boolean were = tripped;
    tripped = false;
    return were;
  }
}
