package org.netengine.netip.client;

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

/** Attaches a backend to one engine. */
final class OneEngine implements Uplink {
  private static final Logger LOG = LoggerFactory.getLogger(OneEngine.class);

  private final Connection connection;
  private final RemoteModule controller;
  private final Map<String, RemoteModule> modules = new ConcurrentHashMap<>();
  private final Handshake handshake = new Handshake();
  private List<Protocol> offered = List.of();
  private volatile Set<Protocol> agreed = Set.of();

  OneEngine(CoreAddress core, String name, ModuleListener controllerListener) {
    connection = new Connection(core, name, handshake);
    controller = new RemoteModule(name, controllerListener, this::send);
  }

  @Override
  public RemoteModule addModule(String name, ModuleListener listener) {
    RemoteModule module = new RemoteModule(name, listener, this::send);
    modules.put(name, module);
    connection.execute(handshake::announceModules);
    return module;
  }

  private void send(Message message) {
    connection.execute(
        () -> {
          if (connection.isEstablished() && handshake.byId.containsKey(message.module())) {
            connection.write(message);
          }
        });
  }

  @Override
  public RemoteModule controller() {
    return controller;
  }

  @Override
  public Set<Protocol> agreed() {
    return agreed;
  }

  @Override
  public void start(List<Protocol> protocols) {
    offered = List.copyOf(protocols);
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
