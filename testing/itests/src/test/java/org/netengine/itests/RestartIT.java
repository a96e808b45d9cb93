package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.at;
import static org.netengine.itests.Traffic.broadcast;
import static org.netengine.itests.Traffic.eventually;
import static org.netengine.itests.Traffic.send;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.testing.Bridge;
import org.netengine.testing.OpenVSwitch;

/** What outlasts the engine's process, and what changes while it runs. */
class RestartIT {
  @TempDir Path folder;

  private String write(String file, String module) throws IOException {
    String xml =
        """
        <CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
          <Modules><Module id="%1$s" loaderIdentification="app.py"/></Modules>
          <Composition><ModuleCall module="%1$s"/></Composition>
        </CompositionSpecification>"""
            .formatted(module);
    return Files.writeString(folder.resolve(file), xml).toString();
  }

  private static void awaitForwarding(Bridge bridge) {
    eventually()
        .untilAsserted(
            () -> {
              send(bridge, broadcast(1));
              assertThat(bridge.collect()).contains(at(2, broadcast(1)));
            });
  }

  @Test
  void afterAKillTheLoadedSpecificationStaysAndPeersThatKeptRunningAreServed() throws Exception {
    Launcher launcher = Launcher.in(folder);
    String first = write("first.xml", "Absent");
    try (OpenVSwitch ovs = OpenVSwitch.start();
        Bridge bridge = ovs.addBridge(1, 2, "OpenFlow13");
        RunningEngine engine = RunningEngine.start(launcher, first);
        LegacyPeers peers = new LegacyPeers(engine.corePort(), bridge, "Forwarder")) {
      engine.shell("netide:loadComposition", write("second.xml", "Forwarder")).successfulOut();
      awaitForwarding(bridge);

      engine.close();
      bridge.collect();
      try (Child again =
          new Child(
              launcher.command(List.of("run", first, "--port-offset=" + engine.portOffset())))) {
        eventually()
            .untilAsserted(() -> assertThat(again.output()).contains("Module Forwarder connected"));
        awaitForwarding(bridge);
        assertThat(engine.shell("netide:showComposition").successfulOut())
            .contains("second.xml", "Forwarder [active]");
        assertThat(again.output()).doesNotContain("ERROR", "disconnected");
      }
    }
  }

  @Test
  void anEditOfTheFileIsLoadedUnlessItIsWrongAndCanBeRolledBack() throws Exception {
    try (RunningEngine engine =
        RunningEngine.start(Launcher.in(folder), write("lab.xml", "First"))) {
      assertThat(
              engine
                  .shell("netide:loadComposition", "--dry-run", write("other.xml", "Other"))
                  .successfulOut())
          .contains("add the modules Other", "remove the modules First");

      Files.writeString(folder.resolve("lab.xml"), "<Wrong");
      engine.awaitOutput("lab.xml:1:");
      assertThat(engine.shell("netide:showComposition").successfulOut())
          .contains("call First")
          .doesNotContain("Waiting");

      write("lab.xml", "Second");
      engine.awaitOutput("waits for Second");
      assertThat(engine.shell("netide:rollback").successfulOut())
          .contains("no longer waits", "Not connected: First");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"directory", "specifications", "tables"})
  void aDamagedJournalEndsTheRunInOneLineAndIsLeftAsItIs(String name) throws Exception {
    Path journal = Files.createDirectories(folder.resolve("state/journal")).resolve(name);
    Files.writeString(journal, "This is not a journal.");

    Outcome outcome =
        Launcher.in(folder).call("run", "--port-offset=" + RunningEngine.freePortOffset());

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).hasLineCount(1).contains(journal + " is damaged at byte 0");
    assertThat(outcome.out()).doesNotContain("\tat ");
    assertThat(journal).hasContent("This is not a journal.");
  }
}
