package org.netengine.bench;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.netengine.api.paths.EndToEndRules;

/**
 * How long a flow through a middlebox stalls when a link of its path goes down, on a Mininet fat
 * tree that carries a rule between every two other hosts as well. It needs root or sudo.
 */
final class Reroute {
  private static final int LIMIT_MILLIS = 200;
  private static final int FAILURES = 10;
  private static final int HOSTS = 16;
  private static final int MIDDLEBOX = 7;
  private static final Pattern PORT = Pattern.compile("0x(\\p{XDigit}+)/(\\d+)");

  private final EngineProcess engine;
  private final MininetProcess network;

  private Reroute(EngineProcess engine, MininetProcess network) {
    this.engine = engine;
    this.network = network;
  }

  static boolean run() throws IOException, InterruptedException {
    try (EngineProcess engine = new EngineProcess()) {
      engine.load(
          Specifications.of(
              Specifications.sequence(List.of("paths")),
              List.of("<Module id='paths' loaderIdentification='" + EndToEndRules.LOADER + "'/>")));
      try (MininetProcess network = new MininetProcess("fattree,4", engine)) {
        return new Reroute(engine, network).measure();
      }
    }
  }

  private boolean measure() throws IOException, InterruptedException {
    String heartbeat = MininetProcess.python("testing/benchmarks/src/main/python/heartbeat.py");
    network.run(
        "h7",
        MininetProcess.python("examples/end-to-end/middlebox.py")
            + " h7-eth0 forbidden &> /dev/null &");
    network.run("h1", "ip neigh add 10.0.0.16 lladdr 00:00:00:00:00:10 dev h1-eth0");
    network.run("h1", heartbeat + " send 10.0.0.16 &> /dev/null &");
    addRule("beat", 1, HOSTS, ",'match':'udp','via':'" + port(MIDDLEBOX) + "'");
    int others = 0;
    for (int from = 1; from <= HOSTS; from++) {
      for (int to = 1; to <= HOSTS; to++) {
        if (from != to) {
          addRule("r" + others++, from, to, ",'match':'tcp,nw_dst=10.0.0." + to + "'");
        }
      }
    }
    double[] gaps = new double[FAILURES];
    for (int failure = 0; failure < FAILURES; failure++) {
      // The watcher is in a host's namespace, and the switches are in that of process 1.
      String link = "nsenter -t 1 -n ip link set " + linkOfThePath(failure);
      gaps[failure] =
          Double.parseDouble(
              network
                  .run("h16", heartbeat + " watch '" + link + " down'")
                  .replaceAll("[^\\d.]", ""));
      network.run("h16", heartbeat + " watch '" + link + " up'");
    }
    System.out.printf(
        "With %d other rules, the flow stalled for (ms, at most %d): %s%n",
        others, LIMIT_MILLIS, Arrays.toString(gaps));
    return Arrays.stream(gaps).allMatch(gap -> gap <= LIMIT_MILLIS);
  }

  private static String port(int host) {
    return (host + 1) / 2 + "/" + (2 - host % 2);
  }

  private void addRule(String name, int from, int to, String more) throws IOException {
    engine.ask(
        "add-rule",
        "{'name':'%s','from':'%s','to':'%s'%s}"
            .formatted(name, port(from), port(to), more)
            .replace('\'', '"'));
  }

  /** One of the interfaces by which the first rule's packets leave a switch for another. */
  private String linkOfThePath(int index) throws IOException {
    String paths = engine.ask("list-rules", "{}").split("\"paths\"", 3)[1].split("]", 2)[0];
    List<String> links =
        PORT.matcher(paths)
            .results()
            .filter(
                port ->
                    Integer.parseInt(port.group(1), 16) > HOSTS / 2
                        || Integer.parseInt(port.group(2)) > 2)
            .map(port -> "s" + Integer.parseInt(port.group(1), 16) + "-eth" + port.group(2))
            .toList();
    if (links.isEmpty()) {
      throw new IOException("the flow has no path");
    }
    return links.get(index % links.size());
  }
}
