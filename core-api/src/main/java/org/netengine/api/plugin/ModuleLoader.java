package org.netengine.api.plugin;

import java.io.IOException;
import java.util.function.Consumer;
import org.netengine.api.Registration;

/**
 * Starts the modules that a specification names in {@code loaderIdentification}. A started module
 * attaches over ZeroMQ like any other. The core calls this off the event loop.
 */
public interface ModuleLoader {
  /** Whether this loader can start what the {@code loaderIdentification} names. */
  boolean accepts(String loader);

  /**
   * Starts a module, without waiting for it to attach.
   *
   * @param name the name that it must announce
   * @param ended to be given the cause, from any thread, if the module stops by itself
   * @return stops the module when closed
   * @throws IOException with a message for the operator, if the module cannot start
   */
  Registration start(String name, String loader, Consumer<String> ended) throws IOException;

  /**
   * Whether each engine of a cluster runs the module, for the switches that it owns. Such a module
   * must attach with {@code BackendClient.keepToOneEngine}. Any other runs on one engine at a time,
   * and sees every switch.
   */
  default boolean runsOnEveryEngine(String loader) {
    return false;
  }
}
