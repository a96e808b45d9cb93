package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.at;
import static org.netengine.itests.Traffic.broadcast;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.expect;
import static org.netengine.itests.Traffic.send;
import static org.netengine.itests.Traffic.tcp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import javax.tools.ToolProvider;
import net.floodlightcontroller.fake.Actor;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;

/**
 * Hive applications on a lone engine. Switch 1 has the learning switch among modules of other
 * platforms, and switches 2 and 3 have traffic engineering.
 */
class HiveIT {
  private static final String MARKUP = "<img src=x>";
  private static final String SPECIFICATION =
      """
      <CompositionSpecification>
        <Modules>
          <Module id="Firewall" loaderIdentification="firewall.py"><CallCondition datapaths="1"/></Module>
          <Module id="actor"><CallCondition datapaths="1"/></Module>
          <Module id="Quarantine" loaderIdentification="hive:quarantine"><CallCondition datapaths="1"/></Module>
          <Module id="Switch" loaderIdentification="hive:learning-switch"><CallCondition datapaths="1"/></Module>
          <Module id="%1$s" loaderIdentification="hive:naive-traffic-engineering"><CallCondition datapaths="2 3"/></Module>
          <Module id="Typo" loaderIdentification="hive:lerning-switch"/>
        </Modules>
        <Composition>
          <ParallelCall>
            <ModuleCall module="Firewall" priority="4"/>
            <ModuleCall module="Quarantine" priority="3"/>
            <ModuleCall module="Switch" priority="2"/>
            <ModuleCall module="actor" priority="1"/>
            <ModuleCall module="%1$s" priority="1"/>
          </ParallelCall>
        </Composition>
      </CompositionSpecification>
      """
          .formatted(MARKUP.replace("<", "&lt;"));

  @AutoClose private static final OpenVSwitch OVS = OpenVSwitch.start();
  @AutoClose private static RunningEngine engine;
  @AutoClose private static Child floodlight;
  private static Bridge near;
  private static Bridge far;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    Files.writeString(folder.resolve("lab.xml"), SPECIFICATION);
    Files.writeString(
        folder.resolve("fake.properties"), "floodlight.modules=" + Actor.class.getName());
    deployQuarantine(folder);
    Launcher launcher = Launcher.in(folder);
    engine =
        RunningEngine.start(
            launcher,
            "lab.xml",
            "--set=startModules=true",
            "--set=moduleFolder=" + RyuExamples.FOLDER);
    String fakes =
        Checkout.ROOT
            + "/testing/itests/target/test-classes:"
            + Checkout.DISTRIBUTION
            + "/lib/launcher/*";
    floodlight =
        new Child(
            launcher.command(
                List.of(
                    "floodlight",
                    "--port-offset=" + engine.portOffset(),
                    "-cp",
                    fakes,
                    "fake.properties")));
    near = OVS.addBridge(2, 2, "OpenFlow10");
    far = OVS.addBridge(3, 2, "OpenFlow14");
    near.link(3, far, 3);
    List.of(near, far).forEach(bridge -> bridge.setController(engine.switchPort()));
  }

  /** Builds the example's bundle as its POM would, only sooner. */
  private static void deployQuarantine(Path folder) throws IOException {
    Path sources = Checkout.ROOT.resolve("examples/hive/quarantine/src/main");
    String source = sources.resolve("java/example/Quarantine.java").toString();
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-d", folder.toString(), source))
        .isZero();
    Manifest manifest = new Manifest();
    Attributes headers = manifest.getMainAttributes();
    headers.putValue("Manifest-Version", "1.0");
    headers.putValue("Bundle-ManifestVersion", "2");
    headers.putValue("Bundle-SymbolicName", "quarantine");
    headers.putValue("DynamicImport-Package", "org.netengine.*");
    Path bundle = Files.createDirectories(folder.resolve("state/deploy")).resolve("quarantine.jar");
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(bundle), manifest)) {
      jar.putNextEntry(new JarEntry("example/Quarantine.class"));
      Files.copy(folder.resolve("example/Quarantine.class"), jar);
      jar.putNextEntry(new JarEntry("OSGI-INF/blueprint/quarantine.xml"));
      Files.copy(sources.resolve("resources/OSGI-INF/blueprint/quarantine.xml"), jar);
    }
  }

  static JsonNode json(RunningEngine engine, String route) throws IOException {
    return new ObjectMapper()
        .readTree(URI.create("http://127.0.0.1:" + engine.webPort() + route).toURL());
  }

  @Test
  void hiveApplicationsComposeWithRyuAndFloodlight() throws Exception {
    eventually()
        .until(
            () ->
                Collections.frequency(
                        json(engine, "/api/modules").findValuesAsText("role"), "active")
                    == 5);
    Bridge bridge = OVS.addBridge(1, 3, "OpenFlow13");
    bridge.setController(engine.switchPort());
    FirewallExample.awaitRules(engine, 1, "Switch");
    expect(bridge, broadcast(1), at(2, broadcast(1)), at(3, broadcast(1)));
    send(bridge, tcp(2, 1, 22));
    expect(bridge, tcp(2, 1, 80), at(1, tcp(2, 1, 80)));
    assertThat(engine.shell("netide:conflicts; netide:hive Switch").successfulOut())
        .contains(
            "Firewall (drop)", "actor (drop)", "It is not centralised.", "from local", "hosts[0x1]")
        .containsPattern("Forward .* PacketArrived .* one key of hosts .*PACKET_OUT 100%");

    for (int port = 1000; port < 1100; port++) {
      bridge.wire(3).write(Traffic.packet(3, "eth_dst=ff:ff:ff:ff:ff:ff,tcp_dst=" + port).bytes());
    }
    assertThat(bridge.collect(200)).hasSize(200);
    send(bridge, broadcast(3));
    expect(bridge, broadcast(1), at(2, broadcast(1)), at(3, broadcast(1)));
    assertThat(json(engine, "/api/conflicts").toString()).contains("Quarantine");
    assertThat(json(engine, "/api/incidents").toString()).doesNotContain("hive_", "missing_fence");
  }

  @Test
  void naiveTrafficEngineeringRoutesAndIsShownAsCentralised() throws Exception {
    eventually()
        .until(
            () -> {
              send(far, broadcast(2));
              send(near, tcp(1, 2, 80));
              return far.collect().contains(at(2, tcp(1, 2, 80)));
            });
    String verdict = "Centralised by Route, which needs all of statistics";
    try (Browser page = new Browser("http://127.0.0.1:" + engine.webPort() + "/")) {
      eventually().until(() -> page.text(".hive .verdict").startsWith(verdict));
      assertThat(page.text(".hive .module")).isEqualTo(MARKUP);
      assertThat(page.text(".hive .matrix .heat4")).matches("[1-9]\\d*\n[\\d.]+ k?B");
      assertThat(page.text(".hive .handlers [aria-current]")).startsWith("Route");
      page.run("document.querySelector('.hive').scrollIntoView()");
      page.photograph(Path.of("target/hive.png"));
      assertThat(page.run("return document.images.length")).isEqualTo(0L);
      assertThat(page.complaints()).isEmpty();
    }
    Outcome console = engine.shell("netide:hive; netide:hive --json; netide:hive Firewall");
    assertThat(console.out()).contains(verdict, "\"handler\" : \"Route\"");
    assertThat(console.err()).contains("no hive application runs as 'Firewall'");
    engine.awaitOutput("there is no hive application 'lerning-switch', only learning-switch");
  }
}
