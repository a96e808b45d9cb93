package org.netengine.cluster.zookeeper;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.curator.framework.recipes.cache.ChildData;
import org.jspecify.annotations.Nullable;

/** This engine's copy of the nodes that it follows, for when ZooKeeper loses them. */
final class NodeCache {
  private final Map<String, ChildData> nodes = new ConcurrentHashMap<>();

  /**
   * The nodes as they were when contact was lost. What comes after may be of an empty ZooKeeper.
   */
  private @Nullable List<ChildData> snapshot;

  /** Whether no engine ever deletes this node, so that its absence shows a loss. */
  static boolean isPermanent(String path) {
    return Stream.of(
            ClusterModuleIds.BY_NAME,
            ClusterModuleIds.BY_ID,
            ZooKeeperSession.SETTINGS,
            ZooKeeperSession.SWITCHES)
        .anyMatch(folder -> path.startsWith(folder + "/"));
  }

  /** Whether a node is the same one as before, at that version or a later one. */
  static boolean continues(ChildData before, ChildData now) {
    // An empty ZooKeeper numbers its transactions from the start, so the time must agree too.
    return before.getStat().getCzxid() == now.getStat().getCzxid()
        && before.getStat().getCtime() == now.getStat().getCtime()
        && before.getStat().getVersion() <= now.getStat().getVersion();
  }

  void put(ChildData node) {
    nodes.put(node.getPath(), node);
  }

  void remove(String path) {
    if (isPermanent(path)) {
      freeze();
    } else {
      nodes.remove(path);
    }
  }

  /** Nobody follows this folder any more, so the copy would go stale. */
  void forget(String folder) {
    nodes.keySet().removeIf(path -> path.startsWith(folder + "/") && !isPermanent(path));
  }

  synchronized Collection<ChildData> freeze() {
    if (snapshot == null) {
      snapshot = List.copyOf(nodes.values());
    }
    return snapshot;
  }

  /** ZooKeeper is known to have all that it had. */
  synchronized void thaw() {
    snapshot = null;
  }
}
