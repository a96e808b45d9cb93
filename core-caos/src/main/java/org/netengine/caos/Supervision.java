package org.netengine.caos;

import java.util.List;
import org.netengine.api.spec.ModuleSpec;

/** Hears, on the event loop, which modules should run. */
public interface Supervision {

  /** The modules of the specification in force, and of the one that waits. */
  default void want(List<ModuleSpec> modules) {}

  /** A module has failed, and its recovery is to be started again. */
  default void restart(String module) {}

  /** A module has connected, in place of any other of its name. */
  default void connected(String module) {}
}
