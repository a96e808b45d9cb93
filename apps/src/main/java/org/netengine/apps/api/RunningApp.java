package org.netengine.apps.api;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.BackendClient;

/** An {@link App} that keeps itself attached to the engine until it is closed. */
public final class RunningApp implements AutoCloseable {

  private static final AtomicInteger STARTED = new AtomicInteger();

  private final BackendClient client;

  private RunningApp(BackendClient client) {
    this.client = client;
  }

  /**
   * Starts the app on a thread of its own, without waiting for the engine.
   *
   * @param name the module's {@code id} in the specification
   */
  public static RunningApp start(CoreAddress core, String name, App app) {
    String backend =
        "backend-java-" + ProcessHandle.current().pid() + "-" + STARTED.incrementAndGet();
    List<Protocol> spoken =
        app.versions().stream().map(Version::wire).map(Protocol::openFlow).toList();
    BackendClient client = new BackendClient(core, backend, spoken, (controller, message) -> {});
    client.addModule(name, new EventDispatcher(app));
    client.start();
    return new RunningApp(client);
  }

  @Override
  public void close() {
    client.close();
  }
}
