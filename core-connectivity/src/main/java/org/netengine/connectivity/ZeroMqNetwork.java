package org.netengine.connectivity;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Clustering;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.network.Network;
import org.netengine.api.network.NetworkListener;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.network.SwitchObserver;
import org.netengine.api.state.StateStore;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.ModuleId;
import org.netengine.netip.access.Access;
import org.netengine.netip.client.ShimLink;
import org.netengine.netip.client.ShimListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@link Network} of the peers that connect to one ZeroMQ port. */
public final class ZeroMqNetwork implements Network, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ZeroMqNetwork.class);

  private final CoreAddress address;
  private final IncidentLog incidents = new IncidentLog(System::nanoTime);
  private final ListenerSlot listenerSlot = new ListenerSlot(incidents);
  private final RouterSocket socket;
  private final LocalShims localShims;
  private final MessageTap tap;
  private final Peers peers;
  private final NetworkLoop loop;
  private final Registration storage;
  private boolean open;

  /** A network that lets everybody in, and remembers nothing. */
  public ZeroMqNetwork(String host, int portOffset) {
    this(
        CoreAddress.withOffset(host, portOffset),
        Access.OPEN,
        new ModuleDirectory(ModuleDirectory.Changes.IGNORED),
        () -> {});
  }

  /** A network whose backends and modules keep their ids from one run to the next. */
  public static ZeroMqNetwork stored(String host, int portOffset, Access access, StateStore store)
      throws IOException {
    CoreAddress address = CoreAddress.withOffset(host, portOffset);
    DirectoryJournal journal = new DirectoryJournal(store);
    return new ZeroMqNetwork(address, access, journal.directory(), journal);
  }

  private ZeroMqNetwork(
      CoreAddress address, Access access, ModuleDirectory directory, Registration storage) {
    this.address = address;
    this.storage = storage;
    socket = new RouterSocket();
    Timers timers = new Timers();
    PeerAuthenticator door =
        socket
            .guard(access, incidents)
            .map(guard -> new PeerAuthenticator(socket, guard, directory, incidents))
            .orElse(null);
    localShims = new LocalShims(door == null ? socket : door, socket::wake);
    tap = new MessageTap(localShims);
    peers = new Peers(new PeerContext(tap, timers, listenerSlot, incidents), directory, tap);
    loop =
        new NetworkLoop(
            socket,
            timers,
            door == null ? peers : door.before(peers),
            () -> localShims.receive(peers),
            incidents);
  }

  /** Starts the loop. The port stays shut until somebody {@link #serve serves} it. */
  public void start() {
    loop.start();
  }

  MessageTap tap() {
    return tap;
  }

  @Override
  public EventLoop loop() {
    return loop;
  }

  @Override
  public Registration serve(NetworkListener listener) {
    if (loop.isCurrentThread()) {
      throw new IllegalStateException("serve waits for the loop, so it cannot be called on it");
    }
    Optional<IllegalStateException> refusal = loop.submit(() -> admit(listener)).join();
    if (refusal.isPresent()) {
      throw refusal.get();
    }
    AtomicBoolean serving = new AtomicBoolean(true);
    return () -> {
      if (serving.getAndSet(false)) {
        dismiss();
      }
    };
  }

  /** Returns a refusal rather than throw it, since the loop would log that as a fault. */
  private Optional<IllegalStateException> admit(NetworkListener listener) {
    if (listenerSlot.isPresent()) {
      return Optional.of(new IllegalStateException("the network has a listener already"));
    }
    if (!open) {
      try {
        socket.bind(address);
      } catch (IllegalStateException e) {
        return Optional.of(e);
      }
      open = true;
      peers.watch();
      LOG.info("Listening for shims and backends on {}", address);
    }
    peers.introduceTo(listener);
    return Optional.empty();
  }

  private void dismiss() {
    if (loop.isCurrentThread()) {
      listenerSlot.dismiss();
    } else {
      // A loop that has stopped refuses the task, and tells the listener nothing more anyway.
      loop.submit(Executors.callable(listenerSlot::dismiss)).handle((done, refusal) -> true).join();
    }
  }

  /**
   * The network that the other bundles get: this one or, if a cluster is named, its part of that.
   */
  public Network within(String cluster, List<Clustering> clustering) throws IOException {
    if (!cluster.isBlank() && clustering.isEmpty()) {
      throw new IOException(
          "cluster is set, so the feature netengine-cluster must be installed first");
    }
    return cluster.isBlank() ? this : clustering.get(0).join(this);
  }

  @Override
  public void takeModuleIdsFrom(Function<String, CompletableFuture<ModuleId>> source) {
    ModuleIds agreed = ModuleIds.from(source, loop, incidents);
    loop.submit(Executors.callable(() -> peers.backends().names().takeIdsFrom(agreed))).join();
  }

  @Override
  public void reserveForBuiltIns(Set<String> names, Set<String> handedOver) {
    peers.backends().names().reserve(names, handedOver);
  }

  @Override
  public List<ModuleInfo> modules() {
    return peers.backends().describeModules();
  }

  @Override
  public List<SwitchLink> switches() {
    return peers.switches().all();
  }

  @Override
  public Registration observe(SwitchObserver observer) {
    return peers.switches().observe(observer);
  }

  @Override
  public List<String> removeStaleModules(Duration silence) {
    return peers.backends().removeStale(silence);
  }

  @Override
  public ShimLink localShim(String suffix, ShimListener listener) {
    return localShims.link(suffix, listener);
  }

  @Override
  public Incidents incidents() {
    return incidents;
  }

  @Override
  public void close() {
    loop.close();
    localShims.close();
    storage.close();
  }
}
