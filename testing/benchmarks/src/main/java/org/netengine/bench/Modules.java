package org.netengine.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How the cost of a flow's set-up grows with the number of modules that are asked about it. */
final class Modules {
  private static final List<Integer> COUNTS = List.of(1, 2, 4, 8, 16);
  private static final Duration RUN = Duration.ofSeconds(4);

  private Modules() {}

  static boolean run() throws IOException, InterruptedException {
    List<String> all =
        Stream.concat(IntStream.range(1, 16).mapToObj(i -> "monitor" + i), Stream.of("forward"))
            .toList();
    boolean linear = true;
    try (EngineProcess engine = new EngineProcess();
        FlowDriver driver = new FlowDriver(engine.address(), all)) {
      engine.load(Specifications.of(Specifications.parallel(all.subList(12, 16)), all));
      driver.saturate(256, RUN.multipliedBy(4));
      System.out.println(
          "composition  modules  flows/s  us a flow  times one module  median latency, us");
      for (String kind : List.of("parallel", "sequence")) {
        double ofOne = 0;
        for (int count : COUNTS) {
          List<String> called = all.subList(all.size() - count, all.size());
          engine.load(
              Specifications.of(
                  kind.equals("parallel")
                      ? Specifications.parallel(called)
                      : Specifications.sequence(called),
                  all));
          driver.saturate(256, RUN.dividedBy(2));
          double rate = (double) driver.saturate(256, RUN).getTotalCount() / RUN.toSeconds();
          double latency = driver.saturate(1, RUN.dividedBy(4)).getValueAtPercentile(50) / 1e3;
          ofOne = count == 1 ? rate : ofOne;
          System.out.printf(
              "%-11s  %7d  %7.0f  %9.1f  %16.1f  %18.0f%n",
              kind, count, rate, 1e6 / rate, ofOne / rate, latency);
          linear &= ofOne / rate <= count;
        }
      }
    }
    return linear;
  }
}
