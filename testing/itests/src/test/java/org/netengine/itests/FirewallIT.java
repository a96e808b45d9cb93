package org.netengine.itests;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.FirewallExample.assertWebPassesAndSshIsBlocked;
import static org.netengine.itests.FirewallExample.awaitModules;
import static org.netengine.itests.Traffic.eventually;

import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.netip.Message;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.OpenVSwitch;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/** The firewall example on real switches, through the built-in shim. */
class FirewallIT {
  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();
  @AutoClose private static RunningEngine engine;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    engine = RunningEngine.start(Launcher.in(folder), Checkout.FIREWALL_EXAMPLE.toString());
  }

  private static Bridge connect(long datapath, String protocol) {
    Bridge bridge = OVS.addBridge(datapath, 3, protocol);
    bridge.setController(engine.switchPort());
    if (protocol.equals("OpenFlow10")) {
      // There the learning switch needs no table-miss rule.
      FirewallExample.awaitRules(engine, datapath, "Firewall");
    } else {
      awaitModules(engine, datapath);
    }
    return bridge;
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 13, 14})
  void webPassesAndSshIsBlockedInEveryVersion(int version) {
    try (Bridge bridge = connect(version, "OpenFlow" + version)) {
      assertWebPassesAndSshIsBlocked(bridge);
    }
  }

  @Test
  void aSwitchThatComesBackIsServedAsBefore() {
    try (Bridge bridge = connect(20, "OpenFlow13")) {
      assertWebPassesAndSshIsBlocked(bridge);

      bridge.removeController();
      eventually().until(() -> engine.shell("netide:listFlowMods", "--switch", "20").status() != 0);
      bridge.setController(engine.switchPort());
      awaitModules(engine, 20);

      assertWebPassesAndSshIsBlocked(bridge);
    }
  }

  @Test
  void theModulesBundleIsUpdatedWhileTrafficFlows(@TempDir Path folder) throws Exception {
    try (Bridge bridge = connect(22, "OpenFlow13")) {
      assertWebPassesAndSshIsBlocked(bridge);
      List<String> command =
          List.of("shell", "--state=" + engine.state(), "bundle:update", "org.netengine.apps");
      List<Egress> left = new ArrayList<>();

      try (Child update = new Child(Launcher.in(folder).command(command))) {
        while (update.handle().isAlive()) {
          List.of(22, 80).forEach(port -> Traffic.send(bridge, Traffic.tcp(1, 2, port)));
          left.addAll(bridge.collect());
        }
        update.finish().successfulOut();
      }
      engine.awaitOutput("Module Firewall failed");
      // Only a learning switch that is back can flood this, and it leaves after all that came
      // before.
      eventually()
          .until(
              () -> {
                Traffic.send(bridge, Traffic.broadcast(1));
                left.addAll(bridge.collect());
                return left.contains(Traffic.at(3, Traffic.broadcast(1)));
              });

      assertThat(left)
          .contains(Traffic.at(2, Traffic.tcp(1, 2, 80)))
          .noneMatch(it -> Arrays.equals(it.frame(), Traffic.tcp(1, 2, 22).bytes()));
    }
  }

  @Test
  void garbageOnTheCorePortIsCountedAndDisturbsNobody() throws Exception {
    Random random = new Random(1);
    try (Bridge bridge = connect(21, "OpenFlow13");
        Socket notZeroMq = new Socket(InetAddress.getLoopbackAddress(), engine.corePort());
        ZContext context = new ZContext()) {
      notZeroMq.getOutputStream().write("GET / HTTP/1.1\r\n\r\n".getBytes(US_ASCII));
      ZMQ.Socket stranger = context.createSocket(SocketType.DEALER);
      stranger.setHandshakeIvl(500);
      stranger.connect("tcp://127.0.0.1:" + engine.corePort());
      for (int i = 0; i < 500; i++) {
        stranger.send(garbage(random));
      }
      eventually()
          .untilAsserted(
              () ->
                  assertThat(engine.shell("netide:listIncidents").out())
                      .contains("malformed_message"));

      assertWebPassesAndSshIsBlocked(bridge);
      assertThat(engine.shell("netide:listIncidents").successfulOut())
          .doesNotContain("internal_error");
    }
  }

  /** Random bytes, half the time under the right version and length. */
  private static byte[] garbage(Random random) {
    byte[] frame = new byte[1 + random.nextInt(80)];
    random.nextBytes(frame);
    int payload = frame.length - Message.HEADER_LENGTH;
    if (payload >= 0 && random.nextBoolean()) {
      ByteBuffer.wrap(frame)
          .put((byte) 5)
          .put((byte) random.nextInt(0x15))
          .putShort((short) payload);
    }
    return frame;
  }

  @ParameterizedTest
  @CsvSource({"'single,3', 1", "'linear,3', 3"})
  void mininetHostsReachEachOtherButNotPort22(String topology, int switches) throws Exception {
    try (Mininet network = new Mininet(topology, engine.switchPort())) {
      network.listen("h3", 80);
      network.listen("h3", 22);
      IntStream.rangeClosed(1, switches).forEach(datapath -> awaitModules(engine, datapath));

      for (int host = 1; host <= 3; host++) {
        network.run("h" + host, "ping -c 1 -w 30 10.0.0." + (host % 3 + 1)).successfulOut();
      }
      eventually().until(() -> network.connects("h1", "10.0.0.3", 80));
      assertThat(network.connects("h1", "10.0.0.3", 22)).isFalse();
      assertThat(network.run("s1", "ovs-ofctl -O OpenFlow13 dump-flows s1").successfulOut())
          .contains("tp_dst=22 actions=drop");
    }
  }

  @Test
  void watchDecodesTheFeedAndCapturesItForWireshark(@TempDir Path folder) throws Exception {
    List<String> watch = List.of("watch", "--switch=23", "--port-offset=" + engine.portOffset());
    List<String> capture = Stream.concat(watch.stream(), Stream.of("--pcap=feed.pcap")).toList();
    try (Bridge bridge = connect(23, "OpenFlow13");
        Child printing = new Child(Launcher.in(folder).command(watch));
        Child capturing = new Child(Launcher.in(folder).command(capture))) {
      eventually()
          .until(
              () ->
                  printing.output().contains("Watching")
                      && Files.exists(folder.resolve("feed.pcap")));

      assertWebPassesAndSshIsBlocked(bridge);

      eventually()
          .untilAsserted(
              () ->
                  assertThat(printing.output())
                      .containsPattern(
                          "shim-openflow > core switch=0x17 PACKET_IN in_port=1,.*tcp_dst=80")
                      .containsPattern(
                          "core > shim-openflow switch=0x17 FLOW_MOD add .* actions=output:2"));
      eventually()
          .untilAsserted(
              () ->
                  assertThat(tshark(folder, "openflow_v4.type == 10 && tcp.dstport == 80"))
                      .as(capturing.output())
                      .contains("OFPT_PACKET_IN"));
      assertThat(tshark(folder, "openflow_v4.type == 14 && ip.dst == 127.1.0.23"))
          .contains("OFPT_FLOW_MOD");
      assertThat(tshark(folder, "_ws.malformed")).isEmpty();
    }
  }

  private static String tshark(Path folder, String filter) throws Exception {
    ProcessBuilder command = new ProcessBuilder("tshark", "-n", "-r", "feed.pcap", "-Y", filter);
    return Child.run(command.directory(folder.toFile()), "").out();
  }
}
