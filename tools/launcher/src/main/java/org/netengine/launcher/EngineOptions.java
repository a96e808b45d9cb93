package org.netengine.launcher;

import org.netengine.netip.CoreAddress;
import picocli.CommandLine.Option;

/** Where a client finds the engine. */
final class EngineOptions {
  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "Where the engine runs. By default ${DEFAULT-VALUE}.")
  String host = "127.0.0.1";

  @Option(names = "--port-offset", paramLabel = "N", description = "The engine's port offset.")
  int portOffset;

  /** The address of the port that has this number with no offset. */
  CoreAddress address(int defaultPort) {
    return new CoreAddress(host, defaultPort + portOffset);
  }
}
