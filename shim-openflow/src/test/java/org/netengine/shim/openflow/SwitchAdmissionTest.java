package org.netengine.shim.openflow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.netengine.shim.openflow.RecordingCore.next;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Bridge;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;

class SwitchAdmissionTest {
  private final InetSocketAddress address = new InetSocketAddress("127.0.0.1", FreePort.find());
  private final CoreAddress coreAddress = new CoreAddress("127.0.0.1", FreePort.find());

  @TempDir Path folder;
  @AutoClose private final RecordingCore core = new RecordingCore(coreAddress);
  @AutoClose private OpenFlowShim shim;

  private String file(String name) {
    return folder.resolve(name).toString();
  }

  /** Makes NAME.key and NAME.pem, which is self-signed if there is no signer. */
  private void certify(String name, String signer) throws Exception {
    String command =
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=%1$s -keyout %1$s.key -out %1$s.pem"
                .formatted(name)
            + (signer.isEmpty() ? "" : " -CA %1$s.pem -CAkey %1$s.key".formatted(signer));
    Process openssl =
        new ProcessBuilder(command.split(" "))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(openssl.getInputStream().readAllBytes(), UTF_8);
    assertThat(openssl.waitFor()).as(output).isZero();
  }

  private void connectAs(OpenVSwitch ovs, String name, long datapath) {
    ovs.vsctl("set-ssl", file(name + ".key"), file(name + ".pem"), file("authority.pem"));
    Bridge bridge = ovs.addBridge(datapath, 1, "OpenFlow13");
    ovs.vsctl("set-controller", bridge.name(), "ssl:127.0.0.1:" + address.getPort());
  }

  @Test
  void withTlsOnlyASwitchWhoseCertificateTheAuthoritySignedConnects() throws Exception {
    certify("authority", "");
    certify("engine", "authority");
    certify("switch", "authority");
    certify("stranger", "");
    shim =
        OpenFlowShim.start(
            address,
            coreAddress,
            SwitchAdmission.of(file("engine.pem"), file("engine.key"), file("authority.pem"), 10));

    try (OpenVSwitch ovs = OpenVSwitch.start()) {
      connectAs(ovs, "stranger", 1);
      await()
          .atMost(Duration.ofSeconds(30))
          .untilAsserted(
              () ->
                  assertThat(ovs.folder().resolve("ovs-vswitchd.log")).content().contains("alert"));
    }
    try (OpenVSwitch ovs = OpenVSwitch.start()) {
      connectAs(ovs, "switch", 2);
      assertThat(next(core.connected).id()).isEqualTo(new DatapathId(2));
    }
  }

  @Test
  void incompleteOrWrongTlsFilesAreRefused() throws IOException {
    String text = Files.writeString(folder.resolve("text"), "no PEM").toString();

    assertThatThrownBy(() -> SwitchAdmission.of(text, text, "", 1))
        .hasMessageContaining("needs all of");
    assertThatThrownBy(() -> SwitchAdmission.of(text, text, file("absent"), 1))
        .hasMessageContaining("absent: no such file");
    assertThatThrownBy(() -> SwitchAdmission.of(text, text, text, 1))
        .hasMessageContainingAll(text, "PEM");
  }

  @Test
  void aConnectionPastTheLimitIsClosedUntilAnotherEnds() throws Exception {
    shim = OpenFlowShim.start(address, coreAddress, SwitchAdmission.of("", "", "", 1));

    try (Socket first = new Socket(address.getAddress(), address.getPort())) {
      assertThat(first.getInputStream().read()).isPositive();
      assertThat(isGreeted()).isFalse();
    }
    await().until(this::isGreeted);
  }

  private boolean isGreeted() throws IOException {
    try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
      return socket.getInputStream().read() > 0;
    }
  }

  /** The address is reserved for documentation, so not even a broken check could bind it. */
  @Test
  void plainTcpBeyondLoopbackIsRefused() {
    assertThatThrownBy(
            () -> new BuiltInShim(true, "192.0.2.1", 0, core.network, SwitchAdmission.PLAIN, false))
        .hasMessageContainingAll("beyond loopback", "tlsCertificate");
  }
}
