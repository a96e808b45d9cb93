package org.netengine.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;

/** The entry point of {@code netengine bench}. */
public final class Bench {
  private static final Map<String, Callable<Boolean>> BENCHMARKS =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("cluster", Scaling::run),
              Map.entry("failover", Failover::run),
              Map.entry("fib", Fib::run),
              Map.entry("hive", Beehive::run),
              Map.entry("labels", Labels::run),
              Map.entry("migration", MigrationBenchmark::run),
              Map.entry("modules", Modules::run),
              Map.entry("proactive", Proactive::run),
              Map.entry("reroute", Reroute::run),
              Map.entry("rtt", RoundTrip::run),
              Map.entry("soak", Soak::run),
              Map.entry("synrace", Races::run),
              Map.entry("tables", Tables::run)));

  private Bench() {}

  public static void main(String[] arguments) throws Exception {
    Callable<Boolean> benchmark = arguments.length == 1 ? BENCHMARKS.get(arguments[0]) : null;
    if (benchmark == null) {
      System.out.println("Usage: netengine bench " + String.join("|", BENCHMARKS.keySet()));
      System.exit(List.of(arguments).contains("--help") ? 0 : 2);
      return;
    }
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () ->
                    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly)));
    boolean met = false;
    try {
      met = benchmark.call();
    } catch (IOException | IllegalStateException e) {
      System.err.println("netengine bench: " + e.getMessage());
    }
    System.out.println(met ? "Target met." : "Target missed.");
    System.exit(met ? 0 : 1);
  }

  /** Waits for something that must happen within a minute. */
  static void await(String what, BooleanSupplier condition) throws InterruptedException {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > Duration.ofMinutes(1).toNanos()) {
        throw new IllegalStateException("waited a minute for " + what);
      }
      Thread.sleep(2);
    }
  }
}
