package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Printed.awaitOutput;
import static org.netengine.itests.Traffic.at;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.tcp;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;

/**
 * Floodlight's firewall beside each of its forwarders, on the engine and Open vSwitch. It needs
 * FLOODLIGHT_CLASS_PATH, so only the profile real-floodlight runs it.
 */
class RealFloodlightCheck {
  private static final String SPECIFICATION =
      """
      <CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
        <Modules><Module id="firewall"/><Module id="%1$s"/></Modules>
        <Composition>
          <ParallelCall resolutionPolicy="priority">
            <ModuleCall module="firewall" priority="2"/>
            <ModuleCall module="%1$s" priority="1"/>
          </ParallelCall>
        </Composition>
      </CompositionSpecification>
      """;
  private static final String PROPERTIES =
      """
      floodlight.modules=\
        net.floodlightcontroller.storage.memory.MemoryStorageSource,\
        net.floodlightcontroller.core.internal.FloodlightProvider,\
        net.floodlightcontroller.threadpool.ThreadPool,\
        net.floodlightcontroller.debugcounter.DebugCounterServiceImpl,\
        net.floodlightcontroller.perfmon.PktInProcessingTime,\
        net.floodlightcontroller.learningswitch.LearningSwitch,\
        net.floodlightcontroller.firewall.Firewall,\
        net.floodlightcontroller.forwarding.Forwarding
      net.floodlightcontroller.restserver.RestApiServer.httpPort=%d
      net.floodlightcontroller.restserver.RestApiServer.useHttps=NO
      net.floodlightcontroller.restserver.RestApiServer.useHttp=YES
      """;

  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();

  private final int restPort = FreePort.find();

  @ParameterizedTest
  @CsvSource({
    "learningswitch, OpenFlow10",
    "learningswitch, OpenFlow13",
    "forwarding, OpenFlow10",
    "forwarding, OpenFlow13"
  })
  void webPassesAndSshIsBlocked(String forwarder, String protocol, @TempDir Path folder)
      throws Exception {
    String classPath = System.getenv("FLOODLIGHT_CLASS_PATH");
    assertThat(classPath).as("the variable FLOODLIGHT_CLASS_PATH").isNotBlank();
    Files.writeString(folder.resolve("spec.xml"), SPECIFICATION.formatted(forwarder));
    Files.writeString(folder.resolve("fl.properties"), PROPERTIES.formatted(restPort));
    Launcher launcher = Launcher.in(folder);
    try (RunningEngine engine = RunningEngine.start(launcher, "spec.xml");
        Child floodlight =
            new Child(
                launcher.command(
                    List.of(
                        "floodlight",
                        "--port-offset=" + engine.portOffset(),
                        "--class-path=" + classPath,
                        "fl.properties")));
        Bridge bridge = OVS.addBridge(1, 3, protocol)) {
      try {
        awaitOutput(floodlight, "attached to the engine");
        blockOnlySsh();
        bridge.setController(engine.switchPort());
        eventually().until(() -> rest("GET", "core/controller/switches/json", "").contains(":01"));
        assertOnlyWebPasses(bridge);
      } finally {
        System.out.println(floodlight.output() + engine.shell("netide:listIncidents").out());
      }
    }
  }

  private void blockOnlySsh() throws Exception {
    rest("PUT", "firewall/module/enable/json", "");
    rest("POST", "firewall/rules/json", "{\"priority\":\"9\",\"action\":\"ALLOW\"}");
    rest(
        "POST",
        "firewall/rules/json",
        "{\"priority\":\"1\",\"nw-proto\":\"TCP\",\"tp-dst\":\"22\",\"action\":\"DENY\"}");
  }

  private static void assertOnlyWebPasses(Bridge bridge) {
    // Link discovery stops the packets of a new port until it has probed it.
    List<Egress> flooded = new ArrayList<>();
    eventually()
        .until(
            () -> {
              Packet arp = arpFromHost2(flooded.size());
              flooded.add(at(1, arp));
              Traffic.send(bridge, arp);
              return bridge.collect().stream().anyMatch(flooded::contains);
            });
    Traffic.send(bridge, tcp(1, 2, 22));
    Traffic.send(bridge, tcp(1, 2, 80));
    List<Egress> left = new ArrayList<>();
    eventually().until(() -> left.addAll(bridge.collect()) && left.contains(at(2, tcp(1, 2, 80))));
    eventually().until(() -> bridge.flows().toString().contains("output:2"));
    Traffic.send(bridge, tcp(1, 2, 22));
    Traffic.send(bridge, tcp(1, 2, 443));
    eventually().until(() -> left.addAll(bridge.collect()) && left.contains(at(2, tcp(1, 2, 443))));
    assertThat(left)
        .doesNotContain(at(2, tcp(1, 2, 22)), at(3, tcp(1, 2, 22)), at(3, tcp(1, 2, 80)));
  }

  private static Packet arpFromHost2(int target) {
    String headers = "in_port=2,eth_src=02:00:00:00:00:02,eth_dst=ff:ff:ff:ff:ff:ff,eth_type=0x806";
    return Packets.of(
        Match.parse(headers + ",arp_op=1,arp_tpa=10.0.1." + target % 256).value(), new byte[18]);
  }

  private String rest(String method, String path, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + restPort + "/wm/" + path))
            .version(HttpClient.Version.HTTP_1_1)
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    HttpResponse<String> response =
        HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return response.body();
  }
}
