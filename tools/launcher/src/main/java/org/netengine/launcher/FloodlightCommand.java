package org.netengine.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.netengine.floodlight.FloodlightBackend;
import org.netengine.floodlight.FloodlightException;
import org.netengine.launcher.engine.LaunchException;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Names;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "floodlight", description = "Runs your Floodlight, with each listener as a module.")
final class FloodlightCommand implements Callable<Integer> {
  private static final Set<String> SERVICES = Set.of("linkdiscovery", "topology", "devicemanager");

  @Parameters(paramLabel = "PROPERTIES", description = "Floodlight's properties file.")
  Path properties;

  @Option(
      names = {"-cp", "--class-path"},
      paramLabel = "PATH",
      required = true,
      description = "Floodlight's jar, and those of your modules, as for java -cp.")
  String classPath;

  @Option(
      names = "--shared",
      paramLabel = "LISTENER",
      split = ",",
      description =
          "A listener that is no module, and runs before each, as linkdiscovery, topology and"
              + " devicemanager do.")
  Set<String> shared = new HashSet<>();

  @Mixin EngineOptions engine;

  @Option(
      names = "--engines",
      paramLabel = "HOST:PORT,...",
      description = "Every engine of a cluster, in place of --host and --port-offset.")
  @Nullable String engines;

  @Override
  public Integer call() throws IOException, LaunchException {
    shared.addAll(SERVICES);
    try {
      FloodlightBackend.run(
          engines == null
              ? List.of(engine.address(CoreAddress.DEFAULT_PORT))
              : CoreAddress.parseAll(engines),
          classPath,
          properties,
          shared);
      return 0;
    } catch (FloodlightException | IllegalArgumentException e) {
      throw new LaunchException(Names.printable(String.valueOf(e.getMessage())));
    }
  }
}
