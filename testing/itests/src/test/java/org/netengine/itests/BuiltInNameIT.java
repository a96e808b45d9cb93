package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.eventually;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.BackendClient;
import org.netengine.netip.client.RemoteModule;

/** A peer wants the name of a built-in module, in an engine whose bundles are all real. */
class BuiltInNameIT {
  private static final String SPECIFICATION =
      "<CompositionSpecification><Modules><Module id='Guard' %s/></Modules></CompositionSpecification>";
  private static final String PEER = "backend-peer";

  @TempDir private Path folder;

  private static void awaitGuardOn(RunningEngine engine, String backend) {
    eventually()
        .untilAsserted(
            () ->
                assertThat(engine.shell("netide:listModules").successfulOut().lines())
                    .anyMatch(line -> line.contains("Guard") && line.contains(backend)));
  }

  @Test
  void thePeerGetsItOnlyWhileTheSpecificationDoesNotSayBuiltIn() throws Exception {
    Files.writeString(folder.resolve("rules"), "deny tcp to port 22\ndefault allow\n");
    Files.writeString(
        folder.resolve("inner.xml"),
        SPECIFICATION.formatted("loaderIdentification='builtin:firewall rules'"));
    Files.writeString(folder.resolve("outer.xml"), SPECIFICATION.formatted(""));
    try (RunningEngine engine = RunningEngine.start(Launcher.in(folder), "inner.xml");
        BackendClient peer =
            new BackendClient(
                new CoreAddress("127.0.0.1", engine.corePort()),
                PEER,
                List.of(Protocol.openFlow(Version.OF_13.wire())),
                (controller, message) -> {})) {
      RemoteModule guard = peer.addModule("Guard", (module, event) -> module.fence(event.nxid()));
      RemoteModule other = peer.addModule("Other", (module, event) -> module.fence(event.nxid()));
      peer.start();

      engine.awaitOutput("refused " + PEER + " the module Guard");
      eventually().until(other::isAttached);
      awaitGuardOn(engine, "backend-java-");
      assertThat(guard.isAttached()).isFalse();

      engine.shell("netide:loadComposition", "outer.xml").successfulOut();
      eventually().until(guard::isAttached);
      awaitGuardOn(engine, PEER);

      engine.shell("netide:loadComposition", "inner.xml").successfulOut();
      eventually().until(() -> !guard.isAttached());
      awaitGuardOn(engine, "backend-java-");
    }
  }
}
