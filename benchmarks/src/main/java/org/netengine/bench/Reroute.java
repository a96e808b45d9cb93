package org.netengine.bench;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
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
  private static final Pattern ANSWER = Pattern.compile("\\[\\d+] (-?\\d+) (.*)");
  private static final Pattern PORT = Pattern.compile("0x(\\p{XDigit}+)/(\\d+)");

  private final EngineProcess engine;
  private final BufferedWriter commands;
  private final BufferedReader answers;

  private Reroute(EngineProcess engine, Process mininet) {
    this.engine = engine;
    commands = mininet.outputWriter();
    answers = mininet.inputReader();
  }

  static boolean run() throws IOException, InterruptedException {
    try (EngineProcess engine = new EngineProcess()) {
      engine.load(
          Specifications.of(
              Specifications.sequence(List.of("paths")),
              List.of("<Module id='paths' loaderIdentification='" + EndToEndRules.LOADER + "'/>")));
      List<String> words = new ArrayList<>();
      if (!System.getProperty("user.name").equals("root")) {
        words.add("sudo");
      }
      words.addAll(List.of("unshare", "--pid", "--kill-child", "--mount-proc", "/usr/bin/python3"));
      words.addAll(
          List.of(
              file("features/src/main/distribution/lib/python/run_mininet.py"),
              "fattree,4",
              Integer.toString(engine.switchPort())));
      Process mininet = new ProcessBuilder(words).redirectErrorStream(true).start();
      try {
        return new Reroute(engine, mininet).measure();
      } finally {
        mininet.getOutputStream().close();
        mininet.waitFor();
      }
    }
  }

  private static String file(String name) {
    return EngineProcess.CHECKOUT.resolve(name).toString();
  }

  private boolean measure() throws IOException, InterruptedException {
    String heartbeat = "/usr/bin/python3 '" + file("benchmarks/src/main/python/heartbeat.py") + "'";
    run(
        "h7",
        "/usr/bin/python3 '"
            + file("examples/end-to-end/middlebox.py")
            + "' h7-eth0 forbidden &> /dev/null &");
    run("h1", "ip neigh add 10.0.0.16 lladdr 00:00:00:00:00:10 dev h1-eth0");
    run("h1", heartbeat + " send 10.0.0.16 &> /dev/null &");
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
              run("h16", heartbeat + " watch '" + link + " down'").replaceAll("[^\\d.]", ""));
      run("h16", heartbeat + " watch '" + link + " up'");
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

  private String run(String node, String command) throws IOException {
    commands.write(node + " " + command + "\n");
    commands.flush();
    StringBuilder noise = new StringBuilder();
    for (String line = answers.readLine(); line != null; line = answers.readLine()) {
      Matcher answer = ANSWER.matcher(line);
      if (answer.matches() && answer.group(1).equals("0")) {
        return answer.group(2);
      } else if (answer.matches()) {
        throw new IOException(command + " failed: " + answer.group(2));
      }
      noise.append(line).append('\n');
    }
    throw new IOException("Mininet has stopped: " + noise);
  }
}
