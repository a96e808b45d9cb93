package org.netengine.connectivity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.ClientKey;
import org.netengine.netip.access.KeyFolder;
import org.netengine.netip.access.Keyring;
import org.netengine.netip.access.Pass;
import org.netengine.netip.access.Permit.Role;
import org.netengine.netip.client.BackendClient;
import org.netengine.state.JournalFolder;
import org.netengine.testing.FreePort;

/** What each key may do on the real socket. */
@ParameterizedClass
@ValueSource(strings = {"JeroMQ", "pyzmq"})
class CurveTest {
  private final String library;
  private final CoreAddress address = new CoreAddress("127.0.0.1", FreePort.find());
  private final Recorder listener = new Recorder();
  private final List<CurveClient> clients = new ArrayList<>();

  @TempDir Path folder;
  private KeyFolder keys;
  private Access access;
  private ZeroMqNetwork network;

  CurveTest(String library) {
    this.library = library;
  }

  @BeforeEach
  void start() throws IOException {
    keys = new KeyFolder(folder.resolve("keys"));
    keys.create();
    access = new Keyring(keys);
    network =
        ZeroMqNetwork.stored(
            address.host(),
            address.port() - CoreAddress.DEFAULT_PORT,
            access,
            new JournalFolder(folder));
    network.start();
    network.serve(listener);
  }

  @AfterEach
  void stop() {
    clients.forEach(CurveClient::close);
    clients.clear();
    network.close();
  }

  private ClientKey key(String name, Role role, String... modules) throws IOException {
    return ClientKey.read(keys.addClient(name, role, Set.of(modules)));
  }

  private CurveClient announce(String identity, ClientKey key) throws IOException {
    CurveClient client =
        library.equals("pyzmq")
            ? CurveClient.pyZmq(address, identity, key)
            : CurveClient.jeroMq(address, identity, key);
    clients.add(client);
    client.send(Messages.announcement(ModuleId.NONE, identity));
    return client;
  }

  private CurveClient attach(String identity, ClientKey key, String module) throws Exception {
    CurveClient client = announce(identity, key);
    ModuleId id = client.receive().module();
    client.send(Messages.announcement(id, module));
    client.receive();
    client.send(Messages.hello(id, Bench.OF_13));
    client.receive();
    expect("+module " + module);
    return client;
  }

  private void expect(String news) throws InterruptedException {
    assertThat(listener.news.poll(30, TimeUnit.SECONDS)).isEqualTo(news);
  }

  private void awaitIncident(String kind) {
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> network.incidents().counts().containsKey(kind));
  }

  private void assertStillServed(CurveClient client, String module) throws Exception {
    byte[] longest = new byte[Message.MAX_PAYLOAD];
    network
        .loop()
        .submit(
            () -> {
              listener.modules.get(module).send(7, new DatapathId(1), longest);
              return true;
            });
    assertThat(client.receive().payload()).isEqualTo(longest);
    assertThat(listener.take()).isEmpty();
  }

  @Test
  void anUnlistedKeyIsRefusedAndCounted() throws Exception {
    ClientKey key = key("gone", Role.BACKEND, "Nat");
    Files.delete(keys.path().resolve("allowed/gone.client"));

    announce("backend-a", key);

    awaitIncident("unknown_key");
    assertThat(network.loop().submit(network::modules).join()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"MANAGEMENT, backend-a", "SHIM, backend-a", "BACKEND, shim"})
  void aKeyOfTheWrongRoleIsRefusedAndCounted(Role role, String identity) throws Exception {
    announce(identity, key("other", role));

    awaitIncident("wrong_role");
  }

  @Test
  void aForeignModuleNameIsRefusedAndCounted() throws Exception {
    CurveClient owner = attach("backend-a", key("a", Role.BACKEND, "Firewall"), "Firewall");
    CurveClient other = announce("backend-b", key("b", Role.BACKEND, "Nat"));

    other.send(Messages.announcement(other.receive().module(), "Firewall"));

    awaitIncident("foreign_module_name");
    assertStillServed(owner, "Firewall");
  }

  @Test
  void anotherKeyCannotTakeOverAnIdentityAndItsOwnerNoticesNothing() throws Exception {
    CurveClient owner = attach("backend-a", key("a", Role.BACKEND, "Firewall"), "Firewall");

    announce("backend-a", key("b", Role.BACKEND, "Firewall"));

    awaitIncident("foreign_identity");
    assertStillServed(owner, "Firewall");
  }

  @Test
  void aKeyTakesOverItsOwnIdentity() throws Exception {
    ClientKey key = key("a", Role.BACKEND, "Firewall");
    attach("backend-a", key, "Firewall");

    assertThat(announce("backend-a", key).receive().type()).isEqualTo(MessageType.MODULE_ACK);
  }

  @Test
  void theModulesOfTheLastRunGoToNoKeyThatMayNotAnnounceThem() throws Exception {
    attach("backend-a", key("a", Role.BACKEND, "Firewall"), "Firewall");
    stop();
    start();

    announce("backend-a", key("b", Role.BACKEND, "Nat"));

    awaitIncident("foreign_identity");
  }

  @Test
  void anIssuedKeyWorksUntilItIsWithdrawn() throws Exception {
    Pass pass = access.issue(Role.BACKEND, Set.of("Nat"));
    try (pass;
        BackendClient client =
            new BackendClient(address.with(pass), "backend-a", Bench.OF_13, (to, message) -> {})) {
      client.addModule("Nat", (to, message) -> {});
      client.start();
      expect("+module Nat");
    }
    expect("-module Nat");

    announce("backend-b", pass.key().orElseThrow());

    awaitIncident("unknown_key");
  }

  @Test
  void moreThanAWindowOfMessagesGetsThroughEncrypted() throws Exception {
    CurveClient client = attach("backend-a", key("a", Role.BACKEND, "Nat"), "Nat");
    for (int sent = 0; sent <= 2 * SendQueue.WINDOW_BYTES; sent += Message.MAX_PAYLOAD) {
      assertStillServed(client, "Nat");
    }
  }
}
