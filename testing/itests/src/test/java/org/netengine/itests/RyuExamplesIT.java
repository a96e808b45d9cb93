package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The os-ken examples with real hosts, through the built-in shim. */
class RyuExamplesIT {
  @AutoClose private static RunningEngine engine;
  @AutoClose private static Child applications;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    engine = RunningEngine.start(Launcher.in(folder));
    applications = RyuExamples.startApplications(Launcher.in(folder), engine.portOffset());
    engine.awaitOutput("Monitor");
  }

  @ParameterizedTest
  @ValueSource(strings = {"OpenFlow10", "OpenFlow13"})
  void pingAndTcpPassThroughBothExamples(String protocol) throws Exception {
    engine
        .shell("netide:loadComposition", RyuExamples.FOLDER.resolve("firewall.xml").toString())
        .successfulOut();
    try (Mininet network = new Mininet(RyuExamples.TOPOLOGY, engine.switchPort(), protocol)) {
      RyuExamples.assertFirewallHolds(network);

      engine
          .shell("netide:loadComposition", RyuExamples.FOLDER.resolve("chain.xml").toString())
          .successfulOut();
      RyuExamples.assertChainTranslatesAndRoutes(network);
    }
    Traffic.eventually()
        .until(
            () ->
                applications
                    .output()
                    .contains("Switch 1: 203.0.113.3 to 198.51.100.1, protocol 6"));
    assertThat(applications.output()).doesNotContain("Traceback");
  }
}
