package org.netengine.connectivity;

import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.network.ModuleLink;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.Message;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Protocol;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One backend since it announced itself. It has links while it is greeted and responsive. */
final class BackendPeer implements Backend {
  private static final Logger LOG = LoggerFactory.getLogger(BackendPeer.class);

  private final ModuleDirectory directory;
  private final ModuleNames names;
  private final PeerContext context;
  private final Map<String, ModuleId> claims = new LinkedHashMap<>();
  private final Map<ModuleId, ModuleConnection> links = new LinkedHashMap<>();
  private ModuleDirectory.BackendEntry entry;
  private ModuleConnection controller;
  private Set<Version> versions;
  private boolean connected;
  private boolean everHeard;
  private long heardAt;

  BackendPeer(
      ModuleDirectory.BackendEntry entry,
      ModuleDirectory directory,
      ModuleNames names,
      PeerContext context) {
    this.names = names;
    this.entry = entry;
    this.directory = directory;
    this.context = context;
    versions = openFlowIn(entry.agreed());
    controller = new ModuleConnection(entry.name(), entry.id(), this);
    heardAt = context.timers().now();
  }

  @Override
  public String name() {
    return entry.name();
  }

  @Override
  public Set<Version> versions() {
    return versions;
  }

  @Override
  public Reach reach() {
    if (entry.agreed().contains(Protocol.ONE_ENGINE)) {
      return Reach.ONE_ENGINE;
    }
    return entry.agreed().contains(Protocol.FOLLOWS_OWNERS)
        ? Reach.FOLLOWS_OWNERS
        : Reach.FORWARDED;
  }

  @Override
  public ModuleLink controller() {
    return controller;
  }

  @Override
  public List<ModuleLink> modules() {
    return List.copyOf(links.values());
  }

  PeerIdentity identity() {
    return entry.identity();
  }

  ModuleId id() {
    return entry.id();
  }

  boolean isBuiltIn() {
    return identity().isBuiltIn();
  }

  /** The names that it waits for, each with the id that it has been told, or else 0. */
  Map<String, ModuleId> claims() {
    return claims;
  }

  boolean isConnected() {
    return connected;
  }

  /** False for a backend of an earlier run that has given no sign of life in this one. */
  boolean wasEverHeard() {
    return everHeard;
  }

  Duration silence() {
    return Duration.ofNanos(context.timers().now() - heardAt);
  }

  Collection<ModuleConnection> links() {
    return links.values();
  }

  /** Whether a message under this id is the backend's own rather than a module's. */
  boolean isOwn(ModuleId id) {
    return id.equals(entry.id())
        || id.equals(ModuleId.NONE)
        || id.equals(ModuleDirectory.UNASSIGNED);
  }

  /** The connected module or controller that may use this id, if any. */
  @Nullable ModuleConnection link(ModuleId id) {
    ModuleConnection module = links.get(id);
    return module == null && connected && isOwn(id) ? controller : module;
  }

  void send(Message message) {
    context.transport().send(entry.identity(), message);
  }

  /** Notes a sign of life, which brings a disconnected backend back. */
  void heard() {
    heardAt = context.timers().now();
    everHeard = true;
    if (!connected && !entry.agreed().isEmpty()) {
      connect();
    }
  }

  /** Acts on a HELLO that was answered with these protocols. */
  void agree(Set<Protocol> protocols) {
    if (connected && protocols.equals(entry.agreed())) {
      context.listenerSlot().tell(listener -> listener.greetedAgain(this));
      return;
    }
    disconnect("it asked for other protocols");
    entry = directory.agree(entry, protocols);
    versions = openFlowIn(protocols);
    connect();
  }

  private static Set<Version> openFlowIn(Set<Protocol> protocols) {
    Set<Version> spoken = EnumSet.allOf(Version.class);
    spoken.removeIf(version -> !protocols.contains(Protocol.openFlow(version.wire())));
    return Collections.unmodifiableSet(spoken);
  }

  private void connect() {
    connected = true;
    controller = new ModuleConnection(entry.name(), entry.id(), this);
    LOG.info("Backend {} connected, speaking {}", name(), entry.agreed());
    for (ModuleDirectory.ModuleEntry module : directory.modulesOf(identity())) {
      if (!claims.containsKey(module.name()) && names.admits(this, module.name())) {
        connect(module);
      }
    }
    names.grantClaims(this);
    if (links.isEmpty()) {
      context.listenerSlot().tell(listener -> listener.greetedAgain(this));
    }
  }

  void connect(ModuleDirectory.ModuleEntry module) {
    ModuleConnection link = new ModuleConnection(module.name(), module.id(), this);
    links.put(module.id(), link);
    LOG.info("Module {} connected, with id {} on {}", module.name(), module.id(), name());
    context.listenerSlot().tell(listener -> listener.moduleConnected(link));
  }

  void disconnect(String cause) {
    if (connected) {
      connected = false;
      controller.cutOff();
      links.values().forEach(ModuleConnection::cutOff);
      LOG.info("Backend {} disconnected: {}", name(), cause);
      List.copyOf(links.keySet()).forEach(id -> disconnect(id, "its backend is gone"));
      context.listenerSlot().tell(listener -> listener.backendDisconnected(this));
    }
  }

  void disconnect(ModuleId module, String cause) {
    ModuleConnection link = links.remove(module);
    if (link != null) {
      link.cutOff();
      LOG.info("Module {} disconnected: {}", link.name(), cause);
      context.listenerSlot().tell(listener -> listener.moduleDisconnected(link));
    }
  }

  List<ModuleInfo> describeModules() {
    return directory.modulesOf(identity()).stream()
        .map(
            module ->
                new ModuleInfo(module.name(), module.id(), name(), versions, connected, silence()))
        .toList();
  }

  @Override
  public String toString() {
    return name();
  }
}
