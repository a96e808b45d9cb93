package org.netengine.itests;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hazelcast.core.DistributedObject;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import org.apache.curator.framework.CuratorFramework;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.apache.curator.retry.RetryOneTime;
import org.netengine.cluster.hazelcast.Grid;
import org.netengine.netip.CoreAddress;
import org.netengine.testing.FreePort;

/**
 * A member of an engine's Hazelcast that copies its maps out or in. An entry is one line: the map,
 * the key and the value in hexadecimal, between tabs.
 */
final class HazelcastPeer implements AutoCloseable {
  private static final int PORT = 5559;

  private final Grid grid;
  private final HazelcastInstance member;

  HazelcastPeer(String zooKeeper, RunningEngine engine) throws Exception {
    String secret;
    try (CuratorFramework client =
        CuratorFrameworkFactory.newClient(zooKeeper, new RetryOneTime(100))) {
      client.start();
      secret = new String(client.getData().forPath("/netengine/secret"), UTF_8);
    }
    grid =
        new Grid(
            new CoreAddress("127.0.0.1", PORT + FreePort.offset()),
            List.of(new CoreAddress("127.0.0.1", PORT + engine.portOffset())),
            secret,
            Duration.ofSeconds(30));
    member = Hazelcast.getAllHazelcastInstances().iterator().next();
    if (member.getCluster().getMembers().size() < 2) {
      grid.close();
      throw new IOException("the engine's Hazelcast does not admit another member");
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
