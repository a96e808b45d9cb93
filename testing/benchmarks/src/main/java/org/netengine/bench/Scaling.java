package org.netengine.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.netengine.testing.Metronome;

/**
 * The processor time that one engine spends on each flow that it sets up, while every other engine
 * sets up as many. The cluster shrinks from three engines to one, so the compiler's warming up can
 * only favour the smaller ones.
 */
final class Scaling {
  private static final int ENGINES = 3;
  private static final int BURSTS_A_SECOND = 50;
  private static final int BURST = 80;
  private static final Duration WARM_UP = Duration.ofSeconds(60);
  private static final Duration SETTLING = Duration.ofSeconds(10);
  private static final Duration RUN = Duration.ofSeconds(20);
  private static final double TOLERANCE = 1.1;
  private static final List<String> MODULES = List.of("monitor", "forward");

  /** The engine's threads, by how their names start. */
  private enum Part {
    LOOP("netengine-loop"),
    ZEROMQ("iothread"),
    HAZELCAST("hz\\.|netengine-grid"),
    TRACING("netengine-monit"),
    GC("GC |ParGC|VM "),
    COMPILER("C[12] "),
    OTHER("");

    private final String names;

    Part(String names) {
      this.names = names;
    }

    static Part of(String thread) {
      return Stream.of(values())
          .filter(part -> thread.matches("\\d+ (" + part.names + ").*"))
          .findFirst()
          .orElse(OTHER);
    }
  }

  private Scaling() {}

  static boolean run() throws IOException, InterruptedException {
    try (EngineCluster cluster = new EngineCluster(ENGINES)) {
      cluster.engines().get(0).load(Specifications.of(Specifications.parallel(MODULES), MODULES));
      List<FlowDriver> drivers = new ArrayList<>();
      List<Metronome> loads = new ArrayList<>();
      for (EngineProcess engine : cluster.engines()) {
        FlowDriver driver = new FlowDriver(engine.address(), MODULES, drivers.size());
        drivers.add(driver);
        loads.add(
            new Metronome(
                BURSTS_A_SECOND,
                () -> IntStream.range(0, BURST).forEach(unused -> driver.issue())));
      }
      Thread.sleep(WARM_UP.toMillis());
      System.out.printf(
          "Each engine sets up %d flows a second on %d switches of its own.%n",
          BURST * BURSTS_A_SECOND, FlowDriver.SWITCHES);
      System.out.println(
          "Microseconds of one engine's processor time for each of its flows; the total leaves out the compiler:");
      System.out.println(
          "engines      total"
              + columns(Stream.of(Part.values()), "%11s").toLowerCase(Locale.ROOT));
      List<Double> all = new ArrayList<>();
      for (int size = ENGINES; size >= 1; size--) {
        Thread.sleep(SETTLING.toMillis());
        Map<Part, Double> work = measure(cluster.engines().get(0), drivers.get(0));
        all.add(total(work));
        System.out.printf(
            "%7d%11.1f%s%n", size, total(work), columns(work.values().stream(), "%11.1f"));
        loads.get(size - 1).close();
        drivers.get(size - 1).drain();
        drivers.get(size - 1).close();
        cluster.engines().remove(size - 1).close();
      }
      double growth = all.get(0) / all.get(ENGINES - 1);
      System.out.printf("Three engines against one: %.2f (at most %.2f)%n", growth, TOLERANCE);
      return growth <= TOLERANCE;
    }
  }

  private static String columns(Stream<?> cells, String format) {
    return cells.map(format::formatted).collect(Collectors.joining());
  }

  /** Microseconds for each flow, by part. */
  private static Map<Part, Double> measure(EngineProcess engine, FlowDriver driver)
      throws IOException, InterruptedException {
    long flowsBefore = driver.flowsDone();
    Map<String, Long> before = engine.threadTimes();
    Thread.sleep(RUN.toMillis());
    double flows = (double) (driver.flowsDone() - flowsBefore);
    Map<Part, Double> work = new EnumMap<>(Part.class);
    Stream.of(Part.values()).forEach(part -> work.put(part, 0.0));
    engine
        .threadTimes()
        .forEach(
            (thread, time) ->
                work.merge(
                    Part.of(thread),
                    (time - before.getOrDefault(thread, 0L)) / 1e3 / flows,
                    Double::sum));
    return work;
  }

  /** The compiler's time follows the age of the process, not the flows. */
  private static double total(Map<Part, Double> work) {
    return work.entrySet().stream()
        .filter(it -> it.getKey() != Part.COMPILER)
        .mapToDouble(Map.Entry::getValue)
        .sum();
  }
}
