package org.netengine.launcher.demo;

import com.google.common.io.Closer;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.netengine.launcher.engine.Distribution;
import org.netengine.launcher.engine.LaunchException;
import org.netengine.launcher.engine.ScratchEngine;
import org.netengine.zookeeper.LocalZooKeeper;

/**
 * Runs the firewall example on three engines, moves its switch while packets flow, and kills the
 * owner.
 */
public final class ClusterDemo {
  private static final List<String> NAMES = List.of("a", "b", "c");
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Duration POLL = Duration.ofMillis(5);
  private static final DemoHost H1 = new DemoHost(1);
  private static final DemoHost H2 = new DemoHost(2);
  private static final DemoHost H3 = new DemoHost(3);

  private final List<ScratchEngine> engines;
  private final ConnectedSwitch sw;
  private final PrintStream out;
  private boolean allRight = true;

  private ClusterDemo(List<ScratchEngine> engines, ConnectedSwitch sw, PrintStream out) {
    this.engines = engines;
    this.sw = sw;
    this.out = out;
  }

  /** Runs the demo, and tells whether every packet met the fate that it should. */
  public static boolean run(Distribution distribution, PrintStream out)
      throws IOException, InterruptedException, LaunchException {
    out.println("Starting ZooKeeper, and the engines a, b and c with examples/firewall.");
    try (Closer running = Closer.create()) {
      List<ScratchEngine> engines = new ArrayList<>();
      while (engines.size() < NAMES.size()) {
        engines.add(running.register(new ScratchEngine(distribution)));
      }
      LocalZooKeeper zooKeeper =
          running.register(new LocalZooKeeper(engines.get(0).folder().resolve("zookeeper")));
      for (int i = 0; i < NAMES.size(); i++) {
        engines
            .get(i)
            .launch(
                distribution.home().resolve(Demo.SPECIFICATION),
                "--cluster=" + zooKeeper.address(),
                "--name=" + NAMES.get(i));
      }
      List<InetSocketAddress> addresses = new ArrayList<>();
      for (ScratchEngine engine : engines) {
        addresses.add(engine.awaitStart());
      }
      return new ClusterDemo(engines, running.register(ConnectedSwitch.connect(addresses, 3)), out)
          .play();
    }
  }

  private boolean play() throws IOException, InterruptedException, LaunchException {
    int first = awaitService(-1);
    out.printf(
        "An emulated switch is connected to all three. Engine %s owns it.%n", NAMES.get(first));
    check();

    int second = (first + 1) % NAMES.size();
    out.printf("%n$ netengine shell netide:migrate 1 %s%n", NAMES.get(second));
    migrate(first, second);
    check();

    out.printf("%nKilling engine %s.%n", NAMES.get(second));
    engines.get(second).kill();
    long killedAt = System.nanoTime();
    int third = awaitService(second);
    out.printf(
        "Engine %s has taken the switch over after %.1f s. ZooKeeper waits 4 s for a silent engine.%n",
        NAMES.get(third), (System.nanoTime() - killedAt) / 1e9);
    check();

    out.printf(
        "%n$ netengine shell netide:listEngines%n%s%n",
        engines.get(third).ask("netide:listEngines"));
    out.println(
        allRight
            ? "The migration lost nothing, and SSH stayed blocked throughout."
            : "Some packets did not go as they should.");
    return allRight;
  }

  /** Broadcasts get no rule, so each of them needs an engine. */
  private void migrate(int from, int to) throws InterruptedException, LaunchException {
    FutureTask<String> migration =
        new FutureTask<>(() -> engines.get(from).ask("netide:migrate 1 " + NAMES.get(to)));
    new Thread(migration, "demo-migration").start();
    long deliveredBefore = sw.deliveries();
    int sent = 0;
    for (; !migration.isDone(); sent++) {
      sw.send(H1.arpRequest(H2));
      Thread.sleep(1);
    }
    try {
      out.print(migration.get());
    } catch (ExecutionException e) {
      throw new LaunchException(
          String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage()));
    }
    long delivered = sw.deliveries() - deliveredBefore;
    report(
        "h1 > all  " + sent + " broadcasts meanwhile",
        delivered / 2 + " delivered",
        delivered == 2L * sent && sw.master() == to);
  }

  private void check() throws InterruptedException, LaunchException {
    sw.send(H2.arpReply(H1));
    PacketOutcome web = sw.send(H1.request(H2, 80));
    report(
        "h1 > h2   web (TCP 80)",
        web.receivers().isEmpty() ? "dropped" : "delivered",
        web.receivers().equals(List.of(H2)));
    PacketOutcome ssh = sw.send(H1.request(H2, 22));
    report(
        "h1 > h2   SSH (TCP 22)",
        ssh.receivers().isEmpty() ? "dropped" : "delivered",
        ssh.receivers().isEmpty());
  }

  private void report(String packet, String result, boolean right) {
    out.printf("  %-38s %s%n", packet, right ? result : result + "  <- WRONG");
    allRight &= right;
  }

  /** Waits until an engine other than this one is the master, and a packet gets through. */
  private int awaitService(int former) throws InterruptedException, LaunchException {
    long start = System.nanoTime();
    while (sw.master() == former || sw.master() < 0 || !sw.delivers(H3.arpRequest(H1))) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new LaunchException("no engine took up the switch in " + PATIENCE.toSeconds() + " s");
      }
      Thread.sleep(POLL.toMillis());
    }
    return sw.master();
  }
}
