package org.netengine.connectivity;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Protocol;

/**
 * Who has which id, and which backend each module belongs to. It knows nothing of connections. A
 * module's name keeps its id, also for a while after the module is forgotten.
 */
final class ModuleDirectory {
  /** The id under which the core itself speaks to shims. */
  static final ModuleId CORE = new ModuleId(Integer.MAX_VALUE);

  /** NetIDE's Floodlight and ONOS backends speak under this id while they have none. */
  static final ModuleId UNASSIGNED = new ModuleId(-1);

  static final int MAX_MODULES = 4096;

  /** Its agreed protocols are empty until its HELLO is answered. */
  record BackendEntry(PeerIdentity identity, String name, ModuleId id, Set<Protocol> agreed) {}

  record ModuleEntry(String name, ModuleId id, PeerIdentity backend) {}

  /** Hears of each change. An entry replaces any other with its id. */
  interface Changes {
    Changes IGNORED = new Changes() {};

    default void assigned(ModuleId lastId) {}

    default void entered(BackendEntry backend) {}

    default void entered(ModuleEntry module) {}

    default void retired(ModuleEntry module) {}

    default void forgotten(ModuleId id) {}
  }

  private final Changes changes;
  private final Map<PeerIdentity, BackendEntry> backends = new LinkedHashMap<>();
  private final Map<String, ModuleEntry> modules = new LinkedHashMap<>();

  /** The ids of forgotten modules, oldest first. */
  private final Map<String, ModuleId> retired = new LinkedHashMap<>();

  private int lastId;

  ModuleDirectory(Changes changes) {
    this.changes = changes;
  }

  void restoreLastId(int id) {
    lastId = id;
  }

  /** The built-in modules of two runs can be stored under one identity. */
  void restore(BackendEntry backend) {
    BackendEntry earlier = backends.put(backend.identity(), backend);
    if (earlier != null) {
      changes.forgotten(earlier.id());
    }
  }

  void restore(ModuleEntry module) {
    modules.put(module.name(), module);
  }

  void restoreRetired(String name, ModuleId id) {
    retired.put(name, id);
  }

  /** Forgets the backends with no module, of which each restart of a controller leaves one. */
  void tidy() {
    Set<PeerIdentity> inUse =
        modules.values().stream().map(ModuleEntry::backend).collect(Collectors.toSet());
    backends().stream()
        .map(BackendEntry::identity)
        .filter(identity -> !inUse.contains(identity))
        .forEach(this::removeBackend);
  }

  List<BackendEntry> backends() {
    return List.copyOf(backends.values());
  }

  /** Enters a backend with no modules, whatever it had before. */
  BackendEntry addBackend(PeerIdentity identity, String name) {
    BackendEntry known = backends.get(identity);
    removeBackend(identity);
    return enter(new BackendEntry(identity, name, known == null ? newId() : known.id(), Set.of()));
  }

  BackendEntry agree(BackendEntry backend, Set<Protocol> protocols) {
    return enter(new BackendEntry(backend.identity(), backend.name(), backend.id(), protocols));
  }

  private BackendEntry enter(BackendEntry backend) {
    backends.put(backend.identity(), backend);
    changes.entered(backend);
    return backend;
  }

  /** Forgets a backend and its modules. */
  void removeBackend(PeerIdentity identity) {
    for (ModuleEntry module : modulesOf(identity)) {
      modules.remove(module.name());
      retired.put(module.name(), module.id());
      changes.retired(module);
      if (retired.size() > MAX_MODULES) {
        changes.forgotten(requireNonNull(retired.remove(retired.keySet().iterator().next())));
      }
    }
    // Last, so that a crash in between leaves no module without its backend.
    BackendEntry backend = backends.remove(identity);
    if (backend != null) {
      changes.forgotten(backend.id());
    }
  }

  /** Whether an announcement under this id is of the backend itself, rather than of a module. */
  boolean announcesBackend(PeerIdentity sender, ModuleId under, String name) {
    BackendEntry known = backends.get(sender);
    return under.equals(ModuleId.NONE)
        || (under.equals(UNASSIGNED) && (known == null || known.name().equals(name)));
  }

  boolean hasRoomFor(String moduleName) {
    return modules.size() < MAX_MODULES || modules.containsKey(moduleName);
  }

  /** Enters a module, in place of any other of that name. */
  ModuleEntry addModule(PeerIdentity backend, String name, Optional<ModuleId> agreed) {
    ModuleEntry known = modules.get(name);
    ModuleId id = known == null ? retired.remove(name) : known.id();
    if (id != null && !agreed.orElse(id).equals(id)) {
      changes.forgotten(id);
    }
    ModuleEntry entry =
        new ModuleEntry(name, agreed.orElseGet(() -> id == null ? newId() : id), backend);
    modules.put(name, entry);
    changes.entered(entry);
    return entry;
  }

  @Nullable ModuleEntry module(String name) {
    return modules.get(name);
  }

  /** In the order in which they were first announced. */
  List<ModuleEntry> modulesOf(PeerIdentity backend) {
    return modules.values().stream().filter(module -> module.backend().equals(backend)).toList();
  }

  private ModuleId newId() {
    ModuleId id = new ModuleId(++lastId);
    changes.assigned(id);
    return id;
  }
}
