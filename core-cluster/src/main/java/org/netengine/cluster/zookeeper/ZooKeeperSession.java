package org.netengine.cluster.zookeeper;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BinaryOperator;
import org.apache.curator.framework.CuratorFramework;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.apache.curator.framework.recipes.locks.InterProcessMutex;
import org.apache.curator.retry.RetryNTimes;
import org.apache.zookeeper.KeeperException;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Ledger;
import org.netengine.netip.ModuleId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The engine's way to ZooKeeper. Everything is under {@code /netengine}. */
public final class ZooKeeperSession implements AutoCloseable {
  static final String TURNS = "/turns";
  static final String FORMAT_NODE = "/format";
  static final String SETTINGS = "/ledgers/settings";
  static final String SWITCHES = "/ledgers/switches";

  private static final Logger LOG = LoggerFactory.getLogger(ZooKeeperSession.class);
  private static final String FORMAT = "1";
  private static final Duration TO_CONNECT = Duration.ofSeconds(30);
  private static final Duration FOR_A_TURN = Duration.ofMinutes(2);
  private static final int SECRET_BYTES = 24;

  private final CuratorFramework client;
  private final ExecutorService worker =
      Executors.newSingleThreadExecutor(task -> new Thread(task, "netengine-zookeeper"));
  private final CuratorFrameworkFactory.Builder settings;
  private final NodeCache replica = new NodeCache();
  private final List<Registration> following = new ArrayList<>();
  private volatile String secret = newSecret();
  private volatile BinaryOperator<byte[]> mergeOwners = (remembered, present) -> present;
  private volatile Step<?> beforeRejoining = () -> true;

  /** Connects. Curator tries nothing twice, as a second try might belong to a later session. */
  public ZooKeeperSession(CuratorFrameworkFactory.Builder settings, Duration timeout)
      throws IOException {
    this.settings = settings;
    int millis = (int) timeout.toMillis();
    client =
        settings
            .namespace("netengine")
            .defaultData(new byte[0])
            .sessionTimeoutMs(millis)
            .connectionTimeoutMs(millis)
            .ensembleTracker(false)
            .retryPolicy(new RetryNTimes(0, 0))
            .build();
    String servers = settings.getEnsembleProvider().getConnectionString();
    try {
      client
          .getConnectionStateListenable()
          .addListener(
              (unused, state) -> {
                if (!state.isConnected()) {
                  replica.freeze();
                }
              });
      client.start();
      if (!client.blockUntilConnected((int) TO_CONNECT.toSeconds(), TimeUnit.SECONDS)) {
        throw new IOException("there was no answer in " + TO_CONNECT.toSeconds() + " s");
      }
      secret = StartupRetry.outlast(this::agreeOnBasics);
      for (String folder : List.of(ClusterModuleIds.BY_NAME, ClusterModuleIds.BY_ID, SETTINGS)) {
        following.add(ChildWatcher.watch(this, folder, Runnable::run, (node, child) -> {}));
      }
    } catch (Exception e) {
      close();
      String cause =
          e instanceof KeeperException.NoAuthException
              ? "it refuses this engine's password; see zooKeeperPasswordFile"
              : e.getMessage();
      // Not chained, since the launcher shows the last cause.
      throw new IOException("Cannot join the cluster in ZooKeeper at " + servers + ": " + cause);
    }
  }

  /** Makes the nodes that every cluster has, and gives the secret. */
  private String agreeOnBasics() throws Exception {
    Chroot.ensure(client, settings);
    if (!agree(FORMAT_NODE, FORMAT).equals(FORMAT)) {
      throw new IOException("it holds the cluster of a later release");
    }
    agree(ClusterModuleIds.BY_NAME, "");
    agree(Membership.FOLDER, "");
    return agree("/secret", secret);
  }

  private static String newSecret() {
    byte[] random = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(random);
    return HexFormat.of().formatHex(random);
  }

  /** Gives ZooKeeper what it has lost, if anything. An engine does so before it joins. */
  void recover() throws Exception {
    Restoration restoration = new Restoration(client, replica.freeze(), mergeOwners);
    secret = agreeOnBasics();
    if (restoration.isNeeded()) {
      inTurn(
          () -> {
            try {
              restoration.run();
              return true;
            } catch (Exception e) {
              throw new IOException("what ZooKeeper has lost is not restored: " + e, e);
            }
          });
    }
    beforeRejoining.take();
  }

  /**
   * Says what becomes of a switch's entry that ZooKeeper has lost and another engine has written
   * since. The function takes the remembered value and the present one.
   */
  public void mergeOwnersWith(BinaryOperator<byte[]> merge) {
    mergeOwners = merge;
  }

  /** Has a step taken before each later joining, when the {@link #secret} may be another. */
  public void beforeRejoining(Step<?> step) {
    beforeRejoining = step;
  }

  NodeCache replica() {
    return replica;
  }

  /** The value of a node, which is the given one unless another engine was first. */
  String agree(String path, String proposal) throws Exception {
    try {
      client.create().creatingParentsIfNeeded().forPath(path, proposal.getBytes(UTF_8));
      return proposal;
    } catch (KeeperException.NodeExistsException e) {
      return new String(client.getData().forPath(path), UTF_8);
    }
  }

  /** Known to those who may read the cluster's nodes. Engines admit each other by it. */
  public String secret() {
    return secret;
  }

  CuratorFramework client() {
    return client;
  }

  /** Runs blocking calls in turn, off the caller's thread. */
  <T> CompletableFuture<T> call(Callable<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      worker.execute(
          () -> {
            try {
              result.complete(work.call());
            } catch (Exception e) {
              result.completeExceptionally(e);
            }
          });
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(e);
    }
    return result;
  }

  /** A step of an engine's start. */
  public interface Step<T> {
    T take() throws IOException;
  }

  /** Takes a step while no other engine takes one, unless this one's session ends in it. */
  public <T> T inTurn(Step<T> step) throws IOException {
    InterProcessMutex turn = new InterProcessMutex(client, TURNS);
    if (!whileStarting(() -> turn.acquire(FOR_A_TURN.toSeconds(), TimeUnit.SECONDS))) {
      throw new IOException(
          "Cannot join the cluster: another engine has been starting for "
              + FOR_A_TURN.toSeconds()
              + " s");
    }
    try {
      return step.take();
    } finally {
      try {
        turn.release();
      } catch (Exception e) {
        LOG.debug("Curator ends the turn once it is connected again", e);
      }
    }
  }

  /** Makes calls for an engine's start, which are repeated through an outage. */
  static <T> T whileStarting(Callable<T> calls) throws IOException {
    try {
      return StartupRetry.outlast(calls);
    } catch (Exception e) {
      throw new IOException("Cannot join the cluster: " + e.getMessage(), e);
    }
  }

  /** A name has the same id on every engine, for good. */
  public CompletableFuture<ModuleId> moduleId(String name) {
    return call(() -> ClusterModuleIds.of(name, this));
  }

  public Ledger ledger(String name, Executor loop) {
    return new ZooKeeperLedger(this, "/ledgers/" + node(name), loop);
  }

  /** Any text as the name of a node. */
  static String node(String key) {
    return key.isEmpty() ? "%" : URLEncoder.encode(key, UTF_8).replace(".", "%2E");
  }

  static String key(String node) {
    return node.equals("%") ? "" : URLDecoder.decode(node, UTF_8);
  }

  @Override
  public void close() {
    following.forEach(Registration::close);
    worker.shutdownNow();
    client.close();
  }
}
