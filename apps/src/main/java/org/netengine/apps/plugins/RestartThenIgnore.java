package org.netengine.apps.plugins;

import java.util.Optional;
import org.netengine.api.plugin.RecoveryAction;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Recovery;

/**
 * The recovery {@code restartThenIgnore}, for a module that is worth a few tries but not the
 * network.
 */
public final class RestartThenIgnore implements RecoveryAction {
  private static final int RESTARTS = 3;

  @Override
  public String name() {
    return "restartThenIgnore";
  }

  @Override
  public Optional<Recovery> choose(ModuleSpec module, String cause, int failures) {
    return Optional.of(failures <= RESTARTS ? new Recovery.Restart() : new Recovery.Ignore());
  }
}
