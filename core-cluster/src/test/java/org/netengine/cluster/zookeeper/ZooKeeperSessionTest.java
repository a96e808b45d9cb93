package org.netengine.cluster.zookeeper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.apache.zookeeper.ZKUtil;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.netip.CoreAddress;
import org.netengine.zookeeper.LocalZooKeeper;

class ZooKeeperSessionTest {
  private static final Duration SHORT = Duration.ofSeconds(3);
  private static final Duration LONG = Duration.ofSeconds(30);

  @TempDir private Path folder;
  private LocalZooKeeper server;
  private InetSocketAddress address;

  @BeforeEach
  void start() throws Exception {
    server = new LocalZooKeeper(folder);
    address = new InetSocketAddress(InetAddress.getLoopbackAddress(), server.port());
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
  }

  private static ZooKeeperSession connect(LocalZooKeeper to, Duration timeout) throws IOException {
    return connect(to.address(), timeout);
  }

  private static ZooKeeperSession connect(String servers, Duration timeout) throws IOException {
    return new ZooKeeperSession(CuratorFrameworkFactory.builder().connectString(servers), timeout);
  }

  private static Membership enrol(ZooKeeperSession session) throws IOException {
    CoreAddress unused = new CoreAddress("127.0.0.1", 1);
    EngineRecord engineRecord = new EngineRecord(new EngineId("a", 0), 0, unused, unused, false, 0);
    return new Membership(session, engineRecord, SHORT, Runnable::run, () -> {});
  }

  private void stopUntilItEnds(ZooKeeperSession session) throws IOException {
    server.close();
    eventually(() -> session.client().getZookeeperClient().getZooKeeper().getSessionId() == 0);
  }

  private static void eventually(Callable<Boolean> condition) {
    await().atMost(LONG).until(condition);
  }

  @Test
  void aWatcherHearsOfANodeThatWasMadeAnewWhileItWasAway() throws Exception {
    List<String> heard = new CopyOnWriteArrayList<>();
    try (ZooKeeperSession watcher = connect(server, LONG)) {
      Ledger watched = watcher.ledger("test", Runnable::run);
      watched.replace("key", Ledger.ABSENT, new byte[] {1}).join();
      watched.watch(
          (key, entry) -> heard.add(entry.map(it -> "is " + it.value()[0]).orElse("gone")));
      eventually(() -> heard.size() == 1);

      server.close();
      try (LocalZooKeeper elsewhere = new LocalZooKeeper(folder);
          ZooKeeperSession writer = connect(elsewhere, LONG)) {
        Ledger written = writer.ledger("test", Runnable::run);
        written.remove("key", 0).join();
        written.replace("key", Ledger.ABSENT, new byte[] {2}).join();
      }
      server = new LocalZooKeeper(folder, address);

      eventually(() -> heard.contains("is 2"));
      assertThat(heard).containsExactly("is 1", "gone", "is 2");
    }
  }

  @Test
  void anEngineThatRejoinsAfterAnOutageTakesOneNumber() throws Exception {
    try (ZooKeeperSession session = connect(server, SHORT);
        Membership member = enrol(session)) {
      stopUntilItEnds(session);
      server = new LocalZooKeeper(folder, address);

      eventually(() -> member.self().map(List::of).equals(Optional.of(member.engineRecords())));
      assertThat(member.look().join()).hasSize(1);
    }
  }

  private static void set(ZooKeeperSession session, String ledger, String key, int value) {
    Ledger values = session.ledger(ledger, Runnable::run);
    int version = values.read(key).join().map(Ledger.Entry::version).orElse(Ledger.ABSENT);
    assertThat(values.replace(key, version, new byte[] {(byte) value}).join()).isTrue();
  }

  private static Optional<Integer> get(ZooKeeperSession session, String ledger, String key) {
    return session.ledger(ledger, Runnable::run).read(key).join().map(it -> (int) it.value()[0]);
  }

  private static void awaitCopy(ZooKeeperSession session, String path, int value) {
    eventually(
        () -> {
          session.replica().thaw();
          return session.replica().freeze().stream()
              .anyMatch(node -> node.getPath().equals(path) && node.getData()[0] == value);
        });
    session.replica().thaw();
  }

  private static void awaitNextTerm(Membership member, EngineId former) {
    eventually(
        () -> member.self().filter(engineRecord -> !engineRecord.id().equals(former)).isPresent());
    assertThat(member.holds(former)).isFalse();
  }

  @Test
  void pathsAfterTheServersAreMadeAndKeepClustersApart() throws Exception {
    try (ZooKeeperSession one = connect(server.address() + "/site/one", LONG);
        ZooKeeperSession two = connect(server.address() + "/site/two", LONG);
        ZooKeeperSession again = connect(server.address() + "/site/one", LONG)) {
      assertThat(one.secret()).isEqualTo(again.secret()).isNotEqualTo(two.secret());
    }
  }

  @Test
  void anEmptyZooKeeperGetsBackTheLedgersTheSecretAndIdsThatAnEarlierReleaseCounted()
      throws Exception {
    try (ZooKeeperSession session = connect(server, SHORT);
        Membership member = enrol(session)) {
      String secret = session.secret();
      EngineId former = member.self().orElseThrow().id();
      session.agree("/modules/Old", "16777217");
      session.ledger("cells", Runnable::run).watch((key, entry) -> {});
      set(session, "cells", "cell", 7);
      awaitCopy(session, "/ledgers/cells/cell", 7);
      awaitCopy(session, "/modules/Old", '1');

      server.close();
      server = new LocalZooKeeper(folder.resolve("empty"), address);

      awaitNextTerm(member, former);
      assertThat(member.mayOverlapFormerLeases()).isTrue();
      try (ZooKeeperSession later = connect(server, LONG)) {
        assertThat(later.secret()).isEqualTo(secret);
        assertThat(get(later, "cells", "cell")).contains(7);
        assertThat(later.moduleId("New").join().value()).isNotEqualTo(16777217);
        assertThat(later.moduleId("Old").join().value()).isEqualTo(16777217);
      }
      eventually(() -> !member.mayOverlapFormerLeases());
    }
  }

  @Test
  void soDoesOneWhoseNodesAreDeleted() throws Exception {
    try (ZooKeeperSession session = connect(server, SHORT);
        Membership member = enrol(session)) {
      EngineId former = member.self().orElseThrow().id();
      set(session, "settings", "key", 1);
      awaitCopy(session, "/ledgers/settings/key", 1);

      ZKUtil.deleteRecursive(
          session.client().getZookeeperClient().getZooKeeper(), "/netengine", 1000);

      awaitNextTerm(member, former);
      assertThat(get(session, "settings", "key")).contains(1);
    }
  }

  @Test
  void theLatestSettingWinsWhicheverEngineIsFirstToRestoreIt() throws Exception {
    try (ZooKeeperSession behind = connect(server, LONG);
        ZooKeeperSession current = connect(server, LONG)) {
      set(current, "settings", "key", 1);
      awaitCopy(behind, "/ledgers/settings/key", 1);
      behind.replica().freeze();
      long written = System.currentTimeMillis();
      eventually(() -> System.currentTimeMillis() > written);
      set(current, "settings", "key", 2);
      awaitCopy(current, "/ledgers/settings/key", 2);
      current.replica().freeze();
      ZKUtil.deleteRecursive(
          current.client().getZookeeperClient().getZooKeeper(), "/netengine", 1000);

      behind.recover();
      assertThat(get(current, "settings", "key")).contains(1);
      current.recover();
      behind.recover();
      assertThat(get(current, "settings", "key")).contains(2);

      set(behind, "settings", "key", 3);
      current.recover();
      assertThat(get(current, "settings", "key")).as("a change since the loss").contains(3);
    }
  }

  @Test
  void aBackupIsBroughtUpToDateButWhatWasDeletedInAnOutageStaysSo() throws Exception {
    try (ZooKeeperSession session = connect(server, SHORT);
        Membership member = enrol(session)) {
      session.ledger("cells", Runnable::run).watch((key, entry) -> {});
      set(session, "cells", "cell", 7);
      set(session, "settings", "key", 1);
      awaitCopy(session, "/ledgers/settings/key", 1);
      EngineId former = member.self().orElseThrow().id();
      stopUntilItEnds(session);
      try (LocalZooKeeper elsewhere = new LocalZooKeeper(folder);
          ZooKeeperSession writer = connect(elsewhere, LONG)) {
        writer.ledger("cells", Runnable::run).remove("cell", 0).join();
      }
      Path backup = Files.createDirectories(folder.resolve("backup/version-2"));
      try (Stream<Path> files = Files.list(folder.resolve("version-2"))) {
        for (Path file : files.toList()) {
          Files.copy(file, backup.resolve(file.getFileName()));
        }
      }
      server = new LocalZooKeeper(folder, address);
      awaitNextTerm(member, former);
      assertThat(get(session, "cells", "cell")).isEmpty();

      set(session, "settings", "key", 2);
      awaitCopy(session, "/ledgers/settings/key", 2);
      former = member.self().orElseThrow().id();
      server.close();
      server = new LocalZooKeeper(backup.getParent(), address);
      awaitNextTerm(member, former);
      assertThat(get(session, "settings", "key")).contains(2);
    }
  }

  @Test
  void enginesTakeTheirStepsInTurn() throws Exception {
    List<String> steps = new CopyOnWriteArrayList<>();
    try (ZooKeeperSession first = connect(server, LONG);
        ZooKeeperSession second = connect(server, LONG)) {
      FutureTask<Boolean> later = new FutureTask<>(() -> second.inTurn(() -> steps.add("second")));
      first.inTurn(
          () -> {
            new Thread(later).start();
            eventually(
                () -> first.client().getChildren().forPath(ZooKeeperSession.TURNS).size() == 2);
            return steps.add("first");
          });

      assertThat(later.get()).isTrue();
      assertThat(steps).containsExactly("first", "second");
    }
  }

  @Test
  void enginesStartThoughTheirSessionsEndInATurnOrBeforeOne() throws Exception {
    try (ZooKeeperSession first = connect(server, SHORT);
        ZooKeeperSession second = connect(server, SHORT);
        ZooKeeperSession third = connect(server, SHORT)) {
      FutureTask<String> waiting = new FutureTask<>(() -> second.inTurn(() -> "second"));
      FutureTask<List<EngineRecord>> enrolling =
          new FutureTask<>(
              () -> {
                try (Membership member = enrol(third)) {
                  return member.awaitLook();
                }
              });
      String taken =
          first.inTurn(
              () -> {
                new Thread(waiting).start();
                eventually(
                    () -> first.client().getChildren().forPath(ZooKeeperSession.TURNS).size() == 2);
                stopUntilItEnds(third);
                new Thread(enrolling).start();
                return "first";
              });
      server = new LocalZooKeeper(folder, address);

      assertThat(taken).isEqualTo("first");
      assertThat(waiting).succeedsWithin(LONG).isEqualTo("second");
      assertThat(enrolling.get())
          .extracting(engineRecord -> engineRecord.id().name())
          .containsExactly("a");
    }
  }
}
