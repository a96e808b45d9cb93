package org.netengine.cluster.zookeeper;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.curator.framework.CuratorFramework;
import org.apache.zookeeper.CreateMode;
import org.apache.zookeeper.KeeperException;
import org.apache.zookeeper.ZooKeeper;
import org.apache.zookeeper.data.Stat;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.cluster.EngineId;
import org.netengine.netip.proxy.Switchboard;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Who is in the cluster, and whether this engine may act. Each engine has an ephemeral node. It
 * acts only on a lease, which ends well before ZooKeeper could end its session, by its own clock:
 * an engine that was frozen knows at once that it is out.
 */
public final class Membership implements AutoCloseable {
  /** As many as there are numbers in the top of an {@code nxid}. */
  public static final int MAX_ENGINES = (1 << (Integer.SIZE - Switchboard.EVENT_BITS)) - 1;

  static final String FOLDER = "/engines";

  private static final Logger LOG = LoggerFactory.getLogger(Membership.class);
  private static final int RENEWALS_IN_A_TIMEOUT = 8;

  private record Node(EngineRecord engineRecord, long session, long madeAt) {}

  private record Lease(EngineRecord engineRecord, long session, long until) {}

  private final ZooKeeperSession zooKeeper;
  private final CuratorFramework client;
  private final Map<String, EngineRecord> byNode = new HashMap<>();
  private final Registration watching;
  private final ScheduledExecutorService renewer =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "netengine-lease"));

  private volatile EngineRecord wanted;
  private volatile List<EngineRecord> engineRecords = List.of();
  private volatile @Nullable Lease lease;
  private volatile boolean closed;
  private volatile long formerLeasesEnd;

  /** A ZooKeeper that has lost its data hands out the same terms again. */
  private final Set<Long> formerTerms = new HashSet<>();

  private String lastComplaint = "";

  /**
   * Joins.
   *
   * @param changed runs on the loop when an engine has come, gone or changed its record
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
  public Membership(
      ZooKeeperSession zooKeeper,
      EngineRecord own,
      Duration timeout,
      Executor loop,
      Runnable changed)
      throws IOException {
    this.zooKeeper = zooKeeper;
    client = zooKeeper.client();
    wanted = own;
    int granted =
        ZooKeeperSession.whileStarting(
            () -> {
              renew();
              return client.getZookeeperClient().getZooKeeper().getSessionTimeout();
            });
    if (granted != timeout.toMillis()) {
      LOG.warn(
          "ZooKeeper grants sessions of {} ms, not the {} ms of sessionTimeout",
          granted,
          timeout.toMillis());
    }
    watching =
        ChildWatcher.watch(
            zooKeeper,
            FOLDER,
            loop,
            (node, child) -> {
              byNode.compute(
                  node,
                  (unused, former) ->
                      child.map(it -> engineRecord(node, it.getStat(), it.getData())).orElse(null));
              engineRecords =
                  byNode.values().stream()
                      .sorted(Comparator.comparingLong(it -> it.id().term()))
                      .toList();
              changed.run();
            });
    long interval = timeout.toMillis() / RENEWALS_IN_A_TIMEOUT;
    renewer.scheduleWithFixedDelay(this::tryToRenew, interval, interval, TimeUnit.MILLISECONDS);
  }

  private static EngineRecord engineRecord(String node, Stat stat, byte[] data) {
    return EngineRecord.decode(Integer.parseInt(node), stat.getCzxid(), data);
  }

  private void tryToRenew() {
    try {
      renew();
    } catch (IOException | KeeperException.NoAuthException e) {
      if (!closed && !lastComplaint.equals(e.toString())) {
        LOG.warn("This engine cannot join the cluster again: {}", e.getMessage());
      }
      lastComplaint = e.toString();
    } catch (Exception e) {
      LOG.debug("The lease is not renewed", e);
    }
  }

  /** A write proves that the session was alive at the leader. Without news, it is a mere check. */
  private void renew() throws Exception {
    long askedAt = System.nanoTime();
    ZooKeeper handle = client.getZookeeperClient().getZooKeeper();
    long session = handle.getSessionId();
    Lease last = lease;
    EngineRecord engineRecord;
    if (last == null || last.session != session) {
      zooKeeper.recover();
      askedAt = System.nanoTime();
      Node own = enrol(session);
      engineRecord = own.engineRecord;
      Stat format = new Stat();
      client.getData().storingStatIn(format).forPath(ZooKeeperSession.FORMAT_NODE);
      long wait = handle.getSessionTimeout() - (own.madeAt - format.getCtime());
      formerLeasesEnd = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(Math.max(0, wait));
    } else {
      engineRecord = last.engineRecord.with(wanted.draining(), wanted.load());
      String path = FOLDER + "/" + engineRecord.number();
      try {
        // Someone may have deleted the node, and another engine taken its number.
        Stat stat = client.checkExists().forPath(path);
        if (stat == null || stat.getEphemeralOwner() != session) {
          throw new KeeperException.NoNodeException(path);
        }
        client
            .transaction()
            .forOperations(
                engineRecord.equals(last.engineRecord)
                    ? client.transactionOp().check().forPath(path)
                    : client.transactionOp().setData().forPath(path, engineRecord.encode()));
      } catch (KeeperException.NoNodeException e) {
        lease = null;
        throw e;
      }
    }
    if (currentSession() == session) {
      zooKeeper.replica().thaw();
      formerTerms.add(engineRecord.id().term());
      lease =
          new Lease(
              engineRecord,
              session,
              askedAt + TimeUnit.MILLISECONDS.toNanos(handle.getSessionTimeout()) * 3 / 4);
    }
  }

  /** It is 0 while a new one is being opened. */
  private long currentSession() throws Exception {
    return client.getZookeeperClient().getZooKeeper().getSessionId();
  }

  /** The node may be there already, from an attempt whose answer was lost. */
  private Node enrol(long session) throws Exception {
    while (session != 0 && currentSession() == session) {
      List<Node> nodes = nodes();
      for (Node node : nodes) {
        if (node.session == session && formerTerms.contains(node.engineRecord.id().term())) {
          client.delete().forPath(FOLDER + "/" + node.engineRecord.number());
        } else if (node.session == session) {
          LOG.info("Joined the cluster as {}", wanted.id());
          return node;
        }
      }
      int number =
          IntStream.rangeClosed(1, MAX_ENGINES)
              .filter(it -> nodes.stream().noneMatch(node -> node.engineRecord.number() == it))
              .findFirst()
              .orElseThrow(() -> new IOException("it has " + MAX_ENGINES + " engines already"));
      try {
        client
            .create()
            .withMode(CreateMode.EPHEMERAL)
            .forPath(FOLDER + "/" + number, wanted.encode());
      } catch (KeeperException.NodeExistsException e) {
        LOG.debug("The number {} is taken", number);
      }
    }
    throw new KeeperException.SessionExpiredException();
  }

  /** This engine, while it may act. */
  public Optional<EngineRecord> self() {
    Lease held = lease;
    return held != null && isValid(held) ? Optional.of(held.engineRecord) : Optional.empty();
  }

  /** Whether this engine may still act in this term. It is asked for each message to a switch. */
  public boolean holds(EngineId term) {
    Lease held = lease;
    return held != null && held.engineRecord.id().equals(term) && isValid(held);
  }

  /**
   * Whether ZooKeeper's data is so new that an engine may still act on a lease from before a loss,
   * of which ZooKeeper knows nothing.
   */
  public boolean mayOverlapFormerLeases() {
    return formerLeasesEnd - System.nanoTime() > 0;
  }

  private boolean isValid(Lease held) {
    return !closed && held.until - System.nanoTime() > 0;
  }

  /** In the order in which they joined. It is a moment behind ZooKeeper. */
  public List<EngineRecord> engineRecords() {
    return engineRecords;
  }

  public Optional<EngineRecord> recordOf(EngineId engine) {
    return engineRecords.stream()
        .filter(engineRecord -> engineRecord.id().equals(engine))
        .findAny();
  }

  /** Asks ZooKeeper itself who is there. */
  public CompletableFuture<List<EngineRecord>> look() {
    return zooKeeper.call(() -> nodes().stream().map(Node::engineRecord).toList());
  }

  /** As {@link #look}, for an engine that is starting and can wait out an outage. */
  public List<EngineRecord> awaitLook() throws IOException {
    return ZooKeeperSession.whileStarting(this::nodes).stream().map(Node::engineRecord).toList();
  }

  private List<Node> nodes() throws Exception {
    List<Node> found = new ArrayList<>();
    for (String node : client.getChildren().forPath(FOLDER)) {
      Stat stat = new Stat();
      try {
        byte[] data = client.getData().storingStatIn(stat).forPath(FOLDER + "/" + node);
        found.add(
            new Node(engineRecord(node, stat, data), stat.getEphemeralOwner(), stat.getCtime()));
      } catch (KeeperException.NoNodeException e) {
        LOG.debug("Engine {} has just left", node);
      }
    }
    return found;
  }

  public String name() {
    return wanted.id().name();
  }

  public boolean isDraining() {
    return wanted.draining();
  }

  /** Completes when ZooKeeper has been told, or could not be. */
  public synchronized CompletableFuture<Void> setDraining(boolean draining) {
    wanted = wanted.with(draining, wanted.load());
    return CompletableFuture.runAsync(this::tryToRenew, renewer);
  }

  public synchronized void setLoad(long load) {
    wanted = wanted.with(wanted.draining(), load);
  }

  @Override
  public void close() {
    closed = true;
    renewer.shutdownNow();
    watching.close();
  }
}
