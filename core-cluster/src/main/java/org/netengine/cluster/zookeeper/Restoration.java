package org.netengine.cluster.zookeeper;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BinaryOperator;
import org.apache.curator.framework.CuratorFramework;
import org.apache.curator.framework.recipes.cache.ChildData;
import org.apache.curator.utils.ZKPaths;
import org.apache.zookeeper.KeeperException;
import org.apache.zookeeper.data.Stat;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives a ZooKeeper that came back empty, or from a backup, what this engine remembers. Engines do
 * this in turn. What has been written there since the loss stays.
 */
final class Restoration {
  private static final Logger LOG = LoggerFactory.getLogger(Restoration.class);

  /** For each restored setting: when its value was first written, and the restoring transaction. */
  private static final String ORIGINS = "/origins";

  private static final int AT_ONCE = 1000;

  private final CuratorFramework client;
  private final Collection<ChildData> remembered;
  private final BinaryOperator<byte[]> mergeOwners;

  Restoration(
      CuratorFramework client,
      Collection<ChildData> remembered,
      BinaryOperator<byte[]> mergeOwners) {
    this.client = client;
    this.remembered = remembered;
    this.mergeOwners = mergeOwners;
  }

  /** If the latest change that this engine saw is there, so are all before it. */
  boolean isNeeded() throws Exception {
    Optional<ChildData> latest =
        remembered.stream()
            .filter(node -> NodeCache.isPermanent(node.getPath()))
            .max(Comparator.comparingLong(node -> node.getStat().getMzxid()));
    if (latest.isEmpty()) {
      return false;
    }
    // The server that this engine talks to may be behind the others.
    ZooKeeperLedger.ask(then -> client.sync().inBackground(then).forPath("/")).get();
    return read(latest.get().getPath())
        .filter(it -> NodeCache.continues(latest.get(), it))
        .isEmpty();
  }

  void run() throws Exception {
    List<ChildData> others = new ArrayList<>();
    for (ChildData node : remembered) {
      if (node.getPath().startsWith(ZooKeeperSession.SETTINGS + "/")) {
        restoreSetting(node);
      } else {
        others.add(node);
      }
    }
    for (int from = 0; from < others.size(); from += AT_ONCE) {
      List<ChildData> batch = others.subList(from, Math.min(from + AT_ONCE, others.size()));
      List<CompletableFuture<Boolean>> created = batch.stream().map(this::create).toList();
      for (int i = 0; i < batch.size(); i++) {
        if (!created.get(i).get() && NodeCache.isPermanent(batch.get(i).getPath())) {
          reconcile(batch.get(i));
        }
      }
    }
    LOG.warn("ZooKeeper has lost data. This engine has given it back what it knew");
  }

  private CompletableFuture<Boolean> create(ChildData node) {
    return ZooKeeperLedger.ask(
            then ->
                client
                    .create()
                    .creatingParentsIfNeeded()
                    .inBackground(then)
                    .forPath(node.getPath(), node.getData()))
        .thenApply(ZooKeeperLedger::succeeded);
  }

  private void reconcile(ChildData node) throws Exception {
    ChildData present = read(node.getPath()).orElseThrow(KeeperException.NoNodeException::new);
    if (node.getPath().startsWith(ZooKeeperSession.SWITCHES + "/")) {
      byte[] merged = mergeOwners.apply(node.getData(), present.getData());
      if (!Arrays.equals(merged, present.getData())) {
        replace(present, merged);
      }
    } else if (!Arrays.equals(node.getData(), present.getData())) {
      LOG.warn(
          "ZooKeeper's {} was given anew after the loss. Restart that module's backend",
          node.getPath());
    }
  }

  /** An engine that was cut off for long may have been first, with an older value. */
  private void restoreSetting(ChildData node) throws Exception {
    String origin = ORIGINS + "/" + ZKPaths.getNodeFromPath(node.getPath());
    Optional<ChildData> present = read(node.getPath());
    Stat written = new Stat();
    if (present.isEmpty()) {
      client
          .create()
          .storingStatIn(written)
          .creatingParentsIfNeeded()
          .forPath(node.getPath(), node.getData());
    } else if (isOlder(present.get(), node, origin)) {
      written = replace(present.get(), node.getData());
    } else {
      return;
    }
    byte[] note = (node.getStat().getMtime() + " " + written.getMzxid()).getBytes(UTF_8);
    client.create().orSetData().creatingParentsIfNeeded().forPath(origin, note);
  }

  private boolean isOlder(ChildData present, ChildData node, String origin) throws Exception {
    if (Arrays.equals(present.getData(), node.getData())) {
      return false;
    }
    long firstWritten =
        read(origin)
            .map(note -> new String(note.getData(), UTF_8).split(" ", 2))
            .filter(note -> Long.parseLong(note[1]) == present.getStat().getMzxid())
            .map(note -> Long.parseLong(note[0]))
            .orElse(present.getStat().getMtime());
    return firstWritten < node.getStat().getMtime();
  }

  /** If another engine changes it meanwhile, this fails, and the restoration begins again. */
  private Stat replace(ChildData present, byte[] value) throws Exception {
    return client
        .setData()
        .withVersion(present.getStat().getVersion())
        .forPath(present.getPath(), value);
  }

  private Optional<ChildData> read(String path) throws Exception {
    Stat stat = new Stat();
    try {
      return Optional.of(
          new ChildData(path, stat, client.getData().storingStatIn(stat).forPath(path)));
    } catch (KeeperException.NoNodeException e) {
      return Optional.empty();
    }
  }
}
