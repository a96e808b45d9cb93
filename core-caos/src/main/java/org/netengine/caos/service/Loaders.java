package org.netengine.caos.service;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.network.Network;
import org.netengine.api.plugin.ModuleLoader;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Recovery;
import org.netengine.caos.Supervision;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the wanted modules running, where some {@link ModuleLoader} can start them. */
@SuppressWarnings("FutureReturnValueIgnored") // The worker's tasks report their own failures.
public final class Loaders implements Supervision {
  private static final Logger LOG = LoggerFactory.getLogger(Loaders.class);

  private static final String BUILT_IN = "builtin:";
  private static final Duration FIRST_DELAY = Duration.ofMillis(100);
  private static final Duration LONGEST_DELAY = Duration.ofSeconds(30);

  /** One wanted module, across its restarts. */
  private static final class Supervised {
    final String identification;
    ModuleSpec spec;
    @Nullable ModuleLoader loader;
    Registration stop = () -> {};
    Duration delay = FIRST_DELAY;
    long startedAt;
    boolean resting;

    /** Changes with each start and stop, so that news of an earlier run is ignored. */
    int run;

    Supervised(ModuleSpec spec) {
      this.spec = spec;
      identification = spec.loader().orElseThrow();
    }
  }

  /** Owns the fields below. Starting a module may block, so it is not the event loop. */
  private final ScheduledThreadPoolExecutor worker =
      new ScheduledThreadPoolExecutor(
          1, task -> new Thread(task, "netengine-loaders"), new ThreadPoolExecutor.DiscardPolicy());

  private final List<ModuleLoader> loaders = new ArrayList<>();
  private final Map<String, Supervised> modules = new LinkedHashMap<>();

  /** Built-in modules that the specification has given to a peer, and that serve until it comes. */
  private final Map<String, Supervised> outgoing = new HashMap<>();

  private boolean open;
  private boolean leading = true;

  /** This and the next belong to the event loop. */
  private volatile @Nullable Network network;

  private Set<String> wantedFromPeers = Set.of();

  /** Keeps peers from the names of the built-in modules. Call this before any module is wanted. */
  void reserveNamesIn(Network served) {
    network = served;
  }

  private static boolean isBuiltIn(ModuleSpec spec) {
    return spec.loader().filter(it -> it.strip().startsWith(BUILT_IN)).isPresent();
  }

  /** Modules have something to attach to from now on. */
  void open() {
    change(() -> open = true);
  }

  /** From now on, a module of which the cluster has one runs only while this engine leads. */
  Registration shareWith(Cluster cluster) {
    Runnable follow = () -> change(() -> lead(cluster.isLeader()));
    Registration watching = cluster.watch(follow);
    follow.run();
    return watching;
  }

  private void lead(boolean leads) {
    if (leading != leads) {
      leading = leads;
      running()
          .filter(it -> it.loader != null && !belongsHere(it, it.loader))
          .forEach(Loaders::stopModule);
    }
  }

  private Stream<Supervised> running() {
    return Stream.concat(modules.values().stream(), outgoing.values().stream());
  }

  private boolean belongsHere(Supervised module, ModuleLoader loader) {
    return leading || loader.runsOnEveryEngine(module.identification);
  }

  public void add(ModuleLoader loader) {
    change(() -> loaders.add(loader));
  }

  /**
   * Blueprint passes null when there was none, and otherwise a proxy that by now throws from every
   * method, {@code equals} included.
   */
  @SuppressWarnings("ReferenceEquality")
  public void remove(@Nullable ModuleLoader loader) {
    change(
        () -> {
          loaders.removeIf(known -> known == loader);
          running().filter(module -> module.loader == loader).forEach(Loaders::stopModule);
        });
  }

  @Override
  public void want(List<ModuleSpec> wanted) {
    Map<Boolean, Set<String>> names =
        wanted.stream()
            .collect(
                Collectors.partitioningBy(
                    Loaders::isBuiltIn, Collectors.mapping(ModuleSpec::name, Collectors.toSet())));
    Network served = network;
    if (served != null) {
      served.reserveForBuiltIns(names.getOrDefault(true, Set.of()), wantedFromPeers);
    }
    Set<String> fromPeers = names.getOrDefault(false, Set.of());
    wantedFromPeers = fromPeers;
    change(() -> supervise(wanted, fromPeers));
  }

  private void supervise(List<ModuleSpec> wanted, Set<String> fromPeers) {
    List<Supervised> unwanted = new ArrayList<>(running().toList());
    modules.clear();
    outgoing.clear();
    for (ModuleSpec spec : wanted.stream().filter(it -> it.loader().isPresent()).toList()) {
      Supervised module =
          unwanted.stream()
              .filter(it -> it.spec.name().equals(spec.name()))
              .filter(it -> it.spec.loader().equals(spec.loader()))
              .findAny()
              .orElseGet(() -> new Supervised(spec));
      unwanted.remove(module);
      module.spec = spec;
      module.resting = false;
      modules.put(spec.name(), module);
    }
    for (Supervised module : unwanted) {
      String name = module.spec.name();
      if (isBuiltIn(module.spec) && module.loader != null && fromPeers.contains(name)) {
        LOG.info("The built-in module {} serves until another of that name is ready", name);
        outgoing.put(name, module);
      } else {
        stopModule(module);
      }
    }
  }

  @Override
  public void connected(String name) {
    change(() -> Optional.ofNullable(outgoing.remove(name)).ifPresent(Loaders::stopModule));
  }

  @Override
  public void restart(String name) {
    long failedAt = System.nanoTime();
    change(
        () -> {
          Supervised module = modules.get(name);
          if (module == null || (module.loader == null && !module.resting && leading)) {
            LOG.warn(
                "Module {} is to be restarted, but the engine did not start it, and no loader takes its loaderIdentification",
                name);
          } else if (module.loader != null && module.startedAt - failedAt < 0) {
            startAgainLater(module);
          }
        });
  }

  private void ended(Supervised module, int run, String cause) {
    if (module.run != run) {
      return;
    }
    LOG.warn("Module {} has stopped: {}", module.spec.name(), cause);
    // A module that a standby or an abstention covers for stays down, as the specification says.
    if (module
        .spec
        .recovery()
        .filter(it -> it instanceof Recovery.Replace || it instanceof Recovery.Ignore)
        .isEmpty()) {
      startAgainLater(module);
    } else {
      stopModule(module);
      module.resting = true;
    }
  }

  /** The delay doubles, until a run lasts for longer than the longest. */
  private void startAgainLater(Supervised module) {
    stopModule(module);
    Duration delay =
        System.nanoTime() - module.startedAt > LONGEST_DELAY.toNanos() ? FIRST_DELAY : module.delay;
    module.delay = Collections.min(List.of(delay.multipliedBy(2), LONGEST_DELAY));
    module.resting = true;
    LOG.info("Starting module {} again in {} ms", module.spec.name(), delay.toMillis());
    worker.schedule(
        () -> change(() -> module.resting = false), delay.toMillis(), TimeUnit.MILLISECONDS);
  }

  public void stop() throws InterruptedException {
    change(() -> supervise(List.of(), Set.of()));
    CountDownLatch stopped = new CountDownLatch(1);
    worker.execute(stopped::countDown);
    if (!stopped.await(10, TimeUnit.SECONDS)) {
      LOG.warn("Some modules did not stop in time");
    }
    worker.shutdownNow();
  }

  private void change(Runnable step) {
    worker.execute(
        () -> {
          try {
            step.run();
          } catch (RuntimeException e) {
            LOG.error("A change to the modules that the engine starts has failed", e);
          }
          modules.values().stream()
              .filter(module -> open && module.loader == null && !module.resting)
              .forEach(this::startModule);
        });
  }

  private static void stopModule(Supervised module) {
    Registration stop = module.stop;
    module.run++;
    module.loader = null;
    module.stop = () -> {};
    try {
      stop.close();
    } catch (RuntimeException e) {
      LOG.debug("Module {} did not stop cleanly", module.spec.name(), e);
    }
  }

  private void startModule(Supervised module) {
    try {
      for (ModuleLoader loader : loaders) {
        if (loader.accepts(module.identification) && belongsHere(module, loader)) {
          int run = ++module.run;
          module.startedAt = System.nanoTime();
          module.stop =
              loader.start(
                  module.spec.name(),
                  module.identification,
                  cause -> change(() -> ended(module, run, cause)));
          module.loader = loader;
          return;
        }
      }
    } catch (IOException | RuntimeException e) {
      LOG.error("Module {} cannot start: {}", module.spec.name(), e.getMessage());
      module.delay = Collections.max(List.of(module.delay, Duration.ofSeconds(5)));
      startAgainLater(module);
    }
  }
}
