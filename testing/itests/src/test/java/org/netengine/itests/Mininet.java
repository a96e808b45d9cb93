package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Mininet on Open vSwitch's userspace datapath. It has its own network and process namespaces, so
 * that it meets nothing else on the machine and leaves nothing behind. It needs root or sudo.
 */
public final class Mininet implements AutoCloseable {
  private static final Path SCRIPT = Checkout.DISTRIBUTION.resolve("lib/python/run_mininet.py");

  private final Child process;
  private int commands;

  /**
   * Starts a network whose switches connect to a port on loopback.
   *
   * @param topology as for {@code mn --topo}, such as {@code single,3} or {@code linear,4}
   * @param protocol {@code OpenFlow13} unless given
   */
  public Mininet(String topology, int controllerPort, String... protocol) throws IOException {
    List<String> words = new ArrayList<>();
    if (!System.getProperty("user.name").equals("root")) {
      words.add("sudo");
    }
    words.addAll(List.of("unshare", "--pid", "--kill-child", "--mount-proc"));
    words.addAll(
        List.of("/usr/bin/python3", SCRIPT.toString(), topology, Integer.toString(controllerPort)));
    words.addAll(List.of(protocol));
    process = new Child(new ProcessBuilder(words));
  }

  /**
   * Runs a line of Bash on a host or switch. What stays in the background must redirect its output.
   */
  public Outcome run(String node, String command) throws IOException {
    Pattern answer = Pattern.compile("(?m)^\\[" + commands++ + "] (-?\\d+) (.*)\n");
    process.type(node + " " + command + "\n");
    await()
        .atMost(Child.PATIENCE)
        .until(() -> !process.handle().isAlive() || answer.matcher(process.output()).find());
    Matcher found = answer.matcher(process.output());
    assertThat(found.find()).as("Mininet answered, after: %s", process.output()).isTrue();
    return new Outcome(Integer.parseInt(found.group(1)), found.group(2), "");
  }

  /** Has a host accept TCP connections on a port. */
  public void listen(String host, int port) throws IOException {
    run(host, "/usr/bin/python3 -m http.server " + port + " &> /dev/null &").successfulOut();
    await().atMost(Child.PATIENCE).until(() -> connects(host, "127.0.0.1", port));
  }

  /** Whether a TCP connection opens within three seconds. */
  public boolean connects(String host, String address, int port) throws IOException {
    return run(host, "timeout 3 bash -c ': < /dev/tcp/%s/%d'".formatted(address, port)).status()
        == 0;
  }

  /** The end of its input stops it, which unlike a signal needs no root. */
  @Override
  public void close() throws IOException, InterruptedException {
    try (process) {
      process.finish();
    }
  }
}
