package org.netengine.launcher.engine;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;

/** How to reach an engine's console. The password is new for each run. */
public record ConsoleLogin(int port, String password) {
  public static final String HOST = "127.0.0.1";
  public static final String USER = "netengine";

  private static final int PASSWORD_BYTES = 24;

  static ConsoleLogin generate(int port) {
    byte[] secret = new byte[PASSWORD_BYTES];
    new SecureRandom().nextBytes(secret);
    return new ConsoleLogin(port, HexFormat.of().formatHex(secret));
  }

  static ConsoleLogin read(Path file) throws IOException {
    Map<String, String> values = ConfigFile.read(file);
    return new ConsoleLogin(
        Integer.parseInt(values.getOrDefault("port", "")), values.getOrDefault("password", ""));
  }

  /** The file appears whole, and only its owner can read it. */
  void write(Path file) throws IOException {
    Path draft = Files.createTempFile(file.toAbsolutePath().getParent(), "console", null);
    ConfigFile.change(
        draft, Map.of("port", Integer.toString(port), "user", USER, "password", password));
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public String toString() {
    return USER + "@" + HOST + ":" + port;
  }
}
