package org.netengine.cluster.backends;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.network.NetworkListener;
import org.netengine.cluster.membership.JoinedCluster;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;

/**
 * The backends of the whole cluster. Of the modules with one name, the listener has the one
 * announced last.
 */
public final class ClusterBackends {
  private static final String PACKETS = "packets";

  /** A packet follows a switch that has just moved, but must not circle. */
  private static final int MAX_PASSES = 4;

  /** Hears of a backend that follows owners, before the listener does. */
  public interface Watcher {
    /** It is new, has another module, or wants to hear of its switches again. */
    void arriving(ClusterBackend clusterBackend);

    void leaving(ClusterBackend clusterBackend);

    /** Whether this engine commands the switch. */
    boolean commands(DatapathId datapath);
  }

  private final JoinedCluster cluster;
  private final Supplier<NetworkListener> listener;
  private final Nxids nxids = new Nxids();
  private final Map<String, ClusterBackend> byKey = new LinkedHashMap<>();
  private final Map<String, ClusterBackend.Link> byName = new LinkedHashMap<>();
  private @Nullable Watcher watcher;

  public ClusterBackends(JoinedCluster cluster, Supplier<NetworkListener> listener) {
    this.cluster = cluster;
    this.listener = listener;
  }

  /** Call this once, on the loop. */
  public void start(Watcher switches) {
    watcher = switches;
    Runnable takeNumber =
        () ->
            cluster
                .membership()
                .self()
                .ifPresent(engineRecord -> nxids.setNumber(engineRecord.number()));
    cluster.watch(takeNumber);
    takeNumber.run();
    cluster.receive(PACKETS, (sender, message) -> packetPassed(Reader.of(message)));
  }

  Nxids nxids() {
    return nxids;
  }

  public List<ClusterBackend> following() {
    return byKey.values().stream().filter(ClusterBackend::follows).toList();
  }

  public Optional<ClusterBackend> withKey(String key) {
    return Optional.ofNullable(byKey.get(key));
  }

  /** Tells a new listener of the modules that are there. */
  public void introduceAll() {
    byName.values().forEach(listener.get()::moduleConnected);
  }

  ClusterBackend admit(
      BackendDescription description, Backend.Reach reach, boolean remote, Consumer<Message> out) {
    withKey(description.key()).ifPresent(this::remove);
    ClusterBackend clusterBackend = new ClusterBackend(this, description, reach, remote, out);
    byKey.put(clusterBackend.key(), clusterBackend);
    announce(clusterBackend);
    chooseModules();
    return clusterBackend;
  }

  void update(ClusterBackend clusterBackend, BackendDescription description) {
    boolean gained = !clusterBackend.description().modules().containsAll(description.modules());
    clusterBackend.describe(description);
    if (gained) {
      announce(clusterBackend);
    }
    chooseModules();
  }

  void greetedAgain(ClusterBackend clusterBackend) {
    announce(clusterBackend);
    listener.get().greetedAgain(clusterBackend);
  }

  private void announce(ClusterBackend clusterBackend) {
    if (clusterBackend.follows()) {
      requireNonNull(watcher).arriving(clusterBackend);
    }
  }

  void remove(ClusterBackend clusterBackend) {
    if (byKey.remove(clusterBackend.key(), clusterBackend)) {
      clusterBackend.controller().cutOff();
      if (clusterBackend.follows()) {
        requireNonNull(watcher).leaving(clusterBackend);
      }
      chooseModules();
    }
  }

  private void chooseModules() {
    Map<String, Map.Entry<ClusterBackend, BackendDescription.Announcement>> latest =
        new LinkedHashMap<>();
    for (ClusterBackend clusterBackend : byKey.values()) {
      for (BackendDescription.Announcement module : clusterBackend.description().modules()) {
        latest.merge(
            module.name(),
            Map.entry(clusterBackend, module),
            (one, other) -> other.getValue().at() > one.getValue().at() ? other : one);
      }
    }
    List<ClusterBackend.Link> gone =
        byName.values().stream()
            .filter(
                link ->
                    !Map.entry(link.backend(), link.announcement()).equals(latest.get(link.name())))
            .toList();
    gone.forEach(ClusterBackend.Link::cutOff);
    for (ClusterBackend.Link link : gone) {
      byName.remove(link.name());
      listener.get().moduleDisconnected(link);
    }
    latest.forEach(
        (name, chosen) -> {
          if (!byName.containsKey(name)) {
            ClusterBackend.Link link = chosen.getKey().connect(chosen.getValue());
            byName.put(name, link);
            listener.get().moduleConnected(link);
          }
        });
  }

  /** Gives the listener a command or a fence, unless its module has been replaced. */
  public void deliver(ClusterBackend clusterBackend, Message message) {
    ClusterBackend.Link sender = clusterBackend.link(message.module());
    if (sender != null) {
      listener.get().fromModule(sender, message.withNxid(nxids.inward(message.nxid())));
    }
  }

  void passToOwner(ClusterBackend.Link sender, Message packetOut) {
    boolean controller = sender.equals(sender.backend().controller());
    pass(controller ? "" : sender.name(), sender.backend().key(), packetOut, 1);
  }

  private void pass(String module, String backend, Message packetOut, int passes) {
    Writer out =
        new Writer().text(module).text(backend).u8(passes).u64(packetOut.datapath().value());
    cluster
        .ownerOf(packetOut.datapath())
        .ifPresent(owner -> cluster.send(owner, PACKETS, out.bytes(packetOut.payload()).toBytes()));
  }

  private void packetPassed(Reader in) {
    String module = in.text();
    String backend = in.text();
    int passes = in.u8();
    Message packetOut = Messages.openFlow(0, ModuleId.NONE, new DatapathId(in.u64()), in.rest());
    if (requireNonNull(watcher).commands(packetOut.datapath())) {
      (module.isEmpty()
              ? withKey(backend).map(ClusterBackend::controller)
              : Optional.ofNullable(byName.get(module)))
          .ifPresent(sender -> listener.get().fromModule(sender, packetOut.under(sender.id())));
    } else if (passes < MAX_PASSES) {
      CompletableFuture.delayedExecutor(10L << passes, TimeUnit.MILLISECONDS, cluster.inbox())
          .execute(() -> pass(module, backend, packetOut, passes + 1));
    }
  }

  /** The modules that other engines forward here. */
  public List<ModuleInfo> describeRemote() {
    return byName.values().stream()
        .filter(link -> link.backend().isRemote())
        .map(
            link ->
                new ModuleInfo(
                    link.name(),
                    link.id(),
                    link.backend().name() + " via " + link.backend().description().home(),
                    link.backend().versions(),
                    true,
                    Duration.ZERO))
        .toList();
  }
}
