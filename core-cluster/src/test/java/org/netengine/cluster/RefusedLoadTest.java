package org.netengine.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.cluster.membership.ClusterSecrets;
import org.netengine.zookeeper.LocalZooKeeper;

/** The answer to a load says what the whole cluster does. Only engine a is behind the gate. */
class RefusedLoadTest {
  private static LocalZooKeeper zooKeeper;
  private static Gate gate;
  private static TestEngine a;
  private static TestEngine b;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    zooKeeper = new LocalZooKeeper(folder.resolve("zookeeper"));
    gate = new Gate(new InetSocketAddress(InetAddress.getLoopbackAddress(), zooKeeper.port()));
    a = TestEngine.start(gate.address(), "a", false, ClusterSecrets.NONE, folder);
    b = TestEngine.start(zooKeeper.address(), "b", false, ClusterSecrets.NONE, folder);
  }

  @AfterAll
  static void stop() throws Exception {
    b.close();
    a.close();
    gate.close();
    zooKeeper.close();
  }

  @BeforeEach
  void loadTheFirst() throws Exception {
    List.of(a, b).forEach(engine -> engine.diskFull.set(false));
    load("first");
    awaitEverywhere("first");
  }

  private static void load(String name) throws Exception {
    a.composer.load(name, TestCluster.specification(name));
  }

  private static String latest(TestEngine engine) {
    CompositionStatus status = engine.composer.status();
    return status.waiting().or(status::active).map(it -> it.source()).orElse("");
  }

  private static void awaitEverywhere(String name) {
    TestCluster.eventually().until(() -> latest(a).equals(name) && latest(b).equals(name));
  }

  private static int version(String key) {
    return b.cluster.ledger("settings").read(key).join().map(it -> it.version()).orElse(-1);
  }

  /** Lets the next write of the specification reach ZooKeeper, and nothing come back. */
  private static AtomicBoolean loseTheNextAnswer() {
    AtomicBoolean lost = new AtomicBoolean();
    gate.watcher =
        (toServer, piece) -> {
          // The path, the value's length, its format and the first bytes of gzip.
          String write = "(?s).*/specification.{4}\u0001\u001f\u008b.*";
          if (toServer && new String(piece, ISO_8859_1).matches(write) && !lost.getAndSet(true)) {
            gate.open = false;
          }
        };
    return lost;
  }

  @Test
  void oneThatItsEngineCannotStoreReachesNoEngine() throws Exception {
    load("second");
    awaitEverywhere("second");
    int version = version("specification");
    a.diskFull.set(true);

    assertThatThrownBy(() -> load("third")).hasMessageContainingAll("not loaded", "No space");
    assertThatThrownBy(a.composer::rollBack).hasMessageContaining("No space");

    assertThat(version("specification")).isEqualTo(version);
    assertThat(latest(a)).isEqualTo("second");
  }

  @Test
  void anotherEnginesFullDiskKeepsNoneFromFollowing() throws Exception {
    b.diskFull.set(true);

    load("second");
    a.monitor.load("followed", "invariants 1\nno black holes".getBytes(UTF_8));

    awaitEverywhere("second");
    TestCluster.eventually().until(() -> b.monitor.regime().source().equals("followed"));
  }

  @Test
  void invariantsThatCannotBeStoredAreWithdrawnFromTheCluster() throws Exception {
    a.monitor.load("kept", "invariants 1\nno loops".getBytes(UTF_8));
    int version = version("invariants");
    a.diskFull.set(true);

    assertThatThrownBy(() -> a.monitor.load("no", "invariants 1\nno black holes".getBytes(UTF_8)))
        .hasMessageContaining("No space");

    TestCluster.eventually()
        .until(
            () ->
                version("invariants") == version + 2
                    && b.monitor.verify().get(0).invariant().equals("no loops"));
  }

  @Test
  void oneWhoseAnswerIsLostSucceedsIfZooKeeperTookIt() throws Exception {
    AtomicBoolean lost = loseTheNextAnswer();
    Thread opener =
        new Thread(
            () -> {
              TestCluster.eventually()
                  .until(() -> latest(b).equals("second") && gate.refused.get() > 0);
              gate.open = true;
            });
    gate.refused.set(0);
    opener.start();

    load("second");

    opener.join();
    assertThat(lost).isTrue();
    assertThat(latest(a)).isEqualTo("second");
  }

  @Test
  void oneThatFailsForLackOfAnyAnswerIsWithdrawn() {
    int version = version("specification");
    loseTheNextAnswer();

    assertThatThrownBy(() -> load("second")).hasMessageContaining("will withdraw it");
    assertThat(version("specification")).isEqualTo(version + 1);
    gate.open = true;

    TestCluster.eventually()
        .until(
            () -> {
              assertThat(latest(a)).isEqualTo("first");
              return version("specification") == version + 2;
            });
    awaitEverywhere("first");
  }
}
