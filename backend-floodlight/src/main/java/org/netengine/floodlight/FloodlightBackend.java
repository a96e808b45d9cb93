package org.netengine.floodlight;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Names;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.BackendClient;
import org.netengine.netip.client.ModuleListener;
import org.netengine.netip.client.RemoteModule;

/** Attaches a Floodlight to the core. Floodlight keeps static state, so a process has one. */
public final class FloodlightBackend {
  private static final int HINT_SECONDS = 3;

  private final String core;
  private final BackendClient client;
  private final Inbox inbox = new Inbox();
  private final ListenerThread worker;
  private final LoxiBridge codec;
  private final PendingRequests requests;
  private @Nullable Dispatcher dispatcher;

  private FloodlightBackend(
      List<CoreAddress> engines, Installation installation, Configuration configuration) {
    core = engines.stream().map(CoreAddress::toString).collect(Collectors.joining(", "));
    worker = new ListenerThread(installation.loader());
    codec = new LoxiBridge(installation);
    requests = new PendingRequests(installation, codec);
    client =
        new BackendClient(
            engines,
            "backend-floodlight-" + ProcessHandle.current().pid(),
            configuration.versions().stream().map(it -> Protocol.openFlow(it.wire())).toList(),
            inbox);
  }

  /**
   * Runs Floodlight on this thread, for as long as the process lives.
   *
   * @param shared the listeners that are no modules, and see each event before its module does
   * @throws FloodlightException if Floodlight is missing, does not fit or fails to start
   */
  public static void run(CoreAddress core, String classPath, Path properties, Set<String> shared)
      throws IOException {
    run(List.of(core), classPath, properties, shared);
  }

  /** Likewise, for every engine of a cluster. */
  public static void run(
      List<CoreAddress> engines, String classPath, Path properties, Set<String> shared)
      throws IOException {
    try {
      Installation installation = Installation.at(classPath);
      Configuration configuration = Configuration.read(properties);
      // Its absence says more than that of a library.
      installation.type(Installation.CORE + "module.FloodlightModuleLoader");
      Thread.currentThread().setContextClassLoader(installation.loader());
      new FloodlightBackend(engines, installation, configuration)
          .run(installation, configuration, shared);
    } catch (LinkageError e) {
      throw new FloodlightException(
          "cannot load Floodlight (" + e + "); put all its libraries on --class-path", e);
    }
  }

  private void run(Installation installation, Configuration configuration, Set<String> shared) {
    CommandOrigins authors = new CommandOrigins(client.controller());
    Connections connections = new Connections(installation, codec, authors, requests);
    Listeners listeners = new Listeners(installation, shared, authors, this::announce);
    Floodlight floodlight = new Floodlight(installation, configuration);
    listeners.adopt(floodlight);
    if (!listeners.hasModules()) {
      throw new FloodlightException(
          "no listener is left to be a module; add one to floodlight.modules, or share fewer");
    }
    dispatcher =
        new Dispatcher(floodlight, listeners, connections, codec, client.controller(), worker);
    client.start();
    CompletableFuture.delayedExecutor(HINT_SECONDS, TimeUnit.SECONDS).execute(this::hintIfAlone);
    floodlight.run();
  }

  private RemoteModule announce(String name) {
    say("the listener " + Names.printable(name) + " is a module");
    try {
      return client.addModule(name, inbox);
    } catch (IllegalArgumentException e) {
      throw new FloodlightException("a listener cannot be a module: " + e.getMessage());
    }
  }

  private void hintIfAlone() {
    if (!client.controller().isAttached()) {
      say("waiting for the engine at " + core + "; start it with 'netengine run'");
    }
  }

  private static void say(String line) {
    System.err.println("netengine: " + line);
  }

  /** Runs on the client's thread. */
  private final class Inbox implements ModuleListener {
    @Override
    public void received(RemoteModule module, Message message) {
      worker.guard(
          () -> {
            if (needsListeners(message)) {
              worker.execute(
                  () -> requireNonNull(dispatcher).take(module, message), message.payload().length);
            }
          });
    }

    private boolean needsListeners(Message message) {
      byte[] openFlow = message.payload();
      if (message.type() != MessageType.OPENFLOW || !Header.isWellFormed(openFlow)) {
        return true;
      }
      // A packet that is left out gets no fence, which would pass for the module's consent.
      // An answer is taken here, because a listener may be waiting for it.
      return Kind.of(openFlow) == Kind.PACKET_IN
          ? !worker.isBehind()
          : !requests.answer(message.datapath(), openFlow);
    }

    @Override
    public void attached(RemoteModule module) {
      if (module.equals(client.controller())) {
        say("attached to the engine at " + core);
      }
    }

    @Override
    public void detached(RemoteModule module) {
      if (module.equals(client.controller())) {
        say("lost the engine at " + core + ", and will attach again");
        worker.discardQueued();
        worker.execute(requireNonNull(dispatcher)::disconnectAll);
      }
    }
  }
}
