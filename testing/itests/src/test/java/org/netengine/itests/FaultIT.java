package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.tcp;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Field;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.CoreAddress;
import org.netengine.shim.openflow.OpenFlowShim;
import org.netengine.testing.Bridge;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;

/**
 * Every part is killed and started again, in a seeded random order, while web and SSH packets flow.
 */
class FaultIT {
  private static final long SEED = Long.getLong("seed", 4);
  private static final int ROUNDS = Integer.getInteger("rounds", 5);

  private enum Part {
    FIREWALL,
    LEARNING_SWITCH,
    SHIM,
    ENGINE,
    SWITCH
  }

  /** A shim in a process of its own. Takes its port and the core's. */
  static final class ShimProcess {
    public static void main(String[] ports) throws IOException {
      OpenFlowShim.start(
          new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(ports[0])),
          new CoreAddress("127.0.0.1", Integer.parseInt(ports[1])));
    }
  }

  @AutoClose private final OpenVSwitch ovs = OpenVSwitch.start();
  @TempDir private Path folder;
  private final int offset = RunningEngine.freePortOffset();
  private final int switchPort = FreePort.find();
  private final Map<Part, AutoCloseable> running = new EnumMap<>(Part.class);
  private final AtomicInteger sshPassed = new AtomicInteger();
  private final AtomicInteger sent = new AtomicInteger();

  /**
   * The number of the latest web packet to arrive. Each is a flow of its own, from a host of its
   * own.
   */
  private final AtomicInteger arrived = new AtomicInteger();

  @AfterEach
  void stopAll() throws Exception {
    for (AutoCloseable part : running.values()) {
      part.close();
    }
  }

  @Test
  void noBlockedPacketEverPassesAndTheNetworkAlwaysConverges() throws Exception {
    Files.writeString(
        folder.resolve("spec.xml"),
        Files.readString(Checkout.FIREWALL_EXAMPLE)
            .replaceAll("loaderIdentification=\"[^\"]*\"", ""));
    Random random = new Random(SEED);
    List<Part> order = new ArrayList<>(List.of(Part.values()));
    restart(order);
    Collections.shuffle(order, random);

    for (int round = 0; round < ROUNDS; round++) {
      List<Part> victims =
          new ArrayList<>(
              new LinkedHashSet<>(
                  List.of(
                      order.get(round % order.size()), order.get(random.nextInt(order.size())))));
      for (Part victim : victims) {
        running.remove(victim).close();
      }
      Collections.shuffle(victims, random);
      restart(victims);
    }
  }

  private void restart(List<Part> parts) throws IOException {
    for (Part part : parts) {
      running.put(part, start(part));
    }
    int since = sent.get();
    eventually()
        .atMost(Child.PATIENCE)
        .alias("convergence after " + parts)
        .until(() -> arrived.get() > since + 100);
    assertThat(sshPassed).as("SSH packets that passed, by the restart of %s", parts).hasValue(0);
  }

  private AutoCloseable start(Part part) throws IOException {
    String portOffset = Integer.toString(offset);
    String rules = Checkout.FIREWALL_EXAMPLE.resolveSibling("firewall.rules").toString();
    return switch (part) {
      case FIREWALL ->
          java("org.netengine.apps.Main", "--port-offset", portOffset, "firewall", rules);
      case LEARNING_SWITCH ->
          java("org.netengine.apps.Main", "--port-offset", portOffset, "learning-switch");
      case SHIM ->
          java(
              ShimProcess.class.getName(),
              Integer.toString(switchPort),
              Integer.toString(5555 + offset));
      case ENGINE ->
          new Child(
              Launcher.in(folder)
                  .command(
                      List.of(
                          "run",
                          "spec.xml",
                          "--port-offset",
                          portOffset,
                          "--set=builtInShim=false")));
      case SWITCH -> startSwitch();
    };
  }

  private static Child java(String... mainAndArguments) throws IOException {
    ProcessBuilder command =
        new ProcessBuilder(
            System.getProperty("java.home") + "/bin/java",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"));
    command.command().addAll(List.of(mainAndArguments));
    return new Child(command);
  }

  /** A new bridge has empty tables, as a switch does after a power cut. */
  private Bridge startSwitch() {
    Bridge bridge = ovs.addBridge(1, 2, "OpenFlow13");
    bridge.setController(switchPort);
    untilUnplugged(() -> sendNext(bridge));
    untilUnplugged(() -> bridge.wire(1).read());
    untilUnplugged(() -> take(new Packet(bridge.wire(2).read(), 2)));
    return bridge;
  }

  private void sendNext(Bridge bridge) {
    Rewrite newHost =
        Rewrite.NONE.then(Edit.set(Field.ETH_SRC, 0x0600_0000_0000L + sent.incrementAndGet()));
    bridge.wire(2).write(tcp(2, 1, 80).bytes());
    // SSH comes from a new host, from one that has a rule by now, and from one that always had.
    for (Packet packet :
        List.of(
            tcp(1, 2, 22).rewritten(newHost),
            tcp(1, 2, 80).rewritten(newHost),
            tcp(1, 2, 22).rewritten(newHost),
            tcp(1, 2, 80),
            tcp(1, 2, 22))) {
      bridge.wire(1).write(packet.bytes());
    }
    LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
  }

  private void take(Packet packet) {
    if (packet.get(Field.TCP_DST) == 22) {
      sshPassed.incrementAndGet();
    } else if (packet.get(Field.ETH_SRC) >>> 40 == 6) {
      arrived.accumulateAndGet((int) packet.get(Field.ETH_SRC), Math::max);
    }
  }

  private static void untilUnplugged(Runnable step) {
    Thread thread =
        new Thread(
            () -> {
              try {
                while (true) {
                  step.run();
                }
              } catch (UncheckedIOException unplugged) {
                // The bridge is gone.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }
}
