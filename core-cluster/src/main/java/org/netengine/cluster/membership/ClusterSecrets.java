package org.netengine.cluster.membership;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.NoSuchAlgorithmException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.apache.curator.framework.api.ACLProvider;
import org.apache.zookeeper.ZooDefs;
import org.apache.zookeeper.client.ZKClientConfig;
import org.apache.zookeeper.data.ACL;
import org.apache.zookeeper.data.Id;
import org.apache.zookeeper.server.auth.DigestAuthenticationProvider;

/**
 * What keeps others out of a cluster. A file's name is blank if there is none.
 *
 * @param key a PEM file with the engine's key and its certificate
 * @param authority a PEM file with those who sign the certificates of engines and of ZooKeeper
 * @param privateNetwork whether the operator vouches for the network between the engines
 */
public record ClusterSecrets(
    String key,
    String authority,
    boolean zooKeeperTls,
    String passwordFile,
    boolean privateNetwork) {
  public static final ClusterSecrets NONE = new ClusterSecrets("", "", false, "", false);

  public ClusterSecrets {
    if (key.isBlank() != authority.isBlank() || (zooKeeperTls && key.isBlank())) {
      throw new IllegalArgumentException(
          "TLS in a cluster needs both clusterKey and clusterAuthority");
    }
    for (String file : List.of(key, authority, passwordFile)) {
      if (!file.isBlank() && !Files.isReadable(Path.of(file))) {
        throw new IllegalArgumentException(file + ": no such file, or it cannot be read");
      }
    }
  }

  /** For both ends of a connection between engines. */
  Optional<SslContext> tls() throws IOException {
    if (key.isBlank()) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          SslContextBuilder.forServer(new File(key), new File(key))
              .trustManager(new File(authority))
              .sslProvider(SslProvider.JDK)
              .clientAuth(ClientAuth.REQUIRE)
              .build());
    } catch (IllegalArgumentException e) {
      // Not chained, since the launcher shows the last cause, which names no file.
      throw new IOException(
          e.getMessage()
              + ". clusterKey must hold an unencrypted key in PKCS #8 and its certificate, as PEM");
    }
  }

  /** With a password, what the engines store is for those alone who have it. */
  void applyTo(CuratorFrameworkFactory.Builder client) throws IOException {
    if (!passwordFile.isBlank()) {
      String password =
          new String(Files.readAllBytes(Path.of(passwordFile)), UTF_8)
              .replace("\uFEFF", "")
              .strip();
      if (password.isEmpty()) {
        throw new IOException(passwordFile + " holds no password");
      }
      String login = "netengine:" + password;
      client.authorization("digest", login.getBytes(UTF_8)).aclProvider(OwnersOnly.of(login));
    }
    if (zooKeeperTls) {
      ZKClientConfig config = new ZKClientConfig();
      config.setProperty(ZKClientConfig.SECURE_CLIENT, "true");
      config.setProperty(
          ZKClientConfig.ZOOKEEPER_CLIENT_CNXN_SOCKET,
          "org.apache.zookeeper.ClientCnxnSocketNetty");
      config.setProperty("zookeeper.ssl.keyStore.location", key);
      config.setProperty("zookeeper.ssl.keyStore.type", "PEM");
      config.setProperty("zookeeper.ssl.trustStore.location", authority);
      config.setProperty("zookeeper.ssl.trustStore.type", "PEM");
      client.zkClientConfig(config);
    }
  }

  /** ZooKeeper's own list for a creator would also let in the holder of its certificate. */
  private record OwnersOnly(String digest) implements ACLProvider {
    static OwnersOnly of(String login) throws IOException {
      try {
        return new OwnersOnly(DigestAuthenticationProvider.generateDigest(login));
      } catch (NoSuchAlgorithmException e) {
        throw new IOException("ZooKeeper's digest is not available", e);
      }
    }

    @Override
    public List<ACL> getDefaultAcl() {
      // ZooKeeper asks the list whether it holds null.
      return Collections.singletonList(new ACL(ZooDefs.Perms.ALL, new Id("digest", digest)));
    }

    @Override
    public List<ACL> getAclForPath(String path) {
      return getDefaultAcl();
    }
  }
}
