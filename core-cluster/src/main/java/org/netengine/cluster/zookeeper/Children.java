package org.netengine.cluster.zookeeper;

import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.apache.curator.framework.CuratorFramework;
import org.apache.curator.framework.recipes.cache.ChildData;
import org.apache.curator.framework.recipes.cache.CuratorCache;
import org.netengine.api.Registration;

/** Follows the children of a node, across sessions. */
final class Children {
  private Children() {}

  static Registration watch(
      CuratorFramework client,
      String folder,
      Executor loop,
      BiConsumer<String, Optional<ChildData>> listener) {
    CuratorCache cache = CuratorCache.build(client, folder);
    AtomicBoolean open = new AtomicBoolean(true);
    cache
        .listenable()
        .addListener(
            (type, before, after) -> {
              String path = (after == null ? before : after).getPath();
              if (open.get() && !path.equals(folder)) {
                listener.accept(path.substring(folder.length() + 1), Optional.ofNullable(after));
              }
            },
            loop);
    cache.start();
    return () -> {
      if (open.getAndSet(false)) {
        cache.close();
      }
    };
  }
}
