package org.netengine.caos.service;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.plugin.ModuleLoader;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.caos.Supervision;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the wanted modules running, where some {@link ModuleLoader} can start them. */
public final class Loaders implements Supervision {
  private static final Logger LOG = LoggerFactory.getLogger(Loaders.class);

  private record Running(String identification, ModuleLoader loader, Registration stop) {}

  /** Owns the fields below. Starting a module may block, so it is not the event loop. */
  private final ScheduledExecutorService worker =
      new ScheduledThreadPoolExecutor(
          1, task -> new Thread(task, "netengine-loaders"), new ThreadPoolExecutor.DiscardPolicy());

  private final List<ModuleLoader> loaders = new ArrayList<>();
  private final Map<String, Running> running = new HashMap<>();
  private Map<String, String> wanted = Map.of();
  private boolean open;

  /** Modules have something to attach to from now on. */
  void open() {
    change(() -> open = true);
  }

  public void add(ModuleLoader loader) {
    change(() -> loaders.add(loader));
  }

  /** Blueprint passes null when there was none. */
  public void remove(@Nullable ModuleLoader loader) {
    change(() -> loaders.remove(loader));
  }

  @Override
  public void want(List<ModuleSpec> modules) {
    Map<String, String> identifications = new LinkedHashMap<>();
    modules.forEach(
        module -> module.loader().ifPresent(it -> identifications.put(module.name(), it)));
    change(() -> wanted = identifications);
  }

  public void stop() throws InterruptedException {
    change(() -> wanted = Map.of());
    worker.shutdown();
    if (!worker.awaitTermination(10, TimeUnit.SECONDS)) {
      LOG.warn("Some modules did not stop in time");
    }
  }

  private void change(Runnable step) {
    worker.execute(
        () -> {
          step.run();
          reconcile();
        });
  }

  private void reconcile() {
    for (String name : List.copyOf(running.keySet())) {
      Running module = Objects.requireNonNull(running.get(name));
      if (!module.identification.equals(wanted.get(name)) || !loaders.contains(module.loader)) {
        stopModule(name);
      }
    }
    if (open) {
      wanted.forEach(this::startIfMissing);
    }
  }

  private void stopModule(String name) {
    Running module = running.remove(name);
    try {
      if (module != null) {
        module.stop.close();
      }
    } catch (RuntimeException e) {
      LOG.warn("Module {} did not stop cleanly", name, e);
    }
  }

  private void startIfMissing(String name, String identification) {
    for (ModuleLoader loader : loaders) {
      try {
        if (!running.containsKey(name) && loader.accepts(identification)) {
          running.put(
              name, new Running(identification, loader, loader.start(name, identification)));
        }
      } catch (IOException | RuntimeException e) {
        LOG.error("Module {} cannot start: {}", name, e.getMessage());
      }
    }
  }
}
