package org.netengine.itests;

import com.hazelcast.core.DistributedObject;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.netengine.api.cluster.EngineId;
import org.netengine.cluster.hazelcast.EmbeddedHazelcast;
import org.netengine.cluster.zookeeper.EngineRecord;
import org.netengine.cluster.zookeeper.Membership;
import org.netengine.cluster.zookeeper.ZooKeeperSession;
import org.netengine.netip.CoreAddress;
import org.netengine.testing.FreePort;

/**
 * A member of an engine's Hazelcast that copies its maps out or in. An entry is one line: the map,
 * the key and the value in hexadecimal, between tabs.
 */
final class HazelcastPeer implements AutoCloseable {
  private static final int PORT = 5559;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final CoreAddress address = new CoreAddress("127.0.0.1", PORT + FreePort.offset());
  private final String zooKeeper;
  private final EmbeddedHazelcast grid;
  private final HazelcastInstance member;

  /** Joins these engines' members, or starts alone. */
  HazelcastPeer(String zooKeeper, RunningEngine... engines) throws IOException {
    this.zooKeeper = zooKeeper;
    List<CoreAddress> others =
        Stream.of(engines).map(it -> new CoreAddress("127.0.0.1", PORT + it.portOffset())).toList();
    try (ZooKeeperSession session = connect()) {
      grid = new EmbeddedHazelcast(address, others, session.secret(), PATIENCE);
    }
    member = Hazelcast.getAllHazelcastInstances().iterator().next();
  }

  private ZooKeeperSession connect() throws IOException {
    return new ZooKeeperSession(
        CuratorFrameworkFactory.builder().connectString(zooKeeper), PATIENCE);
  }

  /**
   * Starts an engine while ZooKeeper lists this member as a draining engine's, so that they meet.
   */
  RunningEngine admit(Callable<RunningEngine> start) throws Exception {
    CoreAddress mesh = new CoreAddress(address.host(), address.port() - 1);
    EngineRecord card = new EngineRecord(new EngineId("peer", 0), 0, mesh, address, true, 0);
    try (ZooKeeperSession session = connect();
        Membership listed = new Membership(session, card, PATIENCE, Runnable::run, () -> {})) {
      return start.call();
    }
  }

  List<String> entries() {
    return member.getDistributedObjects().stream()
        .map(DistributedObject::getName)
        .flatMap(
            map ->
                member.<String, byte[]>getMap(map).entrySet().stream()
                    .map(
                        it ->
                            String.join(
                                "\t", map, it.getKey(), HexFormat.of().formatHex(it.getValue()))))
        .sorted()
        .toList();
  }

  void put(List<String> entries) {
    for (String entry : entries) {
      String[] parts = entry.split("\t", -1);
      member.getMap(parts[0]).set(parts[1], HexFormat.of().parseHex(parts[2]));
    }
  }

  /** Leaves what it holds to the engine. */
  @Override
  public void close() {
    grid.close();
  }
}
