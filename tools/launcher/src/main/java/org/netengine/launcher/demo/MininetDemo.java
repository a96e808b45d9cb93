package org.netengine.launcher.demo;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.io.Writer;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.netengine.launcher.engine.Distribution;
import org.netengine.launcher.engine.LaunchException;
import org.netengine.launcher.engine.ScratchEngine;

/** Runs two os-ken applications together on Mininet, and lets its hosts try what they can reach. */
public final class MininetDemo {
  private static final String ROW = "  %-28s %s%n";

  private final BufferedReader answers;
  private final Writer commands;
  private final PrintStream out;

  private MininetDemo(Process mininet, PrintStream out) {
    answers = mininet.inputReader(StandardCharsets.UTF_8);
    commands = mininet.outputWriter(StandardCharsets.UTF_8);
    this.out = out;
  }

  /** Runs the demo, and tells whether everything went as it should. */
  public static boolean run(Distribution distribution, PrintStream out)
      throws IOException, InterruptedException, LaunchException {
    requirePackages();
    out.println(
        "Starting the engine with examples/ryu: the os-ken applications Firewall and Switch, side by side.");
    try (ScratchEngine engine = new ScratchEngine(distribution)) {
      InetSocketAddress address =
          engine.start(distribution.home().resolve("examples/ryu/firewall.xml"));
      out.printf("Starting Mininet, with three switches in a line and a host on each.%n%n");
      List<String> command =
          new ArrayList<>(
              System.getProperty("user.name").equals("root") ? List.of() : List.of("sudo"));
      command.addAll(
          List.of("unshare", "--pid", "--kill-child", "--mount-proc", "/usr/bin/python3"));
      command.addAll(
          List.of(
              distribution.home().resolve("lib/python/run_mininet.py").toString(),
              "linear,3",
              Integer.toString(address.getPort())));
      Process mininet = new ProcessBuilder(command).redirectErrorStream(true).start();
      MininetDemo demo = new MininetDemo(mininet, out);
      try {
        return demo.play(engine);
      } finally {
        // The end of its input stops it, which unlike a signal needs no root.
        mininet.getOutputStream().close();
        mininet.waitFor();
      }
    }
  }

  private static void requirePackages() throws InterruptedException, LaunchException, IOException {
    String check =
        "PATH=$PATH:/usr/sbin:/sbin; command -v ovs-vswitchd && command -v ethtool && command -v ping && /usr/bin/python3 -c 'import mininet, os_ken, zmq'";
    ProcessBuilder probe =
        new ProcessBuilder("sh", "-c", check)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    if (probe.start().waitFor() != 0) {
      throw new LaunchException(
          "this demo needs: apt install mininet openvswitch-switch ethtool iputils-ping python3-os-ken python3-zmq");
    }
  }

  private boolean play(ScratchEngine engine)
      throws IOException, InterruptedException, LaunchException {
    for (int port : List.of(80, 22)) {
      succeeds("h3", "/usr/bin/python3 -m http.server " + port + " &> /dev/null &");
      succeeds(
          "h3",
          "for i in {1..300}; do " + connect("127.0.0.1", port) + " && break; sleep 0.1; done");
    }
    boolean pings =
        succeeds(
            "h1", "for i in {1..60}; do ping -c 1 -W 1 10.0.0.3 && exit; sleep 0.5; done; false");
    out.printf(ROW, "h1 > h3   ping", pings ? "answered" : "no answer  <- WRONG");
    boolean web = succeeds("h1", connect("10.0.0.3", 80));
    out.printf(ROW, "h1 > h3   web (TCP 80)", web ? "connected" : "no connection  <- WRONG");
    boolean ssh = succeeds("h1", connect("10.0.0.3", 22));
    String culprit = RuleListing.of(engine).sshDroppers().orElse("no module");
    out.printf(
        ROW, "h1 > h3   SSH (TCP 22)", ssh ? "connected  <- WRONG" : "dropped by " + culprit);
    return pings && web && !ssh && culprit.equals("Firewall");
  }

  private static String connect(String address, int port) {
    return "timeout 4 bash -c ': < /dev/tcp/%s/%d'".formatted(address, port);
  }

  private boolean succeeds(String host, String command) throws IOException, LaunchException {
    commands.write(host + " " + command + "\n");
    commands.flush();
    String last = "it printed nothing";
    for (String line = answers.readLine(); line != null; line = answers.readLine()) {
      if (line.matches("\\[\\d+] -?\\d+ .*")) {
        return line.matches("\\[\\d+] 0 .*");
      }
      last = line;
    }
    throw new LaunchException("Mininet stopped: " + last);
  }
}
