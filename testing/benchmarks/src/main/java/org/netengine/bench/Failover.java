package org.netengine.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.netengine.apps.api.App;
import org.netengine.apps.api.RunningApp;
import org.netengine.testing.Sequence;

/**
 * Hot swaps, a killed backend and a frozen one, under 1,000 packets a second that each need a
 * module.
 */
final class Failover {
  private static final int SWAPS = 100;
  private static final int FAULTS = 5;
  private static final int TIMEOUT_MILLIS = 500;
  private static final int SLACK_MILLIS = 50;
  private static final int MAIN_PORT = 2;
  private static final int STANDBY_PORT = 3;
  private static final List<String> MODULES =
      List.of(
          "<Module id='main'><liveliness type='timeout'>"
              + TIMEOUT_MILLIS
              + "</liveliness><recovery type='replace'>standby</recovery></Module>",
          "standby",
          "monitor");

  private final EngineProcess engine;
  private final NumberedTraffic traffic;

  private Failover(EngineProcess engine, NumberedTraffic traffic) {
    this.engine = engine;
    this.traffic = traffic;
  }

  @SuppressWarnings("try") // The monitor need only be there.
  static boolean run() throws IOException, InterruptedException {
    try (EngineProcess engine = new EngineProcess();
        NumberedTraffic traffic = new NumberedTraffic(engine.address());
        RunningApp monitor = RunningApp.start(engine.address(), "monitor", new App() {})) {
      Forwarder.spawn(engine, "standby", STANDBY_PORT);
      Failover bench = new Failover(engine, traffic);
      boolean swapped = bench.swap();
      boolean killed = bench.fail("KILL", SLACK_MILLIS);
      return bench.fail("STOP", TIMEOUT_MILLIS + SLACK_MILLIS) && killed && swapped;
    }
  }

  private void call(int port, String... modules) throws IOException, InterruptedException {
    engine.load(Specifications.of(Specifications.sequence(List.of(modules)), MODULES));
    traffic.awaitDeparture(traffic.mark(), port);
  }

  /**
   * Goes round direct and composed mode with either forwarder, so that every kind of change occurs.
   */
  private boolean swap() throws IOException, InterruptedException {
    Process main = Forwarder.spawn(engine, "main", MAIN_PORT);
    call(STANDBY_PORT, "standby");
    call(MAIN_PORT, "main");
    int start = traffic.mark();
    for (int swap = 0; swap < SWAPS; swap++) {
      String forwarder = swap % 2 == 0 ? "standby" : "main";
      int port = swap % 2 == 0 ? STANDBY_PORT : MAIN_PORT;
      call(port, swap % 4 < 2 ? new String[] {"monitor", forwarder} : new String[] {forwarder});
      traffic.awaitDeparture(traffic.mark() + 50, port);
    }
    Sequence.Tally tally = traffic.tallySince(start, MAIN_PORT);
    System.out.printf("%d hot swaps: %s%n", SWAPS, tally);
    main.destroyForcibly().waitFor();
    return tally.isWhole();
  }

  private boolean fail(String signal, int limitMillis) throws IOException, InterruptedException {
    boolean met = true;
    // A shell that is already running sends the signal, so that no process start is measured.
    Process shell = new ProcessBuilder("sh").start();
    for (int fault = 0; fault < FAULTS; fault++) {
      Process main = Forwarder.spawn(engine, "main", MAIN_PORT);
      call(MAIN_PORT, fault % 2 == 0 ? new String[] {"monitor", "main"} : new String[] {"main"});
      int start = traffic.awaitDeparture(traffic.mark() + 500, MAIN_PORT).number();
      long at = System.nanoTime();
      shell
          .getOutputStream()
          .write(("kill -" + signal + " " + main.pid() + "\n").getBytes(StandardCharsets.US_ASCII));
      shell.getOutputStream().flush();
      double millis = (traffic.awaitDeparture(start, STANDBY_PORT).at() - at) / 1e6;
      Sequence.Tally tally = traffic.tallySince(start, STANDBY_PORT);
      System.out.printf(
          "SIG%s: the standby's first packet left after %.1f ms (at most %d); %s%n",
          signal, millis, limitMillis, tally);
      met &= millis <= limitMillis && tally.isWhole();
      main.destroyForcibly().waitFor();
    }
    shell.destroy();
    return met;
  }
}
