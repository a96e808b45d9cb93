package org.netengine.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.packet.Packets;

/** Ten minutes of new flows at half the peak rate. The heap must not grow. */
final class Soak {
  private static final int MINUTES = 10;
  private static final double FLAT = 1.15;
  private static final int RULES_FOR_SIZE = 200_000;

  private Soak() {}

  static boolean run() throws IOException, InterruptedException {
    List<String> modules = List.of("forward", "monitor");
    try (EngineProcess engine = new EngineProcess();
        FlowDriver driver = new FlowDriver(engine.address(), modules)) {
      engine.load(Specifications.of(Specifications.parallel(modules), modules));
      driver.saturate(256, Duration.ofSeconds(15));
      long rate = driver.saturate(256, Duration.ofSeconds(10)).getTotalCount() / 10 / 2;
      System.out.printf("%d flows a second, half the peak of this driver%n", rate);
      List<Long> heap = new ArrayList<>();
      for (int minute = 1; minute <= MINUTES; minute++) {
        pace(driver, rate, Duration.ofMinutes(1));
        heap.add(engine.heapAfterCollection());
        System.out.printf(
            "minute %2d: %4d MiB after collection%n", minute, heap.get(minute - 1) >> 20);
      }
      driver.drain();
      double growth = mean(heap.subList(MINUTES - 3, MINUTES)) / mean(heap.subList(1, 4));
      System.out.printf(
          "the last three minutes against the second to fourth: %.2f (at most %.2f)%n",
          growth, FLAT);
      reportRuleSizes();
      return growth <= FLAT;
    }
  }

  private static void pace(FlowDriver driver, long rate, Duration time)
      throws InterruptedException {
    long start = System.nanoTime();
    long sent = 0;
    for (long elapsed = 0; elapsed < time.toNanos(); elapsed = System.nanoTime() - start) {
      // After a pause it catches up, but with no more in flight than the engine would hold.
      for (; sent < rate * elapsed / 1_000_000_000 && driver.inFlight() < 16_384; sent++) {
        driver.issue();
      }
      Thread.sleep(1);
    }
  }

  private static double mean(List<Long> values) {
    return values.stream().mapToLong(Long::longValue).average().orElseThrow();
  }

  /**
   * The same rules and flows, in an engine in this JVM where they can be added one kind at a time.
   */
  private static void reportRuleSizes() {
    BareEngine engine = new BareEngine(RULES_FOR_SIZE, 0);
    IntFunction<Bits> flow =
        i ->
            Match.parse("in_port=1,eth_type=0x800,ip_proto=17,udp_dst=80").toBuilder()
                .exact(Field.ETH_SRC, i)
                .exact(Field.ETH_DST, 2)
                .build()
                .value();
    long empty = ownHeap();
    for (int i = 0; i < RULES_FOR_SIZE; i++) {
      engine.toRouter(
          FlowMod.add(
                  new Match(flow.apply(i), Bits.maskOf(Field.ETH_SRC, Field.ETH_DST)),
                  10,
                  List.of(Action.output(2)))
              .withTimeouts(60, 0));
    }
    long withRules = ownHeap();
    IntStream.range(0, RULES_FOR_SIZE)
        .forEach(i -> engine.packetIn(Packets.of(flow.apply(i), new byte[0])));
    long withCache = ownHeap();
    System.out.printf(
        "bytes for each rule: %d in a module's table, %d in the cache%n",
        (withRules - empty) / RULES_FOR_SIZE, (withCache - withRules) / engine.composedRules());
  }

  private static long ownHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
