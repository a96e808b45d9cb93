package org.netengine.apps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.netip.access.Access;

class BuiltInLoaderTest {
  @TempDir private Path root;

  @ParameterizedTest
  @CsvSource({
    "builtin:firewall ../outside.rules, is outside the moduleFolder",
    "builtin:firewall link.rules, is outside the moduleFolder",
    "builtin:firewall my missing.rules, my missing.rules: no such file",
    "builtin:firewall, builtin:firewall FILE",
    "builtin:hub, builtin:learning-switch"
  })
  void whatCannotStartIsRefusedWithTheCause(String identification, String cause)
      throws IOException {
    Path folder = Files.createDirectory(root.resolve("modules"));
    Files.createSymbolicLink(
        folder.resolve("link.rules"), Files.writeString(root.resolve("outside.rules"), "deny"));
    try (BuiltInLoader loader = new BuiltInLoader("127.0.0.1", 0, folder.toString(), Access.OPEN)) {
      assertThat(loader.accepts(identification)).isTrue();
      assertThat(loader.accepts("firewall.py")).isFalse();
      assertThatThrownBy(() -> loader.start("Module", identification, ended -> {}))
          .isInstanceOf(IOException.class)
          .hasMessageContaining(cause);
    }
  }
}
