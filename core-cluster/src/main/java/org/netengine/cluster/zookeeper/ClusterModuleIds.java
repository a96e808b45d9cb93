package org.netengine.cluster.zookeeper;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.UUID;
import org.apache.zookeeper.KeeperException;
import org.apache.zookeeper.data.Stat;
import org.netengine.netip.ModuleId;

/**
 * Gives each name of a module one id. A new one follows from the name, not from a counter, so that
 * a ZooKeeper that has lost its data gives neither a name another id nor an id to another name.
 */
final class ClusterModuleIds {
  static final String BY_NAME = "/modules";
  static final String BY_ID = "/module-ids";

  private static final int MAX_MODULES = 16_384;

  /** Above the ids of backends, and those that earlier releases count up from 2^24. */
  private static final int LEAST = 1 << 28;

  private ClusterModuleIds() {}

  static ModuleId of(String name, ZooKeeperSession session) throws Exception {
    String path = BY_NAME + "/" + ZooKeeperSession.node(name);
    try {
      return parse(new String(session.client().getData().forPath(path), UTF_8));
    } catch (KeeperException.NoNodeException e) {
      return parse(session.agree(path, reserve(name, session)));
    }
  }

  private static ModuleId parse(String id) {
    return new ModuleId(Integer.parseInt(id));
  }

  private static String reserve(String name, ZooKeeperSession session) throws Exception {
    Stat folder = new Stat();
    session.client().getData().storingStatIn(folder).forPath(BY_NAME);
    if (folder.getNumChildren() >= MAX_MODULES) {
      throw new IOException("the cluster knows " + MAX_MODULES + " names of modules already");
    }
    long hash = UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).getLeastSignificantBits();
    for (long attempt = hash; ; attempt++) {
      String id = Integer.toString(LEAST + Math.floorMod(attempt, Integer.MAX_VALUE - LEAST));
      if (session.agree(BY_ID + "/" + id, name).equals(name)) {
        return id;
      }
    }
  }
}
