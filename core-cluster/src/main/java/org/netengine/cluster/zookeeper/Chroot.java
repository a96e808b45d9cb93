package org.netengine.cluster.zookeeper;

import java.io.IOException;
import org.apache.curator.framework.CuratorFramework;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.apache.curator.utils.ZKPaths;
import org.apache.zookeeper.KeeperException;

/** The path that may follow the servers. ZooKeeper does not make it, and nothing inside it can. */
final class Chroot {
  private Chroot() {}

  /** Makes it if it is missing, with a client of these settings that sees the whole tree. */
  static void ensure(CuratorFramework client, CuratorFrameworkFactory.Builder settings)
      throws Exception {
    String address = client.getZookeeperClient().getCurrentConnectionString();
    int slash = address.indexOf('/');
    if (slash < 0 || exists(client)) {
      return;
    }
    String path = address.substring(slash);
    try (CuratorFramework whole =
        settings.connectString(address.substring(0, slash)).namespace(null).build()) {
      whole.start();
      // Its parents stay open, since clusters with other passwords may share them.
      ZKPaths.mkdirs(whole.getZookeeperClient().getZooKeeper(), path, false);
      whole.create().forPath(path);
    } catch (KeeperException.NodeExistsException e) {
      // Another engine was first.
    } catch (KeeperException.NoAuthException e) {
      throw new IOException("it has no node " + path + ", and does not let this engine make one");
    }
  }

  private static boolean exists(CuratorFramework client) throws Exception {
    try {
      return client.getZookeeperClient().getZooKeeper().exists("/", false) != null;
    } catch (KeeperException.NoAuthException e) {
      return true;
    }
  }
}
