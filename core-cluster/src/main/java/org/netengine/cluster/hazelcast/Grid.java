package org.netengine.cluster.hazelcast;

import com.hazelcast.config.AdvancedNetworkConfig;
import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.ServerSocketEndpointConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.spi.merge.DiscardMergePolicy;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.netengine.api.cluster.Board;
import org.netengine.netip.CoreAddress;

/**
 * The embedded Hazelcast. It finds the others by the addresses that it is given, and takes no
 * clients.
 */
public final class Grid implements AutoCloseable {
  /** Enough to spread over the most engines. Fewer move sooner when one fails. */
  private static final int PARTITIONS = 71;

  /** The attribute that has a member's address as its engine's card spells it. */
  private static final String ADDRESS = "address";

  private final HazelcastInstance member;
  private volatile Supplier<List<CoreAddress>> elders = List::of;

  /** Blocking calls, such as reading a whole map, go here. */
  private final ExecutorService worker =
      Executors.newCachedThreadPool(task -> new Thread(task, "netengine-grid"));

  /**
   * Starts it, and waits until it has joined.
   *
   * @param secret only those who have it can join
   */
  public Grid(CoreAddress own, List<CoreAddress> others, String secret, Duration timeout)
      throws IOException {
    Config config = new Config().setClusterName(secret).setClassLoader(Grid.class.getClassLoader());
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
      member = Hazelcast.newHazelcastInstance(config);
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

  /**
   * Has boards fail while it sees none of these members, if there are any. A member that was cut
   * off goes on alone with old values for some seconds, and then discards what it wrote meanwhile.
   */
  public void keepWith(Supplier<List<CoreAddress>> members) {
    elders = members;
  }

  public boolean isMerged() {
    List<String> wanted = elders.get().stream().map(CoreAddress::hostAndPort).toList();
    return wanted.isEmpty()
        || member.getCluster().getMembers().stream()
            .anyMatch(it -> wanted.contains(it.getAttribute(ADDRESS)));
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
    return new HazelcastBoard(member, name, worker, loop, this::requireMerged);
  }

  /** Hands what it holds to the others first. */
  @Override
  public void close() {
    worker.shutdownNow();
    member.shutdown();
  }
}
