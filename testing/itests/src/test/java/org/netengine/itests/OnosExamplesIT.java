package org.netengine.itests;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The os-ken examples with real hosts, through ONOS. */
class OnosExamplesIT {
  @AutoClose private static RunningEngine engine;
  @AutoClose private static Onos onos;
  @AutoClose private static Child applications;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    engine = RunningEngine.start(Launcher.in(folder), "--set", "builtInShim=false");
    onos = new Onos(folder, engine.portOffset());
    applications = RyuExamples.startApplications(Launcher.in(folder), engine.portOffset());
    engine.awaitOutput("Monitor");
    Printed.awaitOutput(onos.process(), "is attached to the core");
  }

  @ParameterizedTest
  @ValueSource(strings = {"OpenFlow10", "OpenFlow13"})
  void pingAndTcpPassThroughBothExamples(String protocol) throws Exception {
    load("firewall.xml");
    try (Mininet network = new Mininet(RyuExamples.TOPOLOGY, onos.switchPort(), protocol)) {
      RyuExamples.assertFirewallHolds(network);
      load("chain.xml");
      RyuExamples.assertChainTranslatesAndRoutes(network);
    }
  }

  private static void load(String example) throws IOException, InterruptedException {
    engine
        .shell("netide:loadComposition", RyuExamples.FOLDER.resolve(example).toString())
        .successfulOut();
  }
}
