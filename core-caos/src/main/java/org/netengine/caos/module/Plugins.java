package org.netengine.caos.module;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.netengine.api.composition.Verdict;
import org.netengine.api.network.Incidents;
import org.netengine.api.plugin.ConflictDetector;
import org.netengine.api.plugin.ConflictResolver;
import org.netengine.api.plugin.Plugin;
import org.netengine.composition.eval.ConflictPlugins;
import org.netengine.flow.match.HeaderView;

/** The plug-ins that are registered now. */
public final class Plugins implements ConflictPlugins {
  private final List<Plugin> plugins = new ArrayList<>();
  private final Incidents incidents;

  public Plugins(Incidents incidents) {
    this.incidents = incidents;
  }

  public void add(Plugin plugin) {
    plugins.add(plugin);
  }

  /**
   * Blueprint's proxy for a service that is gone throws from every method, {@code equals} included.
   */
  @SuppressWarnings("ReferenceEquality")
  public void remove(Plugin plugin) {
    plugins.removeIf(known -> known == plugin);
  }

  public <T extends Plugin> Stream<T> all(Class<T> kind) {
    return plugins.stream().filter(kind::isInstance).map(kind::cast);
  }

  /**
   * Calls the plug-in of a name. If there is none, or it throws, that is counted and nothing comes
   * back.
   */
  public <T extends Plugin, R> Optional<R> call(
      Class<T> kind, Function<T, String> nameOf, String name, Function<T, R> call) {
    try {
      Optional<T> plugin = all(kind).filter(it -> name.equals(nameOf.apply(it))).findFirst();
      if (plugin.isEmpty()) {
        incidents.report(
            "plugin_missing", () -> "no " + kind.getSimpleName() + " is called " + name);
      }
      return plugin.map(call);
    } catch (RuntimeException e) {
      failed(kind, e);
      return Optional.empty();
    }
  }

  /** A detector that throws has found one. */
  @Override
  public boolean conflict(Verdict first, Verdict second, HeaderView packet) {
    try {
      return all(ConflictDetector.class).anyMatch(it -> it.conflict(first, second, packet));
    } catch (RuntimeException e) {
      failed(ConflictDetector.class, e);
      return true;
    }
  }

  @Override
  public Optional<Verdict> resolve(String resolver, List<Verdict> verdicts, HeaderView packet) {
    return call(
        ConflictResolver.class,
        ConflictResolver::name,
        resolver,
        it -> it.resolve(verdicts, packet));
  }

  private void failed(Class<? extends Plugin> kind, Throwable failure) {
    incidents.report("plugin_failed", () -> "a " + kind.getSimpleName() + " threw " + failure);
  }
}
