package org.netengine.itests;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.netengine.testing.Bridge;
import org.netengine.zookeeper.LocalZooKeeper;

/**
 * ZooKeeper and several engines of the real distribution, named a, b, c and so on. Closing it kills
 * them.
 */
public final class RunningCluster implements AutoCloseable {
  public static final Duration SESSION_TIMEOUT = Duration.ofSeconds(4);

  private LocalZooKeeper zooKeeper;
  private final Map<String, RunningEngine> engines = new LinkedHashMap<>();

  private RunningCluster(LocalZooKeeper zooKeeper) {
    this.zooKeeper = zooKeeper;
  }

  /**
   * Starts three engines side by side, and waits until they serve.
   *
   * @param arguments for each {@code netengine run}, such as a specification
   */
  public static RunningCluster start(Path folder, String... arguments)
      throws IOException, InterruptedException {
    RunningCluster cluster = new RunningCluster(new LocalZooKeeper(folder.resolve("zookeeper")));
    try {
      for (String name : List.of("a", "b", "c")) {
        List<String> all =
            new ArrayList<>(List.of("--cluster", cluster.zooKeeper.address(), "--name", name));
        all.addAll(List.of(arguments));
        cluster.engines.put(
            name,
            RunningEngine.launch(
                Launcher.in(Files.createDirectory(folder.resolve(name))), List.of(), all));
      }
      for (RunningEngine engine : cluster.engines.values()) {
        engine.awaitConsole();
      }
      return cluster;
    } catch (IOException | RuntimeException | AssertionError e) {
      cluster.close();
      throw e;
    }
  }

  public RunningEngine engine(String name) {
    return engines.get(name);
  }

  /** As a backend's {@code --engines} takes them. */
  public String addresses() {
    return engines.values().stream()
        .map(it -> "127.0.0.1:" + it.corePort())
        .collect(Collectors.joining(","));
  }

  /** Gives a switch every engine as a controller. */
  public void connect(Bridge bridge) {
    bridge.setControllers(
        engines.values().stream().map(it -> "tcp:127.0.0.1:" + it.switchPort()).toList());
  }

  /** Waits until one of the engines that run is the switch's master, and gives its name. */
  public String ownerOf(long datapath) throws IOException, InterruptedException {
    RunningEngine witness =
        engines.values().stream()
            .filter(it -> it.process().handle().isAlive())
            .findFirst()
            .orElseThrow();
    Pattern row = Pattern.compile("(?m)^(\\w+).*\\b0x" + Long.toHexString(datapath) + " \\(");
    return Traffic.eventually()
        .until(
            () ->
                row.matcher(witness.shell("netide:listEngines").successfulOut())
                    .results()
                    .map(it -> it.group(1))
                    .findAny(),
            name -> name.isPresent() && engines.get(name.get()).process().handle().isAlive())
        .orElseThrow();
  }

  public void stopZooKeeper() throws IOException {
    zooKeeper.close();
  }

  /** Replaces ZooKeeper by one that starts from another folder, at the same address. */
  public void replaceZooKeeper(Path folder) throws IOException, InterruptedException {
    InetSocketAddress address =
        new InetSocketAddress(InetAddress.getLoopbackAddress(), zooKeeper.port());
    zooKeeper.close();
    zooKeeper = new LocalZooKeeper(folder, address);
  }

  public void kill(String name) {
    ProcessHandle process = engines.get(name).process().handle();
    process.destroyForcibly();
    process.onExit().join();
  }

  @Override
  public void close() throws IOException {
    for (RunningEngine engine : engines.values()) {
      engine.close();
    }
    zooKeeper.close();
  }
}
