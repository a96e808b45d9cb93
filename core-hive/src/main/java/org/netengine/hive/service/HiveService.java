package org.netengine.hive.service;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.HiveStatus;
import org.netengine.api.hive.Hives;
import org.netengine.api.network.Network;
import org.netengine.api.plugin.ModuleLoader;
import org.netengine.api.topology.TopologyService;
import org.netengine.hive.Placement;
import org.netengine.hive.examples.LearningSwitch;
import org.netengine.hive.examples.TrafficEngineering;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Names;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.Pass;
import org.netengine.netip.access.Permit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts {@code hive:NAME}, and tells how the running applications stand. */
public final class HiveService implements ModuleLoader, Hives, Registration {
  private static final Logger LOG = LoggerFactory.getLogger(HiveService.class);
  private static final String PREFIX = "hive:";
  private static final int STATUS_SECONDS = 5;

  private final CoreAddress core;
  private final Access access;
  private final Network network;
  private final TopologyService topology;
  private final Placement placement;
  private final Map<String, HiveApplication> applications = new ConcurrentHashMap<>();
  private final Map<HiveModule, Running> running = new ConcurrentHashMap<>();

  private record Running(String module, String application, Pass pass, Consumer<String> ended) {}

  public HiveService(
      String host,
      int portOffset,
      Access access,
      Network network,
      TopologyService topology,
      Placement placement) {
    core = CoreAddress.withOffset(host, portOffset);
    this.access = access;
    this.network = network;
    this.topology = topology;
    this.placement = placement;
    Stream.of(new LearningSwitch(), TrafficEngineering.naive(), TrafficEngineering.decoupled())
        .forEach(example -> applications.put(example.name(), example));
  }

  public void add(HiveApplication application) {
    if (applications.putIfAbsent(application.name(), application) != null) {
      LOG.warn(
          "A second hive application named {} is ignored", Names.printable(application.name()));
    }
  }

  /**
   * Blueprint passes null when there was none, and otherwise a proxy whose methods throw by now.
   */
  @SuppressWarnings("ReferenceEquality")
  public void remove(@Nullable HiveApplication application) {
    applications.entrySet().stream()
        .filter(known -> known.getValue() == application)
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::withdraw);
  }

  private void withdraw(String application) {
    applications.remove(application);
    running.values().stream()
        .filter(module -> module.application().equals(application))
        .forEach(
            module ->
                module.ended().accept("the bundle of " + PREFIX + application + " has stopped"));
  }

  @Override
  public boolean accepts(String loader) {
    return loader.strip().startsWith(PREFIX);
  }

  @Override
  public boolean runsOnEveryEngine(String loader) {
    return true;
  }

  @Override
  public Registration start(String name, String loader, Consumer<String> ended) throws IOException {
    HandlerRegistry program = programOf(loader.strip().substring(PREFIX.length()).strip());
    Pass pass = access.issue(Permit.Role.BACKEND, Set.of(name));
    HiveModule module = new HiveModule(name, program, placement, network, core.with(pass));
    running.put(module, new Running(name, program.name(), pass, ended));
    module.start(topology);
    return () -> stop(module);
  }

  private HandlerRegistry programOf(String name) throws IOException {
    HiveApplication application = applications.get(name);
    if (application == null) {
      throw new IOException(
          Names.printable(
              "there is no hive application '"
                  + name
                  + "', only "
                  + String.join(", ", new TreeSet<>(applications.keySet()))));
    }
    try {
      return new HandlerRegistry(application);
    } catch (RuntimeException | LinkageError e) {
      throw new IOException(
          Names.printable(PREFIX + name + " is declared wrongly: " + e.getMessage()), e);
    }
  }

  private void stop(HiveModule module) {
    Running gone = running.remove(module);
    if (gone != null) {
      module.stop();
      gone.pass().close();
    }
  }

  /** A module whose thread is stuck in a handler is listed with no engines. */
  @Override
  public List<HiveStatus> status() {
    List<CompletableFuture<HiveStatus>> answers = new ArrayList<>();
    running.forEach(
        (module, it) ->
            answers.add(
                module
                    .status()
                    .completeOnTimeout(
                        new HiveStatus(
                            it.module(),
                            it.application(),
                            List.of(),
                            List.of(),
                            List.of(),
                            List.of(),
                            Optional.empty()),
                        STATUS_SECONDS,
                        TimeUnit.SECONDS)));
    return answers.stream()
        .map(CompletableFuture::join)
        .sorted(Comparator.comparing(HiveStatus::module))
        .toList();
  }

  @Override
  public void close() {
    running.keySet().forEach(this::stop);
  }
}
