package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The examples of traffic engineering on a Mininet fat tree. Host N is on switch (N + 1) / 2, whose
 * ports 3 and 4 lead up.
 */
class TrafficEngineeringIT {
  private static final Path EXAMPLE = Checkout.ROOT.resolve("examples/traffic-engineering");
  private static final Pattern NEIGHBOUR = Pattern.compile("lladdr (\\S+)");

  /**
   * Notes the source port of each TCP packet to port 8000, other than a SYN, that leaves an
   * interface.
   */
  private static final String SNIFFER =
      """
      import socket, sys
      tap = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3))
      tap.bind((sys.argv[1], 0))
      print("ready", flush=True)
      while frame := tap.recv(100):
          if frame[12:14] == b"\\x08\\x00" and frame[36:38] == (8000).to_bytes(2, "big") and not frame[47] & 2:
              print(int.from_bytes(frame[34:36], "big"), flush=True)
      """;

  private static final String CLIENT =
      """
      import socket
      for _ in range(100):
          with socket.create_connection(("10.0.0.3", 8000), timeout=20) as connection:
              connection.sendall(b"HEAD / HTTP/1.0\\r\\n\\r\\n")
              assert connection.recv(100)
      """;

  /** One endless TCP flow, which fills the queue of its path. With no address, it receives. */
  private static final String BULK =
      """
      import socket, sys, time
      if len(sys.argv) == 1:
          connection = socket.create_server(("", 9)).accept()[0]
          while connection.recv(65536):
              pass
      else:
          while (connection := socket.socket()).connect_ex((sys.argv[1], 9)):
              time.sleep(0.1)
          connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_CONGESTION, b"reno")
          while True:
              connection.sendall(bytes(65536))
      """;

  @TempDir static Path folder;
  @AutoClose private static Mininet network;
  @AutoClose private static RunningEngine engine;

  @BeforeAll
  static void start() throws Exception {
    Files.write(folder.resolve("page"), new byte[200_000]);
    Files.writeString(folder.resolve("sniffer.py"), SNIFFER);
    Files.writeString(folder.resolve("client.py"), CLIENT);
    Files.writeString(folder.resolve("bulk.py"), BULK);
    engine = RunningEngine.start(Launcher.in(folder), EXAMPLE.resolve("labels.xml").toString());
    network = new Mininet("fattree,4", engine.switchPort());
  }

  private static void compose(String example, String module) throws Exception {
    engine.shell("netide:loadComposition", EXAMPLE.resolve(example).toString()).successfulOut();
    eventually(
        () ->
            engine
                .shell("netide:listModules")
                .out()
                .matches("(?s).*" + module + "[^\\n]*active.*"));
    for (String host : List.of("h1", "h2", "h3", "h4", "h16")) {
      network.run(host, "ip neigh flush all nud all");
    }
  }

  private static void eventually(Callable<Boolean> condition) {
    await().atMost(Duration.ofSeconds(60)).until(condition);
  }

  private static String rules(String node) throws IOException {
    return network
        .run(node, "ovs-ofctl -O OpenFlow13 --no-names dump-flows " + node)
        .successfulOut();
  }

  private static boolean pings(String host, String address) throws IOException {
    return network.run(host, "ping -c 1 -W 1 " + address).status() == 0;
  }

  private static String cached(String host, String address) throws IOException {
    Matcher entry = NEIGHBOUR.matcher(network.run(host, "ip neigh show " + address).out());
    return entry.find() ? entry.group(1) : "";
  }

  private static long sent(String device) throws IOException {
    String counters =
        network
            .run("s1", "grep ' " + device + ":' <(sed 's/^/ /' /proc/net/dev) | awk '{print $10}'")
            .successfulOut();
    return Long.parseLong(counters.replaceAll("\\D", ""));
  }

  /** The uplink of s1 that some traffic takes. */
  private static int uplinkOf(String host, String command) throws IOException {
    long before = sent("s1-eth3") - sent("s1-eth4");
    network.run(host, command).successfulOut();
    return sent("s1-eth3") - sent("s1-eth4") > before ? 3 : 4;
  }

  @Test
  void hostsTalkOverLabelsBehindAFirewallAndOutliveALinkFailure() throws Exception {
    compose("labels.xml", "MacLabels");
    network.run("h16", "/usr/bin/python3 -m http.server -d " + folder + " 80 &> /dev/null &");
    network.listen("h16", 22);
    network.run("h1", "ip address add fd00::1/64 dev h1-eth0 nodad").successfulOut();
    network.run("h16", "ip address add fd00::16/64 dev h16-eth0 nodad").successfulOut();
    for (String address : List.of("10.0.0.16", "fd00::16")) {
      eventually(
          () -> pings("h1", address) && cached("h1", address).matches(".[26ae]:..:[4-9a-f].*"));
    }
    assertThat(pings("h1", "10.0.0.2")).isTrue();
    String download =
        "/usr/bin/python3 -c 'import urllib.request as r; assert len(r.urlopen(\"http://10.0.0.16/page\", timeout=20).read()) == 200000'";
    network.run("h1", download).successfulOut();
    assertThat(network.run("h1", "timeout 1 bash -c ': < /dev/tcp/10.0.0.16/22'").status())
        .isEqualTo(124);
    assertThat(rules("s17"))
        .containsPattern("dl_dst=[\\w:]+/[\\w:]+ actions=output")
        .doesNotContain("eth_dst");

    String stale = cached("h1", "10.0.0.16");
    String stale6 = cached("h1", "fd00::16");
    String link = "ip link set s1-eth" + uplinkOf("h1", "ping -q -c 20 -i 0.002 -s 1400 10.0.0.16");
    boolean bothAffected =
        link.endsWith("" + uplinkOf("h1", "ping -q -c 20 -i 0.002 -s 1400 fd00::16"));
    network.run("s1", link + " down").successfulOut();
    try {
      eventually(() -> !cached("h1", "10.0.0.16").equals(stale));
      eventually(() -> cached("h1", "fd00::16").equals(stale6) != bothAffected);
      eventually(() -> pings("h1", "10.0.0.16") && pings("h1", "fd00::16"));
      network.run("h1", download).successfulOut();

      // A permanent entry stands for a host that ignores the news.
      network
          .run("h1", "ip neigh replace 10.0.0.16 dev h1-eth0 nud permanent lladdr " + stale)
          .successfulOut();
      network.run("h1", download).successfulOut();
    } finally {
      network.run("s1", link + " up");
    }
  }

  @Test
  void connectionsRaceRoundACongestedPath() throws Exception {
    compose("synrace.xml", "SynRace");
    network.listen("h3", 8000);
    eventually(() -> pings("h1", "10.0.0.3") && pings("h2", "10.0.0.4"));
    eventually(() -> rules("s9").matches(".*dl_vlan=1,[^\\\\]*vlan_vid,output:3.*"));
    String eachLink = "for link in s1-eth3 s1-eth4 s9-eth3 s10-eth3; do tc qdisc ";
    network
        .run("s1", eachLink + "replace dev $link root tbf rate 5mbit burst 3000 limit 60000; done")
        .successfulOut();
    try {
      network.run("h4", "/usr/bin/python3 " + folder + "/bulk.py &> /dev/null &");
      network.run(
          "h2",
          "/usr/bin/python3 "
              + folder
              + "/bulk.py 10.0.0.4 &> /dev/null & echo $! > "
              + folder
              + "/bulk");
      eventually(() -> backlog(3) + backlog(4) > 10_000);
      int busy = uplinkOf("h2", "sleep 0.2");
      for (int port : List.of(3, 4)) {
        Path log = folder.resolve("port" + port);
        network.run(
            "s1", "/usr/bin/python3 %s/sniffer.py s1-eth%d &> %s &".formatted(folder, port, log));
        eventually(() -> Files.readString(log).contains("ready"));
      }
      network.run("h1", "/usr/bin/python3 " + folder + "/client.py").successfulOut();
      eventually(() -> connectionsOn(3) + connectionsOn(4) >= 100);
      System.out.println(
          "SynRace chose the free path for " + connectionsOn(7 - busy) + " of 100 connections");
      assertThat(connectionsOn(7 - busy)).isGreaterThanOrEqualTo(95);
      assertThat(connectionsOn(busy)).isLessThanOrEqualTo(5);
    } finally {
      network.run("h2", "kill $(cat " + folder + "/bulk)");
      network.run("s1", eachLink + "del dev $link root; done");
    }
  }

  @Test
  void endToEndRulesCarryPingUnderMacLabels() throws Exception {
    compose("../end-to-end/composition.xml", "EndToEnd");
    engine
        .shell("netide:addRule --from 1/1,8/2 --to 1/1,8/2 --note labels=mac both")
        .successfulOut();
    eventually(() -> rules("s1").contains("in_port=1 actions=CONTROLLER"));
    eventually(() -> pings("h1", "10.0.0.16"));
    assertThat(cached("h1", "10.0.0.16")).isEqualTo("00:00:00:00:00:10");
    assertThat(rules("s1")).contains("->eth_dst").doesNotContain("mpls");
  }

  private static long backlog(int port) throws IOException {
    Matcher bytes =
        Pattern.compile("\"backlog\":(\\d+)")
            .matcher(network.run("s1", "tc -s -j qdisc show dev s1-eth" + port).out());
    return bytes.find() ? Long.parseLong(bytes.group(1)) : 0;
  }

  private static long connectionsOn(int port) throws IOException {
    return Files.readAllLines(folder.resolve("port" + port)).stream().skip(1).distinct().count();
  }
}
