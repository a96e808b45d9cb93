package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.openflow.FlowMod;
import org.projectfloodlight.openflow.protocol.OFFlowModFailedCode;
import org.projectfloodlight.openflow.protocol.errormsg.OFFlowModFailedErrorMsg;

/** Flows and invariants on a tree: switch 1 is the root, 2 has h1 and h2, and 3 has h3 and h4. */
class FlowsIT {
  private static final int BURST = 20;
  private static final int DATAGRAM_BYTES = 1400;

  @TempDir private static Path folder;
  @AutoClose private static RunningEngine engine;
  @AutoClose private static Mininet network;

  @BeforeAll
  static void start() throws Exception {
    engine = RunningEngine.start(Launcher.in(folder));
    network = new Mininet("tree,depth=2,fanout=2", engine.switchPort());
    // Until the links are known, their ports count as edge ports.
    eventually()
        .until(
            () -> rows("netide:query", "any").stream().map(row -> row.get(0)).distinct().toList(),
            List.of("0x2/1", "0x2/2", "0x3/1", "0x3/2")::equals);
  }

  private static List<List<String>> rows(String... command) throws Exception {
    return engine
        .shell(command)
        .successfulOut()
        .lines()
        .filter(line -> line.startsWith("0x"))
        .map(line -> List.of(line.split("\\s*\\|\\s*")))
        .toList();
  }

  private static void load(String command, String text) throws Exception {
    Path file = Files.writeString(Files.createTempFile(folder, "file", ""), text);
    engine.shell(command, file.toString()).successfulOut();
  }

  private static void compose(String modules) throws Exception {
    load(
        "netide:loadComposition",
        "<CompositionSpecification><Modules>" + modules + "</Modules></CompositionSpecification>");
    eventually()
        .until(() -> !engine.shell("netide:showComposition").successfulOut().contains("Waiting"));
  }

  @Test
  void theListedFlowsOfALearningSwitchAreThoseThatRealPacketsTake() throws Exception {
    load("netide:loadInvariants", "invariants 1\nno loops");
    List<String> ryu =
        List.of(
            "ryu", "--port-offset", "" + engine.portOffset(), RyuExamples.FOLDER + "/switch.py");
    try (Child application = new Child(Launcher.in(folder).command(ryu))) {
      compose("<Module id='Switch'/>");
      List<List<String>> flows =
          eventually().until(FlowsIT::pingAllAndListDelivered, it -> it.size() == 12);

      assertThat(rows("netide:query", "fate = pending")).hasSize(4);
      assertThat(rows("netide:query", "path covers 1 and eth_src = 00:00:00:00:00:01 and out ∩ 3"))
          .hasSize(2);
      for (List<String> flow : flows) {
        Matcher hosts =
            Pattern.compile("eth_dst=[0:]+(\\d),eth_src=[0:]+(\\d)").matcher(flow.get(1));
        assertThat(hosts.matches()).as(flow.toString()).isTrue();
        assertThat(flow.get(5).strip()).isEqualTo("Switch");
        assertBurstTakes(hosts.group(2), hosts.group(1), flow.get(2));
      }
      assertThat(engine.shell("netide:verify").successfulOut()).contains("holds     no loops");
      assertThat(application.output()).doesNotContain("Traceback");
    }
  }

  private static List<List<String>> pingAllAndListDelivered() throws Exception {
    for (int host = 1; host <= 4; host++) {
      network.run(
          "h" + host, "for i in 1 2 3 4 1 2 3 4; do ping -c 1 -W 1 10.0.0.$i || exit; done");
    }

    return rows("netide:listIntents").stream()
        .filter(row -> row.get(3).startsWith("delivered"))
        .toList();
  }

  /** The kernel's counters must show the burst leaving by just the ports of the listed path. */
  private static void assertBurstTakes(String from, String to, String path) throws IOException {
    List<String> listed =
        Pattern.compile("0x(\\d):(\\d)")
            .matcher(path)
            .results()
            .map(hop -> "s" + hop.group(1) + "-eth" + hop.group(2))
            .toList();
    Map<String, Long> before = bytesSent();
    network
        .run(
            "h" + from,
            "for i in {1..%d}; do printf %%%ds > /dev/udp/10.0.0.%s/9; done"
                .formatted(BURST, DATAGRAM_BYTES, to))
        .successfulOut();
    eventually()
        .untilAsserted(
            () ->
                assertThat(bytesSent().entrySet())
                    .filteredOn(
                        port ->
                            port.getValue() - before.get(port.getKey()) >= BURST * DATAGRAM_BYTES)
                    .map(Map.Entry::getKey)
                    .as("the ports that carried h%s's burst to h%s", from, to)
                    .containsExactlyInAnyOrderElementsOf(listed));
  }

  private static Map<String, Long> bytesSent() throws IOException {
    return Pattern.compile("(s\\d-eth\\d):(?: +\\d+){8} +(\\d+)")
        .matcher(network.run("s1", "cat /proc/net/dev").successfulOut())
        .results()
        .collect(Collectors.toMap(port -> port.group(1), port -> Long.parseLong(port.group(2))));
  }

  @Test
  void aPlantedLoopAndABreachAreReportedWhenMonitoredAndRefusedWhenEnforced() throws Exception {
    String invariants = "no loops\nisolate from 2/1 to 2/2 for tcp,tp_dst=22";
    // The two switches send such a packet back and forth.
    FlowMod bounce =
        FlowMod.add(FlowSyntax.match("udp,tp_dst=7"), 5, List.of(Action.output(Port.IN_PORT)));
    FlowMod breach =
        FlowMod.add(FlowSyntax.match("tcp,nw_dst=10.0.0.2"), 5, List.of(Action.output(2)));
    try (PuppetModule root = new PuppetModule(engine, "root", 1);
        PuppetModule leaf = new PuppetModule(engine, "leaf", 2)) {
      compose(
          "<Module id='root'><CallCondition datapaths='1'/></Module>"
              + "<Module id='leaf'><CallCondition datapaths='2'/></Module>");
      load("netide:loadInvariants", "invariants 1\n" + invariants);
      root.send(bounce);
      leaf.send(bounce);
      engine.awaitOutput("'no loops' is broken by");
      leaf.send(breach);

      Outcome verdict = engine.shell("netide:verify");
      assertThat(verdict.status()).isEqualTo(1);
      assertThat(verdict.err()).contains("2 of 2 invariants failed");
      assertThat(verdict.out())
          .containsSubsequence(
              "BROKEN    no loops",
              "udp_dst=7",
              "looping",
              "blame",
              "BROKEN    isolate",
              "ipv4_dst=10.0.0.2,tcp_dst=22",
              "1:0x2:2, delivered to 0x2/2",
              "blame  leaf on 0x2")
          .contains("root on 0x1");

      Stream.of(bounce, breach)
          .forEach(it -> leaf.send(FlowMod.deleteStrict(it.match(), it.priority())));
      load("netide:loadInvariants", "invariants 1\nmode enforce\n" + invariants);
      for (FlowMod refused : List.of(bounce, breach)) {
        OFFlowModFailedErrorMsg error =
            leaf.ask(refused.encode(leaf.version(), 0), OFFlowModFailedErrorMsg.class);
        assertThat(error.getCode()).isEqualTo(OFFlowModFailedCode.EPERM);
      }
      assertThat(network.run("s2", "ovs-ofctl -O OpenFlow13 dump-flows s2").successfulOut())
          .doesNotContain("udp", "tcp");
      assertThat(engine.shell("netide:verify").successfulOut()).contains("Enforcing 2 invariants");
    }
  }

  @Test
  void aWrongQueryPointsAtThePlace() throws Exception {
    Outcome outcome = engine.shell("netide:query", "in = 2 and tcp_dst > 70000");

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).contains("\n  in = 2 and tcp_dst > 70000\n                       ^");
  }
}
