package org.netengine.netip.client;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Names;
import org.netengine.netip.Protocol;

/**
 * Attaches the modules of one controller to the core. It announces them, agrees on protocols and
 * sends heartbeats, and does it all again when the connection breaks or the core restarts.
 */
public final class BackendClient implements AutoCloseable {
  private final Uplink uplink;
  private final List<Protocol> offered;
  private final Set<String> names = ConcurrentHashMap.newKeySet();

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
    this(List.of(core), name, offered, controllerListener);
  }

  /**
   * Prepares a backend for a cluster. It attaches to every engine, follows each switch's owner, and
   * stays attached while any engine is there.
   */
  public BackendClient(
      List<CoreAddress> engines,
      String name,
      Collection<Protocol> offered,
      ModuleListener controllerListener) {
    if (engines.isEmpty()) {
      throw new IllegalArgumentException(name + " needs at least one engine");
    }
    this.offered = new ArrayList<>(offered);
    uplink =
        engines.size() == 1
            ? new OneEngine(engines.get(0), name, controllerListener)
            : new EveryEngine(engines, name, controllerListener);
  }

  /** Adds a module, before or after the start and from any thread. */
  public RemoteModule addModule(String name, ModuleListener listener) {
    if (!names.add(Names.check(name))) {
      throw new IllegalArgumentException(controller().name() + " already has a module " + name);
    }
    return uplink.addModule(name, listener);
  }

  /** Sends under the backend's own id, as a controller does for its handshake with a switch. */
  public RemoteModule controller() {
    return uplink.controller();
  }

  /** The offered protocols that the core speaks too. It is empty while the core is away. */
  public Set<Protocol> agreed() {
    return uplink.agreed();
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
    uplink.start(offered);
  }

  @Override
  public void close() {
    uplink.close();
  }
}
