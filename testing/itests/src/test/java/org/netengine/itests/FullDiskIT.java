package org.netengine.itests;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.netengine.itests.Traffic.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;

/** The engine has a mount namespace of its own, where its journal is on a small file system. */
class FullDiskIT {
  private static final int DISK_BYTES = 1 << 20;

  /** More than fits in the page that a file already has. */
  private static final String PADDING = "<!--" + "x".repeat(8192) + "-->";

  @TempDir private static Path folder;
  @AutoClose private static RunningEngine engine;
  private static Path journal;

  @BeforeAll
  static void start() throws Exception {
    Files.createDirectories(folder.resolve("state/journal"));
    Files.writeString(folder.resolve("lab.xml"), specification("first"));
    String mount = "mount -t tmpfs -o size=" + DISK_BYTES + " none state/journal && exec \"$@\"";
    engine =
        RunningEngine.launch(
            Launcher.in(folder),
            List.of("unshare", "--map-root-user", "--mount", "sh", "-c", mount, "sh"),
            List.of("lab.xml"));
    engine.awaitConsole();
    journal =
        Path.of("/proc/" + engine.process().handle().pid() + "/root" + engine.state(), "journal");
    Files.writeString(folder.resolve("second.xml"), specification("second"));
    engine.shell("netide:loadComposition", "second.xml").successfulOut();
  }

  /** It calls no module, and so takes over at once. */
  private static String specification(String mark) {
    return "<CompositionSpecification><!--%s-->%s<Modules/></CompositionSpecification>"
        .formatted(mark, PADDING);
  }

  private static void fill() {
    assertThatThrownBy(() -> Files.write(journal.resolve("ballast"), new byte[DISK_BYTES]))
        .hasMessageContaining("No space");
  }

  @AfterEach
  void makeRoom() throws IOException {
    Files.deleteIfExists(journal.resolve("ballast"));
    eventually().until(() -> health().get("problems").isEmpty());
    assertThat(health().get("status").asText()).isEqualTo("ok");
  }

  private static JsonNode health() throws IOException {
    return HiveIT.json(engine, "/health");
  }

  private static void assertDegradedBy(String name) throws IOException {
    JsonNode health = health();
    assertThat(health.get("status").asText()).isEqualTo("degraded");
    assertThat(health.get("problems"))
        .anyMatch(it -> it.asText().endsWith("journal/" + name + ": No space left on device"));
  }

  private static String stored(String name) throws IOException {
    return Files.readString(journal.resolve(name), ISO_8859_1);
  }

  @Test
  void noLoadThatFailsTakesEffectThenOrWhenThereIsRoomAgain() throws Exception {
    JsonNode before = HiveIT.json(engine, "/api/composition");
    String storedBefore = stored("specifications");
    Files.writeString(folder.resolve("refused.xml"), specification("refused"));
    fill();

    for (String command : List.of("netide:loadComposition refused.xml", "netide:rollback")) {
      Outcome outcome = engine.shell(command);
      assertThat(outcome.status()).isEqualTo(1);
      assertThat(outcome.err()).contains("is not loaded", "No space left on device");
    }
    JsonNode reply =
        engine.manage(
            "set-configvalue",
            Map.of(
                "pid", "eu.netide.core.caos",
                "key", "compositionSpecification",
                "value", specification("refused")));
    assertThat(reply.at("/parameters/message").asText()).contains("is not loaded", "No space");
    Files.writeString(folder.resolve("lab.xml"), specification("refused"));
    engine.awaitOutput("Cannot load the edited");
    assertDegradedBy("specifications");

    makeRoom();
    assertThat(HiveIT.json(engine, "/api/composition")).isEqualTo(before);
    assertThat(stored("specifications")).isEqualTo(storedBefore);
    engine.shell("netide:loadComposition", "refused.xml").successfulOut();
    assertThat(stored("specifications")).contains("refused");
  }

  @Test
  void norDoesATopologyFile() throws Exception {
    Files.writeString(folder.resolve("net.xml"), "<Topology>" + PADDING + "</Topology>");
    fill();

    assertThat(engine.shell("netide:loadTopology", "net.xml").err()).contains("No space");
    assertDegradedBy("topology");

    makeRoom();
    assertThat(stored("topology")).doesNotContain("Topology");
  }

  @Test
  void norDoesAnEndToEndRule() throws Exception {
    fill();

    Outcome outcome =
        engine.shell(
            "netide:addRule --from 1/1 --to 1/2 --note pad=" + "x".repeat(8192) + " refused");

    assertThat(outcome.err()).contains("unchanged", "No space");
    assertDegradedBy("end-to-end");
    makeRoom();
    assertThat(engine.shell("netide:listRules").successfulOut()).doesNotContain("refused");
    assertThat(stored("end-to-end")).doesNotContain("refused");
  }

  @Test
  void rulesAreTakenMeanwhileAndWrittenLater() throws Exception {
    try (OpenVSwitch ovs = OpenVSwitch.start();
        Bridge bridge = ovs.addBridge(1, 2, "OpenFlow13");
        PuppetModule module = new PuppetModule(engine, "Puppet", 1)) {
      bridge.setController(engine.switchPort());
      Files.writeString(
          folder.resolve("puppet.xml"),
          "<CompositionSpecification><Modules><Module id='Puppet'/></Modules></CompositionSpecification>");
      engine.shell("netide:loadComposition", "puppet.xml").successfulOut();
      module.version();
      fill();

      for (int priority = 1; priority <= 100; priority++) {
        module.send(FlowMod.add(Match.ALL, priority, List.of()));
      }
      eventually().untilAsserted(() -> assertDegradedBy("tables"));
      assertThat(bridge.flows()).hasSizeGreaterThanOrEqualTo(100);

      makeRoom();
      assertThat(stored("tables").split("Puppet", -1)).hasSizeGreaterThan(100);
      engine.shell("netide:loadComposition", "second.xml").successfulOut();
    }
  }
}
