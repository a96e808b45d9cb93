package org.netengine.caos;

import java.util.List;
import org.netengine.api.spec.ModuleSpec;

/** Hears, on the event loop, which modules should run and which have failed. */
public interface Supervision {
  /** Leaves starting modules to the operator. */
  Supervision NONE = new Supervision() {};

  /** The modules of the specification in force, and of the one that waits. */
  default void want(List<ModuleSpec> modules) {}

  default void failed(ModuleSpec module, String cause) {}
}
