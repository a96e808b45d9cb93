package org.netengine.netip.client;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.netengine.netip.Protocol;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Attaches the modules of one controller to the core. It announces them, agrees on protocols and
 * sends heartbeats, and does it all again when the connection breaks or the core restarts.
 */
public final class BackendClient implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BackendClient.class);

  private final Connection connection;
  private final List<Protocol> offered;
  private final RemoteModule controller;
  private final Map<String, RemoteModule> modules = new ConcurrentHashMap<>();
  private final Handshake handshake = new Handshake();
  private volatile Set<Protocol> agreed = Set.of();

  /**
   * Prepares a backend. Add its first modules, then {@link #start} it.
   *
   * @param name unique among backends, by convention {@code backend-<platform>-<pid>}
   * @param controllerListener hears what is addressed to the backend rather than to a module
   */
  public BackendClient(
      CoreAddress core,
      String name,
      Collection<Protocol> offered,
      ModuleListener controllerListener) {
    this.offered = new ArrayList<>(offered);
    connection = new Connection(core, name, handshake);
    controller = new RemoteModule(connection, name, controllerListener);
  }

  /** Adds a module, before or after the start and from any thread. */
  public RemoteModule addModule(String name, ModuleListener listener) {
    RemoteModule module = new RemoteModule(connection, name, listener);
    if (modules.putIfAbsent(name, module) != null) {
      throw new IllegalArgumentException(controller.name() + " already has a module " + name);
    }
    connection.execute(handshake::announceModules);
    return module;
  }

  /** Sends under the backend's own id, as a controller does for its handshake with a switch. */
  public RemoteModule controller() {
    return controller;
  }

  /** The offered protocols that the core speaks too. It is empty while the core is away. */
  public Set<Protocol> agreed() {
    return agreed;
  }

  /**
   * In a cluster, shows the modules only the switches that their engine owns. Each engine can then
   * have modules of the same names. Call this before the start.
   */
  public void keepToOneEngine() {
    offered.add(Protocol.ONE_ENGINE);
  }

  /** Starts to attach, without waiting for the core. */
  public void start() {
    connection.start();
  }

  @Override
  public void close() {
    connection.close();
  }

  private final class Handshake implements Role {
    private final Set<String> announced = new HashSet<>();

    /** The controller and the modules that the core has acknowledged on this connection. */
    private final Map<ModuleId, RemoteModule> byId = new LinkedHashMap<>();

    @Override
    public void greet() {
      announced.clear();
      byId.clear();
      connection.write(Messages.announcement(ModuleId.NONE, controller.name()));
    }

    void announceModules() {
      for (String name : modules.keySet()) {
        if (!byId.isEmpty() && announced.add(name)) {
          connection.write(Messages.announcement(id(), name));
        }
      }
    }

    @Override
    public void received(Message message) throws MalformedMessageException {
      switch (message.type()) {
        case MODULE_ACK -> acknowledged(Payloads.name(message), message.module());
        case HELLO -> accepted(Payloads.protocols(message));
        case HEARTBEAT -> {} // A restarted core looks for its backends.
        case ERROR -> refused(Payloads.protocols(message));
        default -> byId.getOrDefault(message.module(), controller).deliver(message);
      }
    }

    private void acknowledged(String name, ModuleId id) {
      RemoteModule module = byId.isEmpty() ? controller : modules.get(name);
      if (module == null) {
        return;
      }
      module.assign(id);
      byId.put(id, module);
      if (module.equals(controller)) {
        announceModules();
        connection.write(Messages.hello(id, offered));
      } else if (connection.isEstablished()) {
        module.attach();
      }
    }

    private void accepted(Set<Protocol> common) {
      agreed = Set.copyOf(common);
      connection.established();
      byId.values().forEach(RemoteModule::attach);
    }

    private void refused(Set<Protocol> supported) {
      if (connection.isEstablished()) {
        // The core has forgotten this backend.
        connection.restart();
      } else {
        LOG.warn(
            "{} offers {}, but the core speaks only {}", controller.name(), offered, supported);
      }
    }

    @Override
    public ModuleId id() {
      return controller.id();
    }

    @Override
    public void lost() {
      agreed = Set.of();
      byId.values().forEach(RemoteModule::detach);
    }
  }
}
