package org.netengine.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.File;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.cluster.membership.ClusterSecrets;
import org.netengine.cluster.membership.ClusterSettings;
import org.netengine.testing.OpenVSwitch;
import org.netengine.zookeeper.LocalZooKeeper;

/** Two engines with TLS between them and to ZooKeeper, a password, and the balancer. */
class SecuredClusterTest {
  @TempDir static Path folder;

  private static LocalZooKeeper zooKeeper;
  private static TestEngine a;
  private static TestEngine b;

  @BeforeAll
  static void start() throws Exception {
    for (String name : List.of("engine", "stranger")) {
      String script =
          "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=$1 -addext subjectAltName=DNS:localhost,IP:127.0.0.1"
              + " -keyout $1.key -out $1.pem && cat $1.pem >> $1.key";
      assertThat(
              new ProcessBuilder("sh", "-c", script, "sh", name)
                  .directory(folder.toFile())
                  .start()
                  .waitFor())
          .isZero();
    }
    Files.writeString(folder.resolve("password"), "right\n");
    Files.writeString(folder.resolve("guess"), "wrong\n");
    zooKeeper =
        LocalZooKeeper.withTls(
            folder.resolve("zookeeper"),
            folder.resolve("engine.key"),
            folder.resolve("engine.pem"));
    a = engine("a", "password");
    b = engine("b", "password");
  }

  private static TestEngine engine(String name, String password) throws Exception {
    ClusterSecrets secrets =
        new ClusterSecrets(file("engine.key"), file("engine.pem"), true, file(password), false);
    return TestEngine.start(zooKeeper.address(), name, true, secrets, folder);
  }

  private static String file(String name) {
    return folder.resolve(name).toString();
  }

  @AfterAll
  static void stop() throws Exception {
    b.close();
    a.close();
    zooKeeper.close();
  }

  @Test
  void theBalancerSpreadsSwitchesThatAllCameToOneEngine() throws Exception {
    try (OpenVSwitch ovs = OpenVSwitch.start()) {
      b.control.drain().join();
      for (int id = 1; id <= 2; id++) {
        ovs.addBridge(id, 1, "OpenFlow13")
            .setControllers(List.of(a.asController(), b.asController()));
      }
      TestCluster.eventually().until(() -> a.composer.switches().size() == 2);
      b.control.resume().join();
      TestCluster.eventually()
          .until(() -> a.composer.switches().size() == 1 && b.composer.switches().size() == 1);
    }
  }

  @Test
  void aWrongPasswordKeepsAnEngineOut() {
    assertThatThrownBy(() -> engine("c", "guess"))
        .hasMessageContaining("refuses this engine's password");
    assertThat(a.cluster.engines()).hasSize(2);
  }

  @Test
  void aCertificateOfAnotherAuthorityIsRefusedBetweenEngines() throws Exception {
    SslContext stranger =
        SslContextBuilder.forClient()
            .keyManager(new File(file("stranger.key")), new File(file("stranger.key")))
            .trustManager(new File(file("engine.pem")))
            .build();
    try (Socket socket =
        ((JdkSslContext) stranger)
            .context()
            .getSocketFactory()
            .createSocket("127.0.0.1", 5558 + a.offset)) {
      assertThatThrownBy(() -> socket.getInputStream().read()).isInstanceOf(IOException.class);
    }
    TestCluster.eventually()
        .until(() -> a.network.incidents().counts().containsKey("engine_refused"));
  }

  @Test
  void settingsThatAreUnsafeOrIncompleteAreRefused() {
    assertThatThrownBy(
            () ->
                new ClusterSettings(
                    "zk:2181", "", "192.0.2.1", 0, 4000, false, ClusterSecrets.NONE))
        .hasMessageContaining("privateClusterNetwork");
    assertThatThrownBy(
            () ->
                new ClusterSettings("zk:2181", "", "127.0.0.1", 0, 10, false, ClusterSecrets.NONE))
        .hasMessageContaining("sessionTimeout");
    assertThatThrownBy(() -> new ClusterSecrets(file("engine.key"), "", false, "", false))
        .hasMessageContaining("clusterAuthority");
    assertThatThrownBy(() -> new ClusterSecrets("", "", false, file("absent"), false))
        .hasMessageContaining("no such file");
  }
}
