package org.netengine.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.netengine.apps.api.Switch;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Bridge;
import org.netengine.testing.Metronome;
import org.netengine.testing.NumberedFrames;
import org.netengine.testing.OpenVSwitch;
import org.netengine.zookeeper.LocalZooKeeper;

/**
 * Three engines in processes of their own, and faults that hit whichever owns the switch or is
 * about to. Engine c has a network namespace with two links, so that it can lose the cluster and
 * still reach the switch and the modules.
 */
final class FailureScenario {
  private static final Duration SESSION = Duration.ofSeconds(3);
  private static final DatapathId ID = new DatapathId(1);
  private static final List<String> NAMES = List.of("a", "b", "c");
  private static final List<String> CLUSTER_HOSTS = List.of("10.99.0.1", "10.99.0.1", "10.99.0.3");
  private static final List<String> SWITCH_HOSTS = List.of("127.0.0.1", "127.0.0.1", "10.99.1.3");
  private static final int CONFINED = 2;

  private interface Fault {
    /** Returns the engine that it has hit. */
    int run() throws Exception;
  }

  private final Path folder;
  private final Process[] engines = new Process[NAMES.size()];
  private final Process namespace;
  private final LocalZooKeeper zooKeeper;

  private FailureScenario(Path folder) throws Exception {
    this.folder = folder;
    namespace = new ProcessBuilder("unshare", "--net", "sh", "-c", "echo && exec cat").start();
    assertThat(namespace.getInputStream().read()).isNotNegative();
    shell(
        """
        ip link set lo up
        ip link add hub up type bridge && ip address add 10.99.0.1/24 dev hub
        ip link add cluster up master hub type veth peer name cluster netns $PID
        ip link add switch up type veth peer name switch netns $PID && ip address add 10.99.1.1/24 dev switch
        nsenter -t $PID -n sh -ec 'ip link set lo up; ip link set cluster up; ip link set switch up
          ip address add 10.99.0.3/24 dev cluster; ip address add 10.99.1.3/24 dev switch'
        """);
    zooKeeper =
        new LocalZooKeeper(folder.resolve("zookeeper"), new InetSocketAddress("10.99.0.1", 0));
  }

  public static void main(String[] arguments) {
    int status = 1;
    try {
      new FailureScenario(Path.of(arguments[0])).play();
      status = 0;
    } catch (Exception | AssertionError e) {
      e.printStackTrace();
    }
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    Runtime.getRuntime().halt(status);
  }

  static ProcessBuilder java(List<String> prefix, Class<?> main, String... arguments) {
    List<String> words = new ArrayList<>(prefix);
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.addAll(
        List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"),
            main.getName()));
    words.addAll(List.of(arguments));
    return new ProcessBuilder(words).redirectErrorStream(true);
  }

  private void shell(String script) throws Exception {
    ProcessBuilder command =
        new ProcessBuilder("sh", "-ec", "PATH=$PATH:/usr/sbin:/sbin\n" + script).inheritIO();
    command.environment().put("PID", Long.toString(namespace.pid()));
    assertThat(command.start().waitFor()).as(script).isZero();
  }

  private void start(int engine) throws IOException {
    if (engines[engine] != null) {
      Files.move(
          log(engine), folder.resolve(NAMES.get(engine) + "-" + engines[engine].pid() + ".log"));
    }
    List<String> prefix =
        engine == CONFINED
            ? List.of("nsenter", "-t", Long.toString(namespace.pid()), "-n")
            : List.of();
    engines[engine] =
        java(
                prefix,
                TestEngine.class,
                zooKeeper.address(),
                NAMES.get(engine),
                CLUSTER_HOSTS.get(engine),
                Integer.toString(offset(engine)),
                Long.toString(SESSION.toMillis()),
                folder.toString())
            .redirectOutput(log(engine).toFile())
            .start();
  }

  private static int offset(int engine) {
    return 10 * engine;
  }

  private Path log(int engine) {
    return folder.resolve(NAMES.get(engine) + ".log");
  }

  private void awaitLog(int engine, String text, int times) {
    TestCluster.eventually()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () ->
                assertThat(Files.readString(log(engine)).split(text, -1))
                    .as(Files.readString(log(engine)))
                    .hasSizeGreaterThan(times));
  }

  private void play() throws Exception {
    List<CoreAddress> addresses =
        IntStream.range(0, 3)
            .mapToObj(i -> CoreAddress.withOffset(SWITCH_HOSTS.get(i), offset(i)))
            .toList();
    start(CONFINED);
    Bridge bridge = OpenVSwitch.start().addBridge(ID.value(), 2, "OpenFlow13");
    Witness witness =
        new Witness(
            bridge,
            IntStream.range(0, 3)
                .mapToObj(i -> new InetSocketAddress(SWITCH_HOSTS.get(i), 6653 + offset(i)))
                .toList());
    Probe guard = Probe.guard(addresses);
    Probe pipe = Probe.pipe(addresses);
    awaitLog(CONFINED, "serving", 1);
    // The module never says this again, so only its stored tables can keep it in force.
    Switch guarded = guard.meet(ID);
    guarded.send(FlowMod.add(Probe.toPort(23), 5, List.of()));
    guard.settle(guarded);
    start(0);
    start(1);
    awaitReady(0);
    awaitReady(1);

    NumberedFrames frames = new NumberedFrames(bridge, Probe.frame(80));
    Runnable traffic =
        () -> {
          frames.send();
          Stream.of(22, 23).map(Probe::frame).forEach(bridge.wire(1)::write);
        };
    try (Metronome packets = new Metronome(100, traffic);
        Metronome commands =
            new Metronome(100, () -> guarded.send(FlowMod.add(Probe.toPort(24), 5, List.of())))) {
      assertThat(witness.master()).isEqualTo(CONFINED);
      survive("partition", witness, frames, () -> hit(CONFINED, "ip link set cluster nomaster"));
      shell("ip link set cluster master hub");
      awaitLog(CONFINED, "Joined the cluster", 2);

      int frozen = witness.master();
      survive("freeze", witness, frames, () -> hit(frozen, "kill -STOP " + engines[frozen].pid()));
      shell("kill -CONT " + engines[frozen].pid());
      awaitLog(frozen, "Joined the cluster", 2);

      int killed = witness.master();
      survive("kill", witness, frames, () -> kill(killed));
      assertThat(pipe.ups).as("one meeting with each owner").hasValue(4);
      start(killed);
      awaitReady(killed);

      survive("target killed", witness, frames, () -> killAtTheMarker(witness, killed, killed));
      int source = witness.master();
      int last =
          IntStream.range(0, 3).filter(it -> it != source && it != killed).findAny().orElseThrow();
      survive("source killed", witness, frames, () -> killAtTheMarker(witness, last, source));
      assertThat(witness.master()).isEqualTo(last);
    }
    assertThat(frames.others()).as("blocked packets that passed").isEmpty();
    assertThat(frames.sequence().tally().duplicated()).isZero();
    witness.assertOneCommander();
  }

  private void awaitReady(int engine) {
    awaitLog(engine, "serving", 1);
    awaitLog(engine, "connected through", 1);
    awaitLog(engine, "Module (Guard|Pipe) connected", 2);
  }

  private int hit(int engine, String script) throws Exception {
    shell(script);
    return engine;
  }

  private int kill(int engine) {
    engines[engine].destroyForcibly().onExit().join();
    return engine;
  }

  /** Starts a migration, and kills an engine as the marker's removal is on its way to it. */
  private int killAtTheMarker(Witness witness, int target, int victim) throws Exception {
    int source = witness.master();
    CompletableFuture<Integer> killed = new CompletableFuture<>();
    witness.onMessage =
        (engine, message) -> {
          if (Kind.of(message) == Kind.FLOW_REMOVED && engine == victim) {
            killed.complete(kill(victim));
          }
        };
    OutputStream orders = engines[source].getOutputStream();
    orders.write((NAMES.get(target) + "\n").getBytes(UTF_8));
    orders.flush();
    try {
      return killed.get(20, TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      throw new AssertionError(Files.readString(log(source)), e);
    }
  }

  private static void survive(String name, Witness witness, NumberedFrames frames, Fault fault)
      throws Exception {
    awaitService(frames);
    int victim = fault.run();
    long start = System.nanoTime();
    TestCluster.eventually().until(() -> witness.master() != victim);
    awaitService(frames);
    Duration outage = Duration.ofNanos(System.nanoTime() - start);
    System.out.println(name + ": service is back after " + outage.toMillis() + " ms");
  }

  private static void awaitService(NumberedFrames frames) {
    int next = frames.sequence().sent();
    TestCluster.eventually().until(() -> frames.sequence().hasReached(next));
  }
}
