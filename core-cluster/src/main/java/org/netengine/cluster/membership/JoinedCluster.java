package org.netengine.cluster.membership;

import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Board;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Network;
import org.netengine.cluster.hazelcast.EmbeddedHazelcast;
import org.netengine.cluster.mesh.LoopHandoff;
import org.netengine.cluster.mesh.Mesh;
import org.netengine.cluster.zookeeper.EngineRecord;
import org.netengine.cluster.zookeeper.Membership;
import org.netengine.cluster.zookeeper.ZooKeeperSession;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.ModuleId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@link Cluster}: ZooKeeper, Hazelcast and the mesh behind one face. */
public final class JoinedCluster implements Cluster, Mesh.Listener, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(JoinedCluster.class);

  /** Nothing tells of a lease that has run out. */
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(50);

  private final EventLoop loop;
  private final LoopHandoff inbox;
  private final ZooKeeperSession zooKeeper;
  private final Membership membership;
  private final Mesh mesh;
  private final EmbeddedHazelcast grid;
  private final MastershipStore masterships;
  private final List<Runnable> watchers = new CopyOnWriteArrayList<>();
  private final List<BiConsumer<EngineId, Boolean>> linkWatchers = new ArrayList<>();
  private final Set<EngineId> linked = new HashSet<>();
  private final Map<String, BiConsumer<EngineId, byte[]>> topics = new ConcurrentHashMap<>();

  /** What {@link #close} closes, the latest first. */
  private final Deque<Registration> running = new ConcurrentLinkedDeque<>();

  private Optional<EngineId> lastSelf = Optional.empty();
  private volatile boolean started;
  private boolean changeIsDue;

  public JoinedCluster(ClusterSettings settings, Network attached) throws IOException {
    loop = attached.loop();
    inbox = new LoopHandoff(loop);
    try {
      CuratorFrameworkFactory.Builder client =
          CuratorFrameworkFactory.builder().connectString(settings.zooKeeper());
      settings.secrets().applyTo(client);
      Optional<SslContext> tls = settings.secrets().tls();
      zooKeeper = new ZooKeeperSession(client, settings.timeout());
      running.push(zooKeeper::close);
      zooKeeper.mergeOwnersWith(MastershipRecord::merge);
      mesh =
          new Mesh(
              settings.mesh(),
              new Mesh.Terms(zooKeeper::secret, tls, settings.timeout()),
              inbox,
              this,
              attached.incidents());
      running.push(mesh::close);
      // Until it serves, an engine counts as draining, and so neither leads nor is given switches.
      EngineRecord engineRecord =
          new EngineRecord(
              new EngineId(settings.name(), 0), 0, settings.mesh(), settings.hazelcast(), true, 0);
      membership =
          new Membership(zooKeeper, engineRecord, settings.timeout(), inbox, this::noteChange);
      running.push(membership::close);
      long firstTerm = self().map(EngineId::term).orElse(0L);
      // Members that start at once may miss each other, and one's values go when they merge.
      grid = zooKeeper.inTurn(() -> startGrid(settings));
      grid.keepWith(() -> eldersOnceRejoined(firstTerm));
      zooKeeper.beforeRejoining(this::followSecret);
      followSecret();
      masterships = new MastershipStore(ledger("switches"), this::noteChange);
      running.push(masterships);
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
    started = true;
    inbox.execute(this::noteChange);
    inbox.execute(this::lookAtLease);
  }

  private EmbeddedHazelcast startGrid(ClusterSettings settings) throws IOException {
    List<CoreAddress> others =
        membership.awaitLook().stream().map(EngineRecord::hazelcast).toList();
    EmbeddedHazelcast joined =
        new EmbeddedHazelcast(settings.hazelcast(), others, zooKeeper.secret(), settings.timeout());
    running.addLast(joined::close);
    return joined;
  }

  /**
   * The secret is another if ZooKeeper lost its data and an engine that was starting came first.
   */
  private boolean followSecret() throws IOException {
    return grid.hasSecret(zooKeeper.secret())
        || zooKeeper.inTurn(
            () -> {
              List<EngineRecord> present = membership.awaitLook();
              grid.moveTo(
                  zooKeeper.secret(), present.stream().map(EngineRecord::hazelcast).toList());
              return true;
            });
  }

  /** The engines that stayed while this one was out, and so have the values that count. */
  private List<CoreAddress> eldersOnceRejoined(long firstTerm) {
    long term = self().map(EngineId::term).filter(it -> it != firstTerm).orElse(0L);
    return membership.engineRecords().stream()
        .filter(
            engineRecord ->
                engineRecord.id().term() < term
                    && !engineRecord.id().name().equals(membership.name()))
        .map(EngineRecord::hazelcast)
        .toList();
  }

  private void lookAtLease() {
    if (started) {
      loop.schedule(BETWEEN_LOOKS, this::lookAtLease);
      if (!self().equals(lastSelf)) {
        noteChange();
      }
    }
  }

  private void noteChange() {
    if (started && !changeIsDue) {
      changeIsDue = true;
      inbox.execute(this::changed);
    }
  }

  private void changed() {
    changeIsDue = false;
    Optional<EngineId> self = self();
    if (self.isEmpty() && lastSelf.isPresent()) {
      LOG.warn(
          "This engine is cut off from ZooKeeper, and commands no switch until that answers again");
    }
    lastSelf = self;
    mesh.follow(self, membership.engineRecords());
    watchers.forEach(Runnable::run);
  }

  public LoopHandoff inbox() {
    return inbox;
  }

  public Membership membership() {
    return membership;
  }

  /**
   * Whether this engine has been cut off, and has yet to hear what the others have stored
   * meanwhile.
   */
  public boolean isBehind() {
    return !grid.isMerged();
  }

  /** For work that must stay off the loop. */
  public Executor worker() {
    return grid.worker();
  }

  public MastershipStore masterships() {
    return masterships;
  }

  public CompletableFuture<ModuleId> moduleId(String name) {
    return zooKeeper.moduleId(name);
  }

  @Override
  public Optional<EngineId> self() {
    return membership.self().map(EngineRecord::id);
  }

  @Override
  public List<EngineId> engines() {
    return membership.engineRecords().stream().map(EngineRecord::id).toList();
  }

  @Override
  public Optional<EngineId> leader() {
    return membership.engineRecords().stream()
        .min(Comparator.comparing(EngineRecord::draining))
        .map(EngineRecord::id);
  }

  @Override
  public Optional<EngineId> ownerOf(DatapathId datapath) {
    return masterships.of(datapath).owner().filter(owner -> membership.recordOf(owner).isPresent());
  }

  @Override
  public Registration watch(Runnable changed) {
    watchers.add(changed);
    return () -> watchers.remove(changed);
  }

  /**
   * Tells of each connection to another engine that is there, comes (true) or breaks. Call this on
   * the loop.
   */
  public void watchLinks(BiConsumer<EngineId, Boolean> listener) {
    linkWatchers.add(listener);
    linked.forEach(engine -> listener.accept(engine, true));
  }

  @Override
  public void linked(EngineId engine) {
    linked.add(engine);
    linkWatchers.forEach(listener -> listener.accept(engine, true));
  }

  @Override
  public void unlinked(EngineId engine) {
    linked.remove(engine);
    linkWatchers.forEach(listener -> listener.accept(engine, false));
  }

  @Override
  public void send(EngineId engine, String topic, byte[] message) {
    if (membership.holds(engine)) {
      inbox.execute(() -> received(engine, topic, message));
    } else {
      mesh.send(engine, topic, message);
    }
  }

  @Override
  public Registration receive(String topic, BiConsumer<EngineId, byte[]> listener) {
    if (topic.isEmpty() || topics.putIfAbsent(topic, listener) != null) {
      throw new IllegalArgumentException("the topic '" + topic + "' is taken");
    }
    return () -> topics.remove(topic, listener);
  }

  @Override
  public void received(EngineId engine, String topic, byte[] message) {
    BiConsumer<EngineId, byte[]> listener = topics.get(topic);
    if (listener != null) {
      listener.accept(engine, message);
    }
  }

  @Override
  public Ledger ledger(String name) {
    return zooKeeper.ledger(name, inbox);
  }

  @Override
  public Board board(String name) {
    return grid.board(name, inbox);
  }

  /** The others take over this engine's switches at once, as its session ends. */
  @Override
  public void close() {
    started = false;
    inbox.close();
    while (!running.isEmpty()) {
      running.pop().close();
    }
  }
}
