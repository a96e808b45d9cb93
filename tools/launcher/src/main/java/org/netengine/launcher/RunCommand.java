package org.netengine.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.netengine.api.spec.SpecificationException;
import org.netengine.launcher.engine.Distribution;
import org.netengine.launcher.engine.EngineLaunch;
import org.netengine.launcher.engine.EngineSettings;
import org.netengine.launcher.engine.LaunchException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "run", description = "Runs the engine in the foreground, until Ctrl-C or SIGTERM.")
final class RunCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "SPEC.xml",
      arity = "0..1",
      description = "The specification to start with.")
  @Nullable Path specification;

  @Mixin StateOption state;

  @Option(
      names = "--port-offset",
      paramLabel = "N",
      description =
          "Adds N to every port: 5555 for shims and backends, 5556 for management, 5557 for the feed, 6653 for switches, 8101 for the console, 8181 for the web page.")
  @Nullable Integer portOffset;

  @Option(
      names = "--cluster",
      paramLabel = "HOST:PORT",
      description = "Joins the cluster that has these ZooKeeper servers, between commas.")
  @Nullable String cluster;

  @Option(names = "--name", paramLabel = "NAME", description = "The engine's name in the cluster.")
  @Nullable String name;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Changes a setting for this run, as in --set builtInShim=false.")
  Map<String, String> changes = new LinkedHashMap<>();

  @Override
  public Integer call() throws IOException, LaunchException, SpecificationException {
    Distribution distribution = Distribution.running();
    if (specification != null) {
      changes.put(EngineSettings.SPECIFICATION, specification.toString());
    }
    if (portOffset != null) {
      changes.put(EngineSettings.PORT_OFFSET, portOffset.toString());
    }
    Optional.ofNullable(cluster).ifPresent(servers -> changes.put(EngineSettings.CLUSTER, servers));
    Optional.ofNullable(name).ifPresent(chosen -> changes.put("engineName", chosen));
    EngineSettings settings = EngineSettings.of(distribution, changes);
    Optional<Path> file = settings.specification();
    if (file.isPresent()) {
      new SpecificationFiles().read(file.get());
    }
    try (EngineLaunch engine = EngineLaunch.start(distribution, state.folder(), settings)) {
      engine.awaitStop();
    }
    return 0;
  }
}
