package org.netengine.api.plugin;

import java.util.Optional;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Recovery;

/**
 * A choice for {@code <recovery type="plugin">}. It runs on the event loop, so it must not block.
 */
public interface RecoveryAction extends Plugin {
  /** What a specification calls it. */
  String name();

  /**
   * Chooses one of the built-in recoveries for a failure.
   *
   * @param failures how often the module has failed under this specification, counting this time
   * @return nothing for the module to fail closed, as it also does if this throws
   */
  Optional<Recovery> choose(ModuleSpec module, String cause, int failures);
}
