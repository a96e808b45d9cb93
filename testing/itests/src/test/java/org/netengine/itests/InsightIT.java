package org.netengine.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.packet.Packet;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;

/**
 * The trace, the conflicts, the web page and its routes, on two switches in a row. Host 1 is on
 * port 1 of the first, host 2 on port 2 of the second, and their ports 3 are linked.
 */
class InsightIT {
  private static final String MARKUP = "<img src=x onerror=alert(1)>";
  private static final String SSH =
      "in_port=1,tcp,dl_src=02:00:00:00:00:01,dl_dst=02:00:00:00:00:02,tp_dst=22";
  private static final String WEB = SSH.replace("=22", "=80");
  private static final String SPECIFICATION =
      """
      <CompositionSpecification>
        <Modules>
          <Module id="Firewall" loaderIdentification="builtin:firewall firewall.rules" proactive="true"/>
          <Module id="%1$s" loaderIdentification="builtin:learning-switch"/>
        </Modules>
        <Composition>
          <ParallelCall>
            <ModuleCall module="Firewall" priority="%2$d"><CallCondition ipProto="tcp"/></ModuleCall>
            <ModuleCall module="%1$s" priority="1"/>
          </ParallelCall>
        </Composition>
      </CompositionSpecification>
      """;

  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();
  @AutoClose private static RunningEngine engine;
  private static Bridge first;
  private static Bridge second;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    String escaped = MARKUP.replace("<", "&lt;");
    Files.writeString(folder.resolve("firewall.rules"), "deny tcp to port 22\ndefault allow\n");
    Files.writeString(folder.resolve("lab.xml"), SPECIFICATION.formatted(escaped, 2));
    Files.writeString(folder.resolve("open.xml"), SPECIFICATION.formatted(escaped, 0));
    Files.writeString(
        folder.resolve("lab.invariants"),
        "invariants 1\nno loops\nisolate from 1/1 to 2/2 for tcp,tp_dst=80\n");
    engine = RunningEngine.start(Launcher.in(folder), "lab.xml");
    first = OVS.addBridge(1, 2, "OpenFlow13");
    second = OVS.addBridge(2, 2, "OpenFlow13");
    first.link(3, second, 3);
    List.of(first, second).forEach(bridge -> bridge.setController(engine.switchPort()));
    eventually().until(() -> json("/api/topology").get("links").size() == 2);

    engine.shell("netide:loadInvariants", "lab.invariants").successfulOut();
  }

  /** Before each test, as the learning switch forgets. */
  @BeforeEach
  void teachTheWayFromHostToHost() {
    Packet web = Traffic.tcp(1, 2, 80);
    eventually()
        .until(
            () -> {
              Traffic.send(second, Traffic.broadcast(2));
              Traffic.send(first, web);
              second.collect();
              first.collect();
              return json("/api/trace?switch=1&packet=" + WEB)
                      .at("/hops/1/result/verdict")
                      .asText()
                      .equals("output:2")
                  && json("/api/topology").get("hosts").size() == 2;
            });
  }

  private static String request(String head) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), engine.webPort())) {
      socket.getOutputStream().write((head + "\r\n\r\n").getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private static String get(String route) throws IOException {
    return request("GET " + route + " HTTP/1.1\r\nHost: localhost");
  }

  private static JsonNode json(String route) throws IOException {
    return new ObjectMapper().readTree(get(route).split("\r\n\r\n", 2)[1]);
  }

  @Test
  void aTraceShowsTheConflictAndFollowsThePacketAcrossTheLink() throws Exception {
    assertThat(engine.shell("netide:trace", "1", SSH).successfulOut())
        .containsSubsequence(
            "Firewall: the condition",
            "holds",
            "tcp_dst=22 -> drop",
            "Conflict: Firewall (drop) against " + MARKUP + " (output:3)",
            "won by Firewall",
            "Result: drop, by Firewall",
            "Rule in the switch: ")
        .doesNotContain("Switch 0x2");
    assertThat(engine.shell("netide:trace", "--spec", "open.xml", "1", SSH).successfulOut())
        .containsSubsequence(
            "won by " + MARKUP,
            "Rule that would follow: ",
            "Out of 0x1/3 to 0x2/3",
            "Switch 0x2: in_port=3",
            "Out of 0x2/2 to 02:00:00:00:00:02");
    assertThat(engine.shell("netide:trace", "9", SSH).err())
        .contains("switch 0x9 is not connected");
    assertThat(engine.shell("netide:conflicts").successfulOut())
        .contains("Firewall (drop)", "tcp_dst=22");
  }

  @Test
  void everyListingCommandGivesJson() throws Exception {
    List<String> commands =
        List.of(
            "listSwitches",
            "listModules",
            "listFlowMods",
            "listRoutingRequests",
            "listIncidents",
            "listIntents",
            "showComposition",
            "showTopology",
            "conflicts",
            "listRules");
    String script =
        commands.stream()
            .map(name -> "netide:" + name + " --json")
            .collect(Collectors.joining("; "));

    String out =
        engine
            .shell(script + "; netide:query --json 'tcp_dst = 22'; netide:trace --json 1 in_port=1")
            .successfulOut();

    List<JsonNode> documents =
        new ObjectMapper()
            .readerFor(JsonNode.class)
            .<JsonNode>readValues(new ObjectMapper().createParser(out))
            .readAll();
    assertThat(documents).hasSize(commands.size() + 2);
    assertThat(documents.get(0).findValuesAsText("mode")).containsExactly("composed", "composed");
    assertThat(documents.get(1).findValuesAsText("name")).contains(MARKUP);
    assertThat(documents.get(2).at("/0/composedRules").findValuesAsText("actions"))
        .contains("drop", "output:3");
    assertThat(engine.shell("netide:verify", "--json").out())
        .startsWith("[")
        .contains("\"passes\" : false");
    assertThat(documents.get(6)).isEqualTo(json("/api/composition"));
  }

  @Test
  void theMetricsAndTheHealthTellWhatTheEngineDoes() throws Exception {
    assertThat(json("/health").get("status").asText()).isEqualTo("ok");
    String metrics = get("/metrics").split("\r\n\r\n", 2)[1];

    assertThat(metrics.lines())
        .allMatch(line -> line.matches("(# (HELP|TYPE) )?netengine_.*"))
        .contains(
            "netengine_switches 2.0",
            "netengine_limit_reached{limit=\"cacheLimit\",switch=\"00:00:00:00:00:00:00:01\"} 0.0",
            "netengine_links{state=\"up\"} 2.0",
            "netengine_module_role{module=\"Firewall\",role=\"active\"} 1.0")
        .anyMatch(
            line ->
                line.matches(
                    "netengine_module_answer_seconds_count\\{module=\"<img.*\"} [1-9]\\d*"));
  }

  @Test
  void aWrongRequestIsRefusedWithItsCause() throws Exception {
    assertThat(request("GET / HTTP/1.1\r\nHost: other.example")).startsWith("HTTP/1.1 403");
    assertThat(request("DELETE /api/modules HTTP/1.1\r\nHost: localhost"))
        .startsWith("HTTP/1.1 405");
    assertThat(get("/../OSGI-INF/blueprint/web.xml")).startsWith("HTTP/1.1 404");
    assertThat(get("/api/trace?switch=1"))
        .startsWith("HTTP/1.1 400")
        .contains("'packet' is missing");
    assertThat(get("/api/flows?limit=-1")).startsWith("HTTP/1.1 400").contains("limit must be");
    assertThat(json("/api/flows?query=tcp_dst+%3D").get("position").asInt()).isEqualTo(9);
  }

  @Test
  void thePageShowsTheNetworkAndKeepsNamesAsText() throws Exception {
    try (Browser page = new Browser("http://127.0.0.1:" + engine.webPort() + "/")) {
      eventually().until(() -> page.text("#invariants").contains("broken"));
      assertThat(page.text("#health")).isEqualTo("ok");
      assertThat(page.text("#modules")).contains(MARKUP, "active", " ms");
      assertThat(page.text("#conflicts")).contains("Firewall: drop (won)");
      assertThat(
              page.run(
                  "return document.getElementById('composition')._cyreg.cy.nodes('.call.active').length"))
          .isEqualTo(2L);

      page.run(
          "[...document.querySelectorAll('#flows tr')].find(row => row.innerText.includes('delivered')).click()");
      assertThat(
              page.run(
                  "return document.getElementById('topology')._cyreg.cy.edges('.marked').length"))
          .isEqualTo(3L);

      page.submit("#trace input", SSH);
      eventually().until(() -> page.text("#explanation").contains("won by Firewall"));
      page.photograph(Path.of("target/page.png"));

      assertThat(page.run("return document.images.length")).isEqualTo(0L);
      assertThat(page.complaints()).isEmpty();
      page.submit("#trace input", MARKUP.replace(" ", ""));
      eventually().until(() -> page.text("#explanation.error").contains("<img"));
    }
  }
}
