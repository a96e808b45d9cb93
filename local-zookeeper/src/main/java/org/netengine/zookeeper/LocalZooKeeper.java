package org.netengine.zookeeper;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.zookeeper.server.ServerCnxnFactory;
import org.apache.zookeeper.server.ZooKeeperServer;

/** One ZooKeeper server in this process, on a free port. */
public final class LocalZooKeeper implements Closeable {
  /** A session ends up to one tick after its timeout. */
  private static final int TICK_MILLIS = 200;

  private static final int LONGEST_SESSION_MILLIS = 60_000;

  private final ZooKeeperServer server;
  private final ServerCnxnFactory connections;
  private final InetAddress host;

  /** Starts one on loopback, with its data in a folder. */
  public LocalZooKeeper(Path folder) throws IOException, InterruptedException {
    this(folder, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
  }

  public LocalZooKeeper(Path folder, InetSocketAddress address)
      throws IOException, InterruptedException {
    File data = Files.createDirectories(folder).toFile();
    host = address.getAddress();
    server = new ZooKeeperServer(data, data, TICK_MILLIS);
    server.setMaxSessionTimeout(LONGEST_SESSION_MILLIS);
    connections = ServerCnxnFactory.createFactory(address, 0);
    connections.startup(server);
  }

  /** As {@code --cluster} takes it. */
  public String address() {
    return host.getHostAddress() + ":" + port();
  }

  public int port() {
    return connections.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    connections.shutdown();
    server.getTxnLogFactory().close();
  }
}
