package org.netengine.netip.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeysTest {
  @TempDir Path path;
  private KeyFolder folder;
  private Path file;

  @BeforeEach
  void makeKeys() throws IOException {
    folder = new KeyFolder(path);
    folder.create();
    file = folder.addClient("lab", Permit.Role.BACKEND, Set.of("My = #1 app", "Nat"));
  }

  @Test
  void secretsAreTheOwnersAloneAndAreNeverOverwritten() throws IOException {
    KeyPair engine = folder.engine();
    ClientKey client = ClientKey.read(file);

    assertThat(folder.create()).isFalse();
    for (String name : List.of("lab", "engine")) {
      assertThatThrownBy(() -> folder.addClient(name, Permit.Role.SHIM, Set.of()))
          .isInstanceOf(FileAlreadyExistsException.class);
      assertThat(Files.getPosixFilePermissions(path.resolve(name + ".key")))
          .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }
    assertThat(folder.engine()).isEqualTo(engine);
    assertThat(ClientKey.read(file)).isEqualTo(client);
    assertThat(client.toString()).doesNotContain(client.own().secretKey());
    assertThat(new Keyring(folder).permits().values())
        .singleElement()
        .extracting(Permit::modules)
        .isEqualTo(Set.of("My = #1 app", "Nat"));
  }

  @Test
  void theEnvironmentGivesAKeyAsTextOrAsAFile() {
    ClientKey key = ClientKey.read(file);

    assertThat(ClientKey.from(Map.of("NETENGINE_KEY", key.text()))).contains(key);
    assertThat(ClientKey.from(Map.of("NETENGINE_KEY_FILE", file.toString()))).contains(key);
    assertThat(ClientKey.from(Map.of())).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "role = root, the role must be one of",
    "nonsense, line 1",
    "role = shim, 'public ='"
  })
  void aWrongFileStopsTheStartAndIsNamed(String text, String cause) throws IOException {
    Files.writeString(path.resolve("allowed/bad.client"), text);

    assertThatThrownBy(() -> new Keyring(folder)).hasMessageContainingAll("bad.client", cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0", "::", "*", "", "192.0.2.1"})
  void aHostBeyondLoopbackNeedsKeysOrTheOperatorsWord(String host) {
    assertThatThrownBy(() -> Keyring.configured(host, "", false))
        .hasMessageContainingAll("beyond loopback", "keyFolder", "allowInsecure");
    assertThat(Keyring.configured(host, "", true)).isSameAs(Access.OPEN);
    assertThat(Keyring.configured(host, path.toString(), false)).isInstanceOf(Keyring.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "127.0.0.2", "::1", "localhost"})
  void loopbackNeedsNoKeys(String host) {
    assertThat(Keyring.configured(host, "", false)).isSameAs(Access.OPEN);
  }
}
