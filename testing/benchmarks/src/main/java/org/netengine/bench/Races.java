package org.netengine.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Flow completion times under SynRace and under ECMP, for real TCP on a Mininet network of leaves
 * and spines. Both get the same transfers, so each seed gives one sample of the gain.
 *
 * <p>One thread of Open vSwitch serves all switches. The network is small and slow so that its
 * links, and not that thread, are the limit.
 */
final class Races {
  private static final int BITS_A_SECOND = 4_000_000;
  private static final int QUEUE_BYTES = 20 * 1514;
  private static final int TRANSFER_BYTES = 250_000;
  private static final double SECONDS = 2;
  private static final int SEEDS = 5;

  /** There are as many spines, and as many hosts on a leaf. */
  private static final int LEAVES = 4;

  private static final int HOSTS = LEAVES * LEAVES;
  private static final List<Integer> LOADS = List.of(20, 40, 60, 80, 100);
  private static final List<String> MODULES = List.of("ECMP", "SynRace");
  private static final String TRANSFERS =
      MininetProcess.python("testing/benchmarks/src/main/python/transfers.py");

  private record Run(String module, int load, int seed) {}

  private final Map<Run, Double> millis = new HashMap<>();

  private Races() {}

  static boolean run() throws IOException, InterruptedException {
    Races races = new Races();
    for (String module : MODULES) {
      races.measure(module);
    }
    return races.report();
  }

  private void measure(String module) throws IOException, InterruptedException {
    try (EngineProcess engine = new EngineProcess();
        MininetProcess network = new MininetProcess("leafspine," + LEAVES, engine)) {
      engine.load(
          Specifications.of(
              Specifications.sequence(List.of(module)),
              List.of(
                  "<Module id='"
                      + module
                      + "' loaderIdentification='builtin:"
                      + module.toLowerCase(Locale.ROOT)
                      + "'/>")));
      for (int host = 1; host <= HOSTS; host++) {
        int far = (host + 7) % HOSTS + 1;
        network.run(
            "h" + host,
            "for try in {1..60}; do ping -c 1 -W 1 10.0.0." + far + " && exit; done; exit 1");
      }
      network.run("s1", TRANSFERS + " shape " + BITS_A_SECOND + " " + QUEUE_BYTES);
      // Small transfers fill the hosts' ARP caches and warm the engine up.
      network.run("s1", TRANSFERS + " run " + LEAVES + " 100 240 3 0");
      for (int seed = 1; seed <= SEEDS; seed++) {
        System.out.printf("%s, seed %d of %d:", module, seed, SEEDS);
        for (int load : LOADS) {
          double mean = meanOf(network, load, seed);
          millis.put(new Run(module, load, seed), mean);
          System.out.printf(" %.0f", mean);
        }
        System.out.println(" ms");
      }
    }
  }

  /** At full load the transfers add up to the rate of all the leaves' uplinks. */
  private static double meanOf(MininetProcess network, int load, int seed) throws IOException {
    long count =
        Math.round(load / 100.0 * HOSTS * BITS_A_SECOND * SECONDS / (Byte.SIZE * TRANSFER_BYTES));
    String times =
        network.run(
            "s1",
            String.format(
                Locale.ROOT,
                "%s run %d %d %d %f %d",
                TRANSFERS,
                LEAVES,
                TRANSFER_BYTES,
                count,
                SECONDS,
                1000 * seed + load));
    double[] all =
        Pattern.compile("\\d+\\.\\d")
            .matcher(times)
            .results()
            .mapToDouble(it -> Double.parseDouble(it.group()))
            .toArray();
    if (all.length != count) {
      throw new IOException("expected the times of " + count + " transfers, but got " + times);
    }
    return Arrays.stream(all).average().orElseThrow();
  }

  private double timeOf(String module, int load, int seed) {
    return Objects.requireNonNull(millis.get(new Run(module, load, seed)));
  }

  private double gain(int load, int seed) {
    return 100 * (1 - timeOf("SynRace", load, seed) / timeOf("ECMP", load, seed));
  }

  private static Estimate overSeeds(IntToDoubleFunction sample) {
    return Estimate.of(IntStream.rangeClosed(1, SEEDS).mapToDouble(sample));
  }

  private boolean report() throws IOException {
    Map<String, SortedMap<Integer, Estimate>> series = new LinkedHashMap<>();
    System.out.printf(
        "%nload  %15s  %15s  %15s  (95%% confidence)%n", "ECMP, ms", "SynRace, ms", "gain, %");
    for (int load : LOADS) {
      System.out.printf("%3d%%", load);
      for (String module : MODULES) {
        Estimate time = overSeeds(seed -> timeOf(module, load, seed));
        series.computeIfAbsent(module, unused -> new TreeMap<>()).put(load, time);
        System.out.printf("  %15s", time.format(0));
      }
      System.out.printf("  %15s%n", overSeeds(seed -> gain(load, seed)).format(1));
    }
    Estimate overall =
        overSeeds(
            seed -> LOADS.stream().mapToDouble(load -> gain(load, seed)).average().orElseThrow());
    Path plot =
        Files.writeString(
            EngineProcess.CHECKOUT.resolve("testing/benchmarks/target/synrace.svg"),
            LoadPlot.of(series));
    System.out.printf(
        "Over all loads the gain is %s%%, and the target is any gain. The plot is %s%n",
        overall.format(1), plot);
    return overall.mean() > overall.margin();
  }
}
