package org.netengine.floodlight;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.openflow.Version;

class ConfigurationTest {
  private static final String SWITCHES = "net.floodlightcontroller.core.internal.OFSwitchManager.";
  private static final String REST_HOST = "net.floodlightcontroller.restserver.RestApiServer.host";

  @TempDir private Path folder;

  private Configuration read(String... lines) throws IOException {
    return Configuration.read(Files.write(folder.resolve("my.properties"), List.of(lines)));
  }

  @Test
  void floodlightListensOnLoopbackAndJoinsNoCluster() throws IOException {
    Configuration configuration =
        read(
            "floodlight.modules=a.B, net.floodlightcontroller.hasupport.HAController",
            SWITCHES + "openFlowAddresses=0.0.0.0",
            SWITCHES + "openFlowPort=6653");

    assertThat(configuration.modules()).containsExactly("a.B");
    assertThat(configuration.settings())
        .containsEntry(SWITCHES + "openFlowAddresses", "127.0.0.1")
        .containsEntry(SWITCHES + "openFlowPort", "0")
        .containsEntry(REST_HOST, "127.0.0.1")
        .containsEntry(
            "org.sdnplatform.sync.internal.SyncManager.configProviders",
            "org.sdnplatform.sync.internal.config.FallbackCCProvider");
  }

  @Test
  void theUserMayChooseWhereRestListens() throws IOException {
    assertThat(read("floodlight.modules=a.B", REST_HOST + "=::1").settings())
        .containsEntry(REST_HOST, "::1");
  }

  @Test
  void onlyTheVersionsThatFloodlightMaySpeakAreOffered() throws IOException {
    String versions = SWITCHES + "supportedOpenFlowVersions=";
    assertThat(read("floodlight.modules=a.B").versions()).containsExactly(Version.values());
    assertThat(read("floodlight.modules=a.B", versions + "1.0, 1.2").versions())
        .containsExactly(Version.OF_10);
    assertThatThrownBy(() -> read("floodlight.modules=a.B", versions + "1.5"))
        .hasMessageContaining("must include 1.0, 1.3 or 1.4");
  }

  @Test
  void forwardingMatchesNoTcpFlags() throws IOException {
    String key = "net.floodlightcontroller.forwarding.Forwarding.match";
    assertThat(read("floodlight.modules=a.B", key + "=mac, flag, ip").settings())
        .containsEntry(key, "mac, ip");
  }

  @Test
  void aBadFileIsNamed() {
    assertThatThrownBy(() -> read("a=b")).hasMessageContaining("my.properties names no module");
    assertThatThrownBy(() -> read("a=\\uZ")).hasMessageContaining("my.properties is no properties");
  }
}
