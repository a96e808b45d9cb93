package org.netengine.cluster.zookeeper;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.curator.framework.recipes.cache.ChildData;
import org.apache.curator.framework.recipes.cache.CuratorCache;
import org.apache.curator.framework.recipes.cache.CuratorCacheStorage;
import org.netengine.api.Registration;

/** Follows the children of a node, across sessions. */
final class ChildWatcher {
  private ChildWatcher() {}

  /**
   * After a lost connection, Curator compares only versions, which start again when a node is made
   * anew or restored from a backup. So this calls such a node new. It does so with the folder too,
   * whose children Curator then lists each time, even if its last attempt was cut short.
   */
  private record Storage(String folder, CuratorCacheStorage nodes, NodeCache replica)
      implements CuratorCacheStorage {
    @Override
    public Optional<ChildData> put(ChildData node) {
      if (!node.getPath().equals(folder) && node.getStat().getEphemeralOwner() == 0) {
        replica.put(node);
      }
      return nodes
          .put(node)
          .filter(old -> !node.getPath().equals(folder))
          .filter(old -> NodeCache.continues(old, node));
    }

    @Override
    public Optional<ChildData> remove(String path) {
      replica.remove(path);
      return nodes.remove(path);
    }

    @Override
    public void clear() {
      nodes.clear();
    }

    @Override
    public Optional<ChildData> get(String path) {
      return nodes.get(path);
    }

    @Override
    public int size() {
      return nodes.size();
    }

    @Override
    public Stream<ChildData> stream() {
      return nodes.stream();
    }
  }

  static Registration watch(
      ZooKeeperSession session,
      String folder,
      Executor loop,
      BiConsumer<String, Optional<ChildData>> listener) {
    CuratorCache cache =
        CuratorCache.builder(session.client(), folder)
            .withStorage(new Storage(folder, CuratorCacheStorage.standard(), session.replica()))
            .build();
    Set<String> known = new HashSet<>();
    AtomicBoolean open = new AtomicBoolean(true);
    cache
        .listenable()
        .addListener(
            (type, before, after) -> {
              String path = (after == null ? before : after).getPath();
              if (!open.get() || path.equals(folder)) {
                return;
              }
              String child = path.substring(folder.length() + 1);
              if (after == null) {
                known.remove(child);
              } else if (!known.add(child) && before == null) {
                listener.accept(child, Optional.empty());
              }
              listener.accept(child, Optional.ofNullable(after));
            },
            loop);
    cache.start();
    return () -> {
      if (open.getAndSet(false)) {
        cache.close();
        session.replica().forget(folder);
      }
    };
  }
}
