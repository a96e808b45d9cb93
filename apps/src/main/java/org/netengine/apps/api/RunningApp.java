package org.netengine.apps.api;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.BackendClient;

/** An {@link App} that keeps itself attached to the engine until it is closed. */
public final class RunningApp implements AutoCloseable {

  private static final AtomicInteger STARTED = new AtomicInteger();

  private final BackendClient client;
  private final Runnable stopTimers;

  private RunningApp(BackendClient client, Runnable stopTimers) {
    this.client = client;
    this.stopTimers = stopTimers;
    client.start();
  }

  /**
   * Starts the app on a thread of its own, without waiting for the engine.
   *
   * @param name the module's {@code id} in the specification
   */
  public static RunningApp start(CoreAddress core, String name, App app) {
    return start(List.of(core), name, app);
  }

  /** Starts the app for every engine of a cluster. It follows each switch's owner. */
  public static RunningApp start(List<CoreAddress> engines, String name, App app) {
    return new RunningApp(prepare(engines, name, app, Runnable::run), () -> {});
  }

  /** Starts the app for the switches that this one engine of a cluster owns. */
  public static RunningApp startForOneEngine(CoreAddress engine, String name, App app) {
    BackendClient client = prepare(List.of(engine), name, app, Runnable::run);
    client.keepToOneEngine();
    return new RunningApp(client, () -> {});
  }

  /** Starts an app that needs timers. They take turns with its events. */
  public static RunningApp startWithTimers(
      CoreAddress core, String name, Function<Scheduler, App> app) {
    return startWithTimers(List.of(core), name, app);
  }

  public static RunningApp startWithTimers(
      List<CoreAddress> engines, String name, Function<Scheduler, App> app) {
    SerialExecutor executor = new SerialExecutor(name);
    return new RunningApp(prepare(engines, name, app.apply(executor), executor), executor::close);
  }

  private static BackendClient prepare(
      List<CoreAddress> engines, String name, App app, Executor executor) {
    String backend =
        "backend-java-" + ProcessHandle.current().pid() + "-" + STARTED.incrementAndGet();
    List<Protocol> spoken =
        app.versions().stream().map(Version::wire).map(Protocol::openFlow).toList();
    BackendClient client = new BackendClient(engines, backend, spoken, (controller, message) -> {});
    client.addModule(name, new EventDispatcher(app, executor));
    return client;
  }

  @Override
  public void close() {
    stopTimers.run();
    client.close();
  }
}
