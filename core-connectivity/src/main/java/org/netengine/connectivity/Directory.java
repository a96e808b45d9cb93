package org.netengine.connectivity;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.ModuleId;

/**
 * Who has which id, and which backend each module belongs to. It knows nothing of connections. A
 * module's name keeps its id, also for a while after the module is forgotten.
 */
final class Directory {
  /** The id under which the core itself speaks to shims. */
  static final ModuleId CORE = new ModuleId(Integer.MAX_VALUE);

  static final int MAX_MODULES = 4096;

  record BackendEntry(Identity identity, String name, ModuleId id) {}

  record ModuleEntry(String name, ModuleId id, Identity backend) {}

  private final Map<Identity, BackendEntry> backends = new HashMap<>();
  private final Map<String, ModuleEntry> modules = new LinkedHashMap<>();

  /** The ids of forgotten modules, oldest first. */
  private final Map<String, ModuleId> retired = new LinkedHashMap<>();

  private int lastId;

  /** Enters a backend with no modules, whatever it had before. */
  BackendEntry addBackend(Identity identity, String name) {
    BackendEntry known = backends.get(identity);
    removeBackend(identity);
    BackendEntry entry = new BackendEntry(identity, name, known == null ? newId() : known.id());
    backends.put(identity, entry);
    return entry;
  }

  /** Forgets a backend and its modules. */
  void removeBackend(Identity identity) {
    backends.remove(identity);
    for (ModuleEntry module : modulesOf(identity)) {
      modules.remove(module.name());
      retired.put(module.name(), module.id());
      if (retired.size() > MAX_MODULES) {
        retired.remove(retired.keySet().iterator().next());
      }
    }
  }

  boolean hasRoomFor(String moduleName) {
    return modules.size() < MAX_MODULES || modules.containsKey(moduleName);
  }

  /** Enters a module, in place of any other of that name. */
  ModuleEntry addModule(Identity backend, String name) {
    ModuleEntry known = modules.get(name);
    ModuleId id = known == null ? retired.remove(name) : known.id();
    ModuleEntry entry = new ModuleEntry(name, id == null ? newId() : id, backend);
    modules.put(name, entry);
    return entry;
  }

  @Nullable ModuleEntry module(String name) {
    return modules.get(name);
  }

  /** In the order in which they were first announced. */
  List<ModuleEntry> modulesOf(Identity backend) {
    return modules.values().stream().filter(module -> module.backend().equals(backend)).toList();
  }

  private ModuleId newId() {
    return new ModuleId(++lastId);
  }
}
