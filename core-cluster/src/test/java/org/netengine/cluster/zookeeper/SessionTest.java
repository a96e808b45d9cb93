package org.netengine.cluster.zookeeper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.netip.CoreAddress;
import org.netengine.zookeeper.LocalZooKeeper;

class SessionTest {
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

  private static Session connect(LocalZooKeeper to, Duration timeout) throws IOException {
    return new Session(CuratorFrameworkFactory.builder().connectString(to.address()), timeout);
  }

  private static Membership enrol(Session session) throws IOException {
    CoreAddress unused = new CoreAddress("127.0.0.1", 1);
    Card card = new Card(new EngineId("a", 0), 0, unused, unused, false, 0);
    return new Membership(session, card, SHORT, Runnable::run, () -> {});
  }

  private void stopUntilItEnds(Session session) throws IOException {
    server.close();
    eventually(() -> session.client().getZookeeperClient().getZooKeeper().getSessionId() == 0);
  }

  private static void eventually(Callable<Boolean> condition) {
    await().atMost(LONG).until(condition);
  }

  @Test
  void aWatcherHearsOfANodeThatWasMadeAnewWhileItWasAway() throws Exception {
    List<String> heard = new CopyOnWriteArrayList<>();
    try (Session watcher = connect(server, LONG)) {
      Ledger watched = watcher.ledger("test", Runnable::run);
      watched.replace("key", Ledger.ABSENT, new byte[] {1}).join();
      watched.watch(
          (key, entry) -> heard.add(entry.map(it -> "is " + it.value()[0]).orElse("gone")));
      eventually(() -> heard.size() == 1);

      server.close();
      try (LocalZooKeeper elsewhere = new LocalZooKeeper(folder);
          Session writer = connect(elsewhere, LONG)) {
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
    try (Session session = connect(server, SHORT);
        Membership member = enrol(session)) {
      stopUntilItEnds(session);
      server = new LocalZooKeeper(folder, address);

      eventually(() -> member.self().map(List::of).equals(Optional.of(member.cards())));
      assertThat(member.look().join()).hasSize(1);
    }
  }

  @Test
  void enginesTakeTheirStepsInTurn() throws Exception {
    List<String> steps = new CopyOnWriteArrayList<>();
    try (Session first = connect(server, LONG);
        Session second = connect(server, LONG)) {
      FutureTask<Boolean> later = new FutureTask<>(() -> second.inTurn(() -> steps.add("second")));
      first.inTurn(
          () -> {
            new Thread(later).start();
            eventually(() -> first.client().getChildren().forPath(Session.TURNS).size() == 2);
            return steps.add("first");
          });

      assertThat(later.get()).isTrue();
      assertThat(steps).containsExactly("first", "second");
    }
  }

  @Test
  void enginesStartThoughTheirSessionsEndInATurnOrBeforeOne() throws Exception {
    try (Session first = connect(server, SHORT);
        Session second = connect(server, SHORT);
        Session third = connect(server, SHORT)) {
      FutureTask<String> waiting = new FutureTask<>(() -> second.inTurn(() -> "second"));
      FutureTask<List<Card>> enrolling =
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
                eventually(() -> first.client().getChildren().forPath(Session.TURNS).size() == 2);
                stopUntilItEnds(third);
                new Thread(enrolling).start();
                return "first";
              });
      server = new LocalZooKeeper(folder, address);

      assertThat(taken).isEqualTo("first");
      assertThat(waiting).succeedsWithin(LONG).isEqualTo("second");
      assertThat(enrolling.get()).extracting(card -> card.id().name()).containsExactly("a");
    }
  }
}
