package org.netengine.zookeeper;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.zookeeper.server.NettyServerCnxnFactory;
import org.apache.zookeeper.server.ServerCnxnFactory;
import org.apache.zookeeper.server.ZooKeeperServer;
import org.apache.zookeeper.server.auth.ProviderRegistry;
import org.apache.zookeeper.server.auth.X509AuthenticationProvider;

/** One ZooKeeper server in this process, on a free port. */
public final class LocalZooKeeper implements Closeable {
  /** A session ends up to one tick after its timeout. */
  private static final int TICK_MILLIS = 200;

  private static final int LONGEST_SESSION_MILLIS = 60_000;

  private final ZooKeeperServer server;
  private final ServerCnxnFactory connections;

  /** Starts one on loopback, with its data in a folder. */
  public LocalZooKeeper(Path folder) throws IOException, InterruptedException {
    this(folder, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
  }

  public LocalZooKeeper(Path folder, InetSocketAddress address)
      throws IOException, InterruptedException {
    this(folder, ServerCnxnFactory.createFactory(address, 0));
  }

  /**
   * Starts one on loopback that demands TLS. ZooKeeper takes its keys from system properties.
   *
   * @param key a PEM file with the key and its certificate
   */
  public static LocalZooKeeper withTls(Path folder, Path key, Path authority)
      throws IOException, InterruptedException {
    Map<String, String> settings =
        Map.of(
            "zookeeper.ssl.keyStore.location",
            key.toString(),
            "zookeeper.ssl.keyStore.type",
            "PEM",
            "zookeeper.ssl.trustStore.location",
            authority.toString());
    settings.forEach(System::setProperty);
    String provider = ProviderRegistry.AUTHPROVIDER_PROPERTY_PREFIX + "x509";
    System.setProperty(provider, X509AuthenticationProvider.class.getName());
    ProviderRegistry.addOrUpdateProvider(provider);
    System.setProperty(
        ServerCnxnFactory.ZOOKEEPER_SERVER_CNXN_FACTORY, NettyServerCnxnFactory.class.getName());
    try {
      InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
      ServerCnxnFactory connections = ServerCnxnFactory.createFactory();
      connections.configure(address, 0, -1, true);
      return new LocalZooKeeper(folder, connections);
    } finally {
      System.clearProperty(ServerCnxnFactory.ZOOKEEPER_SERVER_CNXN_FACTORY);
    }
  }

  private LocalZooKeeper(Path folder, ServerCnxnFactory connections)
      throws IOException, InterruptedException {
    this.connections = connections;
    File data = Files.createDirectories(folder).toFile();

    server = new ZooKeeperServer(data, data, TICK_MILLIS);
    server.setMaxSessionTimeout(LONGEST_SESSION_MILLIS);

    connections.startup(server);
  }

  /** As {@code --cluster} takes it. */
  public String address() {
    return connections.getLocalAddress().getAddress().getHostAddress() + ":" + port();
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
