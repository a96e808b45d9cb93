package org.netengine.cluster.hazelcast;

import com.hazelcast.config.AdvancedNetworkConfig;
import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.ServerSocketEndpointConfig;
import com.hazelcast.core.DistributedObject;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceNotActiveException;
import com.hazelcast.spi.merge.DiscardMergePolicy;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Board;
import org.netengine.netip.CoreAddress;

/**
 * The embedded Hazelcast. It finds the others by the addresses that it is given, and takes no
 * clients.
 */
public final class EmbeddedHazelcast implements AutoCloseable {
  /** Enough to spread over the most engines. Fewer move sooner when one fails. */
  private static final int PARTITIONS = 71;

  /** The attribute that has a member's address as its engine's record spells it. */
  private static final String ADDRESS = "address";

  private final CoreAddress own;
  private final Duration timeout;
  private final Set<Runnable> restartListeners = ConcurrentHashMap.newKeySet();

  /** What the last member held, until the next has it. */
  private final Map<String, Map<String, byte[]>> carried = new HashMap<>();

  private final Set<CoreAddress> formerPeers = new HashSet<>();
  private volatile HazelcastInstance member;
  private volatile String secret;
  private volatile Supplier<List<CoreAddress>> elders = List::of;

  /** Blocking calls, such as reading a whole map, go here. */
  private final ExecutorService worker =
      Executors.newCachedThreadPool(task -> new Thread(task, "netengine-grid"));

  /**
   * Starts it, and waits until it has joined.
   *
   * @param secret only those who have it can join
   */
  public EmbeddedHazelcast(
      CoreAddress own, List<CoreAddress> others, String secret, Duration timeout)
      throws IOException {
    this.own = own;
    this.timeout = timeout;
    this.secret = secret;
    member = start(own, others, secret, timeout);
  }

  private static HazelcastInstance start(
      CoreAddress own, List<CoreAddress> others, String secret, Duration timeout)
      throws IOException {
    Config config =
        new Config()
            .setClusterName(secret)
            .setClassLoader(EmbeddedHazelcast.class.getClassLoader());
    Map.ofEntries(
            Map.entry("logging.type", "slf4j"),
            // The details would put the secret into every line.
            Map.entry("logging.details.enabled", "false"),
            Map.entry("phone.home.enabled", "false"),
            Map.entry("shutdownhook.enabled", "false"),
            Map.entry("health.monitoring.level", "OFF"),
            Map.entry("socket.bind.any", "false"),
            Map.entry("partition.count", PARTITIONS),
            Map.entry("operation.thread.count", 1),
            Map.entry("operation.generic.thread.count", 2),
            Map.entry("io.thread.count", 1),
            Map.entry("event.thread.count", 1),
            Map.entry("wait.seconds.before.join", 0),
            Map.entry("heartbeat.interval.seconds", 1),
            Map.entry("max.no.heartbeat.seconds", timeout.toSeconds() + 1),
            // This is also how often a claim is tried, at first with no pause. With few tries, a
            // survivor that notices a frozen master a moment later is dropped, with its backups.
            Map.entry("mastership.claim.timeout.seconds", 120),
            Map.entry("merge.first.run.delay.seconds", 5),
            Map.entry("merge.next.run.delay.seconds", 5),
            Map.entry("graceful.shutdown.max.wait", 10))
        .forEach((name, value) -> config.setProperty("hazelcast." + name, value.toString()));
    config.getMemberAttributeConfig().setAttribute(ADDRESS, own.hostAndPort());
    config.getJetConfig().setEnabled(false);
    config.getMetricsConfig().setEnabled(false);
    // The engines that were cut off have the older values.
    config
        .getMapConfig("default")
        .setBackupCount(1)
        .setStatisticsEnabled(false)
        .getMergePolicyConfig()
        .setPolicy(DiscardMergePolicy.class.getName());
    configure(config.getAdvancedNetworkConfig(), own, others);
    try {
      return Hazelcast.newHazelcastInstance(config);
    } catch (HazelcastException | IllegalStateException e) {
      throw new IOException(
          "Cannot start Hazelcast on " + own.hostAndPort() + ": " + e.getMessage());
    }
  }

  private static void configure(
      AdvancedNetworkConfig network, CoreAddress own, List<CoreAddress> others) throws IOException {
    ServerSocketEndpointConfig endpoint =
        new ServerSocketEndpointConfig()
            .setPort(own.port())
            .setPortAutoIncrement(false)
            .setReuseAddress(true);
    endpoint
        .getInterfaces()
        .setEnabled(true)
        .addInterface(InetAddress.getByName(own.host()).getHostAddress());
    network.setEnabled(true).setMemberEndpointConfig(endpoint);
    JoinConfig join = network.getJoin();
    join.getMulticastConfig().setEnabled(false);
    join.getAutoDetectionConfig().setEnabled(false);
    join.getTcpIpConfig()
        .setEnabled(true)
        .setMembers(
            Stream.concat(Stream.of(own), others.stream())
                .map(CoreAddress::hostAndPort)
                .distinct()
                .toList());
  }

  public boolean hasSecret(String wanted) {
    return secret.equals(wanted);
  }

  /**
   * Leaves its cluster for the one with another secret, and takes along the values that this one
   * lacks. After a failure it may be called again.
   */
  public synchronized void moveTo(String newSecret, List<CoreAddress> others) throws IOException {
    if (worker.isShutdown() || hasSecret(newSecret)) {
      return;
    }
    if (member.getLifecycleService().isRunning()) {
      for (DistributedObject map : member.getDistributedObjects()) {
        Map<String, byte[]> values =
            carried.computeIfAbsent(map.getName(), name -> new HashMap<>());
        member
            .<String, byte[]>getMap(map.getName())
            .entrySet()
            .forEach(it -> values.put(it.getKey(), it.getValue()));
      }
      // They move in turn, and one may have moved before ZooKeeper lists it.
      member.getCluster().getMembers().stream()
          .map(it -> CoreAddress.parse(it.getAttribute(ADDRESS)))
          .forEach(formerPeers::add);
      member.shutdown();
    }
    HazelcastInstance next =
        start(
            own, Stream.concat(others.stream(), formerPeers.stream()).toList(), newSecret, timeout);
    try {
      carried.forEach((name, values) -> values.forEach(next.getMap(name)::putIfAbsent));
    } finally {
      member = next;
    }
    carried.clear();
    secret = newSecret;
    restartListeners.forEach(Runnable::run);
  }

  HazelcastInstance member() {
    return member;
  }

  /** Listeners of one member hear nothing of the next. */
  Registration onRestart(Runnable listener) {
    restartListeners.add(listener);
    return () -> restartListeners.remove(listener);
  }

  /**
   * Has boards fail while it sees none of these members, if there are any. A member that was cut
   * off goes on alone with old values for some seconds, and then discards what it wrote meanwhile.
   */
  public void keepWith(Supplier<List<CoreAddress>> members) {
    elders = members;
  }

  public boolean isMerged() {
    List<String> wanted = elders.get().stream().map(CoreAddress::hostAndPort).toList();
    try {
      return wanted.isEmpty()
          || member.getCluster().getMembers().stream()
              .anyMatch(it -> wanted.contains(it.getAttribute(ADDRESS)));
    } catch (HazelcastInstanceNotActiveException e) {
      return false;
    }
  }

  private void requireMerged() {
    if (!isMerged()) {
      throw new IllegalStateException("this engine's Hazelcast has yet to rejoin the others");
    }
  }

  public Executor worker() {
    return worker;
  }

  public Board board(String name, Executor loop) {
    return new HazelcastBoard(this, name, worker, loop, this::requireMerged);
  }

  /** Hands what it holds to the others first. */
  @Override
  public synchronized void close() {
    worker.shutdownNow();
    member.shutdown();
  }
}
