package org.netengine.netip.client;

import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.netengine.netip.Protocol;

/**
 * A backend's side of the conversation with one engine.
 *
 * <p>The core sends to an identity, so a new connection can get the answers that were meant for an
 * earlier one. An answer therefore counts only if this connection has asked its question, and two
 * that contradict each other make it start over.
 */
final class BackendHandshake implements Role {
  private final Channel connection;
  private final RemoteModule controller;
  private final Map<String, RemoteModule> modules = new ConcurrentHashMap<>();
  private final Set<String> announced = new HashSet<>();
  private final Set<String> unanswered = new HashSet<>();

  /** Those whose refusal has been reported. */
  private final Set<String> refused = new HashSet<>();

  /** The controller and the modules that the core has acknowledged on this connection. */
  private final Map<ModuleId, RemoteModule> byId = new LinkedHashMap<>();

  private List<Protocol> offered = List.of();
  private volatile Set<Protocol> agreed = Set.of();

  BackendHandshake(Channel connection, RemoteModule controller) {
    this.connection = connection;
    this.controller = controller;
  }

  /** Call this before the connection starts. */
  void offer(List<Protocol> protocols) {
    offered = List.copyOf(protocols);
  }

  /** Any thread may call this. */
  void add(RemoteModule module) {
    modules.put(module.name(), module);
  }

  /** Any thread may call this. */
  Set<Protocol> agreed() {
    return agreed;
  }

  boolean isAssigned(ModuleId id) {
    return byId.containsKey(id);
  }

  private boolean hasOwnId() {
    return !byId.isEmpty();
  }

  @Override
  public void greet() {
    announced.clear();
    unanswered.clear();
    byId.clear();
    connection.write(Messages.announcement(ModuleId.NONE, controller.name()));
  }

  void announceModules() {
    for (String name : modules.keySet()) {
      if (hasOwnId() && announced.add(name)) {
        unanswered.add(name);
        connection.write(Messages.announcement(id(), name));
      }
    }
  }

  @Override
  public void afterHeartbeat() {
    unanswered.forEach(name -> connection.write(Messages.announcement(id(), name)));
  }

  @Override
  public void received(Message message) throws MalformedMessageException {
    switch (message.type()) {
      case MODULE_ACK -> acknowledged(Payloads.name(message), message.module());
      case HELLO -> accepted(Payloads.protocols(message));
      case HEARTBEAT -> {} // A restarted core looks for its backends.
      case ERROR -> refused(Payloads.protocols(message));
      case MGMT ->
          Payloads.refusal(message).ifPresentOrElse(this::withdraw, () -> deliver(message));
      default -> deliver(message);
    }
  }

  private void deliver(Message message) {
    RemoteModule addressee =
        message.module().equals(ModuleId.NONE) ? controller : byId.get(message.module());
    if (addressee != null && addressee.isAttached()) {
      addressee.deliver(message);
    }
  }

  private void acknowledged(String name, ModuleId id) {
    RemoteModule holder = byId.get(id);
    if (holder != null && holder.name().equals(name)) {
      return;
    }
    RemoteModule module = announced.contains(name) ? modules.get(name) : null;
    if (module != null) {
      assign(module, id);
    } else if (name.equals(controller.name())) {
      assign(controller, id);
    }
  }

  private void assign(RemoteModule module, ModuleId id) {
    if (byId.containsKey(id) || byId.containsValue(module)) {
      connection.restart();
      return;
    }
    module.assign(id);
    byId.put(id, module);
    unanswered.remove(module.name());
    refused.remove(module.name());
    connection.progressed();
    if (module.equals(controller)) {
      announceModules();
      connection.write(Messages.hello(id, offered));
    } else if (connection.isEstablished()) {
      module.attach();
    }
  }

  private void withdraw(Payloads.Refusal refusal) {
    RemoteModule module = modules.get(refusal.module());
    if (module == null || !announced.contains(module.name())) {
      return;
    }
    byId.values().remove(module);
    unanswered.add(module.name());
    module.detach();
    if (refused.add(module.name())) {
      Failures.report("The engine refuses module " + module.name() + ": " + refusal.reason());
    }
  }

  private void accepted(Set<Protocol> common) {
    if (!hasOwnId()) {
      return;
    }
    agreed = Set.copyOf(common);
    if (!connection.isEstablished()) {
      connection.established();
      byId.values().forEach(RemoteModule::attach);
    }
  }

  private void refused(Set<Protocol> supported) {
    if (connection.isEstablished()) {
      // The core has forgotten this backend.
      connection.restart();
    } else if (hasOwnId() && Collections.disjoint(offered, supported)) {
      Failures.report(
          "%s offers %s, but the core speaks only %s"
              .formatted(controller.name(), offered, supported));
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
